"""Each chip under CircuitPython on STM32 and nRF52840, with the edges judged by its model."""

import pytest
from pytest import approx

from leddrv.mock import make_model
from tests.circuitpython_renode.boards import FEATHER_STM32F405, XIAO_NRF52840, run

BOARDS = {"stm32f405": FEATHER_STM32F405, "nrf52840": XIAO_NRF52840}
STEPS = [1, 64, 63, 3, 2, 0, 33]
DUTIES = [0.5, 1e-6, 1, 0, 0.25]
WIRING = {
    "BD1601MUV": {"en": "A0"},
    "BD6581GU": {"rstb": "A1", "pwmpow": "A2", "pwmdrv": "SCL"},
    "BD9206EFV": {"stby": "A3", "en": "SDA"},
    "BD81A44": {"en": "A1", "pwm": "SCL"},
}

# Booting takes most of the time, so one program lights the chips in turn.
SCENARIO = f"""
import gc, time
import leddrv
from __main__ import report

def sweep(name, setting, values, **options):
    report(name, "before")
    with getattr(leddrv, name)(**dict({WIRING}[name], **options)) as light:
        for value in values:
            setattr(light, setting, value)
            time.sleep(0.02)
            report(name, "set")
    time.sleep(0.02)
    report(name, "after")
    gc.collect()

sweep("BD1601MUV", "step", {STEPS})
for name in ("BD6581GU", "BD9206EFV", "BD81A44"):
    sweep(name, "duty", {DUTIES}, frequency=1000)
"""


@pytest.fixture(
    scope="module",
    params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in BOARDS],
)
def recording(request, tmp_path_factory):
    board = BOARDS[request.param]
    if board.missing():
        pytest.skip(board.missing())
    recording = run(board, SCENARIO, tmp_path_factory.mktemp(request.param))
    assert not recording.error, recording.error
    return recording


def replay(recording, name, read):
    """Give a chip's model the edges of its turn. Return its attribute `read` after each setting."""
    chip = make_model(name.lower(), dict.fromkeys(WIRING[name]))
    before, *settings, after = [time for time, values in recording.reports if values[0] == name]
    events = [(time, None, None) for time in settings]
    for signal, pin in WIRING[name].items():
        last = 0
        chip.edge(before, signal, 0)
        for time, level in recording.levels(pin):
            if before <= time <= after and level != last:
                events.append((time, signal, level))
                last = level
    seen = []
    for time, signal, level in sorted(events, key=lambda event: event[0]):
        if signal:
            chip.edge(time, signal, level)
        else:
            chip.advance(time)
            seen.append(getattr(chip, read))
    chip.advance(after)
    assert chip.state == "off" and chip.violations == []
    return seen


def test_bd1601muv_reaches_each_step(recording):
    assert replay(recording, "BD1601MUV", "step") == STEPS


@pytest.mark.parametrize(
    ("name", "full_ma", "shortest_us"),
    [("BD6581GU", 20, 50), ("BD9206EFV", 20, 3.2), ("BD81A44", 50, 1)],
)
def test_a_pwm_chip_gets_each_duty(recording, name, full_ma, shortest_us):
    high_us = [1000 * ma / full_ma for ma in replay(recording, name, "current_ma")]  # at 1 kHz
    assert high_us == approx([500, shortest_us, 1000, 0, 250], abs=0.5)
