"""The simple tests and the Pico's board files on official firmware."""

from contextlib import closing

import pytest

from tests.emulator import Pico
from tests.firmware.conftest import each_image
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
    source = (ROOT / "examples/flicker_free.py").read_text().replace("seconds=0.3", "seconds=0.05")
    marks = pico.run(f"""
        names = dict(print=mark)
        exec({source!r}, names)
        if hasattr(names["i2c"], "try_lock"):
            names["i2c"].deinit()
    """)
    seen = [mark.currents[PARTS.index("BD9206EFV")] for mark in marks]
    assert seen == pytest.approx([20, 6.1], abs=0.1) and chip.violations == []
    assert not [time for time, _, _ in pico.edges if marks[0].time_ns < time < marks[1].time_ns]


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
        import asyncio, leddrv.bd81a44, leddrv.fade, leddrv.effects.coroutines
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


def run_product(pico, source, passes, on_mark=None):
    """Run a loop, with a mark after each pass. A last mark has the exception that ended it."""
    source = source.replace("import time\n", "").replace("Dimmer(light,", "Dimmer(light, fade_s=0,")
    return pico.run(
        f"""
        class Counted:
            passes = 0
            def sleep(self, seconds):
                sleep_ms(round(seconds * 1000))
                mark()
                self.passes += 1
                if self.passes == {passes}:
                    raise KeyboardInterrupt
        try:
            exec({source!r}, dict(time=Counted()))
        except BaseException as error:
            sleep_ms(2)
            mark(repr(error))
        """,
        on_mark=on_mark,
    )


def test_instrument_cluster(micropython):
    chip = wire(micropython)["BD81A44"]
    micropython.mcu.adc.channel_values[:3] = 4095, 4095, round(4095 * 1.35 / 3.3)  # 85 degrees
    source = (ROOT / "examples/instrument_cluster.py").read_text()
    *_, lit, end = run_product(micropython, source, passes=6)
    assert end.value == "KeyboardInterrupt()"
    assert lit.currents[PARTS.index("BD81A44")] == pytest.approx(31.25, rel=0.01)
    assert (chip.state, chip.violations) == ("off", [])


@pytest.mark.parametrize("image", each_image(("circuitpython", "rp2")))
def test_handheld_takes_a_key_and_stores_its_level_before_deep_sleep(image):
    source = (ROOT / "examples/handheld.py").read_text()
    source = source.replace("off_after_s=30", "off_after_s=0.2")
    with closing(Pico(image)) as pico:
        chip = wire(pico)["BD1601MUV"]
        up, down = pico.mcu.gpio[16:18]
        up.set_input_value(True)
        down.set_input_value(True)
        marks = run_product(pico, source, 40, lambda n: up.set_input_value(not 2 <= n < 5))
        (stored,) = pico.run("import microcontroller; mark(list(microcontroller.nvm[3:7]))")
    steps = [marks[n].currents[PARTS.index("BD1601MUV")] * 64 / 30 for n in (2, 7)]
    assert steps == pytest.approx([19, 22])  # CIE 1976 at 0.6 and 0.65, from step 1 to 64
    assert "DeepSleepRequest" in marks[-1].value
    assert stored.value == [1, *(650_000).to_bytes(3, "big")]
    assert (chip.state, chip.violations) == ("off", [])
