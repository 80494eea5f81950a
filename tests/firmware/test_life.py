"""Soft resets, sleep and a change of clock, with the very snippets of docs/reset-and-sleep.md."""

import re
from contextlib import closing
from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import pytest

import leddrv
from leddrv.host.deploy.remote import connect
from leddrv.mock import MockHAL
from tests import released
from tests.emulator import MARK_PIN, ROOT, Console, Pico, deployed
from tests.firmware.test_install import an_image

BD6581GU = {"rstb": 3, "pwmpow": 4, "pwmdrv": 6}
WIRING = {"wiring.py": (ROOT / "boards/pico_micropython.py").read_bytes()}

# One light in a global, one in a local, and one in a `with`.
PROGRAM = b"""
import leddrv, time, wiring
kept = leddrv.BD1601MUV(**wiring.BD1601MUV, brightness=0.3)
def main():
    local = leddrv.BD6581GU(**wiring.BD6581GU, brightness=0.3)
    with leddrv.BD9206EFV(**wiring.BD9206EFV, brightness=0.3):
        time.sleep_ms(15)
        print("running")
        while True:
            time.sleep_ms(1)
main()
"""


def snippet(words):
    """The first piece of code on the page that has these words."""
    page = (ROOT / "docs/reset-and-sleep.md").read_text()
    return next(code for code in re.findall(r"```python\n(.*?)```", page, re.S) if words in code)


def high(pico, time_ns):
    """The pins that were high at a moment."""
    levels = {gpio: level for time, gpio, level in pico.edges if time <= time_ns}
    return {gpio for gpio, level in levels.items() if level and gpio != MARK_PIN}


def longest_silence(pico, start_ns):
    """The start and the length of the longest time in which no pin moved."""
    times = [time for time, _, _ in pico.edges if time >= start_ns]
    return max(((a, b - a) for a, b in pairwise(times)), key=lambda gap: gap[1])


@pytest.mark.parametrize("version", ["built", "source", "released"])
def test_deploy_leaves_dark_what_it_stopped(version, monkeypatch, capsys):
    if version == "released":
        library = released.compiled(released.installed_by_mip())
    else:
        library = deployed("micropython", version)
    files = library | WIRING | {"program.py": PROGRAM}
    with closing(Pico(an_image("micropython"), files)) as pico:
        pico.attach("bd1601muv", en=2)
        pico.attach("bd6581gu", **BD6581GU)
        pico.attach("bd9206efv", stby=7, en=8)
        console = Console(pico)
        console.type(b"exec(open('program.py').read())\x04", b"running")
        assert all(chip.current_ma > 1 for chip in pico.chips)
        monkeypatch.setattr("serial.serial_for_url", lambda *args, **options: console)
        with connect("pico"):
            pico.wait(15)
        assert [chip.current_ma for chip in pico.chips] == [0, 0, 0]
        assert [chip.violations for chip in pico.chips] == [[], [], []]
        # Of the release's local light, only the PWM can be found.
        assert high(pico, pico.now) == ({3, 4} if version == "released" else set())
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("words", ["import machine\n", "import leddrv, wiring"])
def test_the_line_in_boot_py_darkens_what_ctrl_d_froze(words):
    files = deployed("micropython") | WIRING
    with closing(Pico(an_image("micropython"), files)) as pico:
        chip = pico.attach("bd6581gu", **BD6581GU)
        pico.run(f"""
            with open("boot.py", "w") as file:
                file.write({snippet(words)!r})
            import leddrv, wiring
            leddrv.BD6581GU(**wiring.BD6581GU, brightness=0.3)
        """)
        console = Console(pico)
        console.type(b"\x02", b">>> ")
        pressed = pico.now
        assert {3, 4} <= high(pico, pressed)
        printed = console.type(b"\x04", b">>> ")
        assert b"soft reboot" in printed and b"Traceback" not in printed
        assert BD6581GU["rstb"] not in high(pico, pico.now) and chip.current_ma == 0
        assert high(pico, pico.now) == set() or "leddrv" not in words
        fell = max(time for time, gpio, _ in pico.edges if gpio == BD6581GU["rstb"])
        print(f"RSTB fell {(fell - pressed) / 1e6:.0f} ms after Ctrl-D")


def test_only_the_newest_open_lights_are_kept_for_deploy(micropython):
    (mark,) = micropython.run("""
        from leddrv import BD9206EFV
        from leddrv import closers
        closers.clear()
        lights = [BD9206EFV(stby=7, en=8) for _ in range(17)]
        kept = closers == [light.deinit for light in lights[1:]]
        for light in lights:
            light.deinit()
        mark((kept, len(closers)))
        del lights, light
    """)
    assert mark.value == (True, 0)


@pytest.mark.parametrize("pins", [BD6581GU, {"pwmdrv": 6}], ids=["enable", "no enable"])
def test_light_sleep_is_dark_and_ends_at_the_same_level(pico, pins):
    chip = pico.attach("bd6581gu", **pins)
    if pico.runtime == "micropython":
        recipe, setup = snippet("machine.lightsleep"), "ms = 20"
    else:  # its time alarms take a second or more
        recipe = re.sub(r".*# on CircuitPython: ", "", snippet("light_sleep_until"))
        setup = "import alarm; wake = alarm.pin.PinAlarm(board.GP16, value=True)"
    button = pico.mcu.gpio[16]
    button.set_input_value(False)
    press = pico.mcu.clock.create_alarm(lambda: button.set_input_value(True))
    script = f"""
        import leddrv
        {setup}
        recipe = compile({recipe!r}, "recipe", "exec")
        with leddrv.BD6581GU(**{pins}) as light:
            light.duty = 0.9
            sleep_ms(16)
            mark()
            exec(recipe)
            sleep_ms(16)
            mark()
    """
    before, after = pico.run(script, lambda index: index or press.schedule(30e6))
    start, length = longest_silence(pico, before.time_ns)
    assert length > 15e6 and high(pico, start) == set()
    assert [before.current_ma, after.current_ma] == pytest.approx([18, 18], rel=0.01)
    assert chip.violations == []


def test_deep_sleep_is_dark():
    with closing(Pico(an_image("micropython"))) as pico:
        chip = pico.attach("bd6581gu", **BD6581GU)
        pico.run(f"import leddrv; light = leddrv.BD6581GU(**{BD6581GU}, brightness=0.9)")
        pico.run("dimmer = leddrv.Dimmer(light, store=bytearray(10))")
        pico.wait(15)
        assert chip.current_ma > 10
        console = Console(pico)
        console.type(b"ms = 60_000\n" + snippet("deepsleep").encode() + b"\x04", b"OK")
        pico.wait(100)
        assert console.inWaiting() == 0  # no error, and no prompt
        assert high(pico, pico.now) == set() and chip.current_ma == 0
        assert chip.violations == []


@pytest.mark.parametrize("hz", [250_000_000, 50_000_000])
def test_a_new_clock_leaves_the_timing_as_it_was(micropython, hz):
    """The emulator keeps its speed, so times are worked out from the RP2040's registers."""
    recipe = snippet("machine.freq")
    before, after, pio_before, pio_after = micropython.run(f"""
        import leddrv
        def pwm():  # slice 3: DIV in 16ths, CC and TOP
            div, cc, top = (machine.mem32[0x4005003C + offset] for offset in (4, 12, 16))
            tick_us = div / 16 / machine.freq() * 1e6
            return (cc & 0xFFFF) * tick_us, (top + 1) * tick_us
        def pio():  # PIO0, machine 1: CLKDIV in 65536ths
            return machine.freq() / ((machine.mem32[0x502000E0] >> 8 & 0xFFFFFF) / 256)
        hz = {hz}
        for chip, options, read in (
            (leddrv.BD6581GU, {BD6581GU}, pwm),
            (leddrv.BD1601MUV, dict(en=2, engine="pio", state_machine=1), pio),
        ):
            try:
                with chip(brightness=1e-6, **options) as light:
                    mark(read())
                    exec({recipe!r})
                    mark(read())
            finally:
                machine.freq(125_000_000)
    """)
    for high_us, period_us in (before.value, after.value):
        assert 50 <= high_us < 51 and period_us == pytest.approx(5000, rel=0.001)
    assert pio_after.value == pytest.approx(pio_before.value, rel=0.01)


def test_importing_leddrv_fade_loads_all_that_a_fade_needs():
    with closing(Pico(an_image("micropython"))) as pico:
        (loaded,) = pico.run("""
            import leddrv, sys
            light = leddrv.BD6581GU(pwmdrv=6, brightness=0.5)
            import leddrv.fade
            mark(sorted(sys.modules))
            fade = light.start_fade(1.0, 0.002)
            while fade.update():
                pass
            light.fade(0.0, 0.002)
            names = sorted(sys.modules)
        """)
        assert pico.run("mark(names)")[0].value == loaded.value


class Esp32:
    """A BD81A44's EN on an ESP32 pad. In deep sleep, a pad that is not held may drift high.

    From MicroPython 1.28.0 (machine_pin.c, and the quick reference), and CircuitPython 10.2.1
    (`preserve_dios`). `hold=` applies the level first, and a held pad ignores any other write.
    """

    def __init__(self):
        self.hal = MockHAL()
        self.chip = self.hal.attach("bd81a44", en=33, pwm=13)
        self._pad = self.hal.output(33, 0)
        self._held = self._held_in_deep_sleep = False
        self.asleep = None

    def value(self, level):
        if not self._held:
            self._pad.write(level)

    def pin(self, gpio, mode, *, value, hold):
        assert (gpio, mode) == (33, "out")
        self._pad.write(value)
        self._held = hold

    def gpio_deep_sleep_hold(self, enable):
        self._held_in_deep_sleep = enable

    def deepsleep(self, ms):
        if not (self._held and self._held_in_deep_sleep):
            self._pad.write(1)
        self.hal.advance(ms / 1000)
        self.asleep = self.hal.level(33), self.chip.current_ma

    def exit_and_deep_sleep_until_alarms(self, *alarms, preserve_dios=()):
        self._held = self._held_in_deep_sleep = self in preserve_dios
        self.deepsleep(1000)

    def lit_ma(self):
        self.hal.advance(0.3)
        return self.chip.current_ma


def test_micropython_holds_an_esp32s_enable_pin_and_lets_it_go():
    board = Esp32()
    pin = partial(board.pin)
    pin.OUT = "out"
    lit = partial(leddrv.BD81A44, en=board, pwm=13, brightness=1.0, hal=board.hal)
    names = {
        "machine": SimpleNamespace(Pin=pin, deepsleep=board.deepsleep),
        "esp32": board,
        "wiring": SimpleNamespace(BD81A44={"en": 33}),
        "light": lit(),
        "ms": 1000,
    }
    assert board.lit_ma() == pytest.approx(50)
    exec(snippet("hold=True"), names)
    assert board.asleep == (0, 0)
    exec(snippet("hold=False"), names)
    with lit():
        assert board.lit_ma() == pytest.approx(50)
    assert board.chip.violations == []


def test_circuitpython_holds_an_esp32s_enable_pin():
    board = Esp32()
    names = {
        "leddrv": SimpleNamespace(BD81A44=partial(leddrv.BD81A44, hal=board.hal)),
        "digitalio": SimpleNamespace(DigitalInOut={33: board}.get),
        "board": SimpleNamespace(IO33=33, IO13=13),
        "alarm": board,
        "wake": object(),
    }
    exec(snippet("DigitalInOut"), names)
    assert board.lit_ma() > 5
    exec(snippet("preserve_dios"), names)
    assert board.asleep == (0, 0) and board.chip.violations == []
