"""The simple tests and the Pico's board files on official firmware."""

import pytest

from tests.rig import PARTS
from tests.test_examples import ROOT, assert_came_and_went, load_board, simpletest

SPEED = 25  # half a second becomes four periods at 200 Hz


def wire(pico):
    """Make the board file importable as `wiring`, and put a model behind each of its chips."""
    board = f"pico_{pico.runtime}"
    source = (ROOT / "boards" / f"{board}.py").read_text()
    pico.run(f"""
        import os, sys
        class wiring:
            pass
        names = dict()
        exec({source!r}, names)
        for part in {PARTS}:
            pins = names[part]
            if "Pico" not in os.uname().machine:  # another RP2040 board's image has no GP names
                pins = dict((name, int(pin[2:])) for name, pin in pins.items())
            setattr(wiring, part, pins)
        sys.modules["wiring"] = wiring
    """)
    wiring = load_board(board)
    return {
        part: pico.attach(part, **{name: int(pin[2:]) for name, pin in wiring[part].items()})
        for part in PARTS
    }


def run_example(pico, path):
    """Run an example with shorter sleeps, each ending in a mark. The drivers keep the real time."""
    before, found, after = path.read_text().partition("import time\n")
    assert found
    return pico.run(f"""
        class Hurried:
            def sleep(self, seconds):
                sleep_ms(round(seconds * 1000 / {SPEED}))
                mark()
        names = dict(time=Hurried(), __name__="__main__")
        exec({before + after!r}, names)
        sleep_ms(2)
    """)


@pytest.mark.parametrize("part", PARTS)
def test_simpletest(pico, part):
    chips = wire(pico)
    marks = run_example(pico, simpletest(part))
    printed = [float(line.split()[-2]) for line in pico.output.splitlines() if line.endswith("mA")]
    seen = [mark.currents[PARTS.index(part)] for mark in marks]
    assert len(seen) == 5 and seen == pytest.approx(printed, rel=0.01, abs=0.01)
    assert "fault" not in pico.output
    assert_came_and_went(chips, part)


@pytest.mark.parametrize("dimming", ["driver", "power"])
def test_all_four_chips_at_once(pico, dimming):
    chips = wire(pico)
    (mark,) = pico.run(f"""
        import leddrv, wiring
        lights = []
        try:
            for part in {PARTS}:
                options = dict(getattr(wiring, part))
                if part == "BD6581GU":
                    options["dimming"] = {dimming!r}
                lights.append(getattr(leddrv, part)(**options))
            for light in lights:
                light.brightness = 0.5
            sleep_ms(20)
            mark([light.current_ma for light in lights])
        finally:
            while lights:
                lights.pop().deinit()
        sleep_ms(2)
    """)
    assert min(mark.value) > 3 and mark.currents == pytest.approx(mark.value, rel=0.01)
    assert [(chip.state, chip.violations) for chip in chips.values()] == [("off", [])] * 4


def test_flicker_free(pico):
    chip = wire(pico)["BD9206EFV"]
    pico.attach_mcp4725(chip)
    marks = run_example(pico, ROOT / "examples/flicker_free.py")
    pico.run("if hasattr(names['i2c'], 'try_lock'): names['i2c'].deinit()")
    seen = [mark.currents[PARTS.index("BD9206EFV")] for mark in marks]
    assert seen == pytest.approx([20, 6.1], abs=0.1) and chip.violations == []


def test_asyncio_button(pico):
    chip = wire(pico)["BD81A44"]
    source = (ROOT / "examples/asyncio_button.py").read_text()
    if pico.runtime == "micropython":  # not every image has the Pico's pin names
        source = source.replace('"GP16"', "16")
    button = pico.mcu.gpio[16]
    button.set_input_value(True)

    def press_soon(index):
        if index == 0:
            pico.mcu.clock.create_alarm(lambda: button.set_input_value(False)).schedule(150e6)
            pico.press_ctrl_c(after_ms=300)

    start, _ = pico.run(
        f"""
        import asyncio, leddrv.bd81a44, leddrv.effects.fade
        import leddrv.effects.runner, leddrv.effects.coroutines
        names = dict()
        mark()
        try:
            exec({source!r}, names)
        except KeyboardInterrupt:
            mark()
        asyncio.new_event_loop()
        if "button" in names:
            names["button"].deinit()
        """,
        on_mark=press_soon,
    )
    lit = [(time, ma) for time, ma, _ in chip.levels if ma]
    assert lit[0][0] - start.time_ns / 1e9 > 0.15 and len(lit) > 10
    assert chip.state == "off" and chip.violations == []
