"""What users wrote against the release, and what came with it, runs unchanged."""

import json
import re
import weakref

import pytest

import leddrv
from leddrv.mock import MockHAL
from tests import released
from tests.compatibility import probe
from tests.compatibility.reference import ask_release, ask_release_each

NUMBER = r"\d+(?:\.\d+)?"
LIT = r"LEDs .*[1-9][\d.]* mA"
EXAMPLES = {
    **{f"{part.lower()}_simpletest": [] for part in probe.PINS},
    "asyncio_button": ["--press", "GP16@0.2", "--seconds", "1.5"],
    "fade_loop": ["--seconds", "1.5"],
    "fault_monitor": ["--fault", "led_open@0.3+0.3", "--seconds", "2"],
    "flicker_free": [],
}
# Names that a program may well have chosen, and that a driver might want for itself
OWN_NAMES = "name level state count pins hal chip core effect task lock target saved".split()


def build(cls, part, **options):
    hal = MockHAL()
    chip = hal.attach(part, **probe.PINS[part])
    return chip, cls(**probe.PINS[part], hal=hal, **options)


@pytest.mark.parametrize("part", probe.PINS)
def test_a_light_keeps_a_users_attributes(part):
    chip, light = build(getattr(leddrv, part), part)
    for name in OWN_NAMES:
        assert not hasattr(light, name)
        setattr(light, name, name)
    light.fade(1.0, 0.01)
    assert chip.current_ma == pytest.approx(light.full_scale_ma)
    assert {light: "found"}[weakref.ref(light)()] == "found"
    light.deinit()
    assert [getattr(light, name) for name in OWN_NAMES] == OWN_NAMES
    assert (chip.state, chip.violations) == ("off", [])


@pytest.mark.parametrize("part", probe.PINS)
def test_a_subclass_of_a_driver(part):
    driver = getattr(leddrv, part)

    class Capped(driver):
        def __init__(self, *, cap, **options):
            self.cap, self.calls = cap, []
            super().__init__(**options)

        @property
        def brightness(self):
            return super().brightness

        @brightness.setter
        def brightness(self, value):
            driver.brightness.fset(self, min(value, self.cap))

        def toggle(self):  # its own, from before the drivers had one
            self.off() if self.is_on else self.on()

        def off(self):
            self.calls.append("off")
            super().off()

        def deinit(self):
            self.calls.append("deinit")
            super().deinit()

    chip, light = build(Capped, part, cap=0.5, brightness=0.25)
    with light as entered:
        assert entered is light and light.brightness == 0.25
        light.brightness = 1.0
        capped_ma = chip.current_ma
        assert light.brightness == 0.5 and 0 < capped_ma < light.full_scale_ma / 4
        light.toggle()
        assert not light.is_on
        light.toggle()
        assert light.brightness == 0.5 and chip.current_ma == capped_ma
    assert (light.calls, chip.state, chip.violations) == (["off", "deinit"], "off", [])


def simulation(example, board, *options, commit=released.COMMIT):
    script, wiring = f"examples/{example}.py", f"boards/{board}.py"
    return [
        "simulate",
        str(released.tree(commit) / script),
        "--wiring",
        str(released.tree(commit) / wiring),
        *options,
    ]


def printed(output):
    """What the script printed: its words, and apart from them its numbers."""
    text = "\n".join(re.findall(r" s  > (.*)", output))
    return re.sub(NUMBER, "#", text), [float(number) for number in re.findall(NUMBER, text)]


def test_the_examples_print_what_they_did():
    calls = [simulation(name, "pico_micropython", *options) for name, options in EXAMPLES.items()]
    for call, (_, old) in zip(calls, ask_release_each(probe.command, calls), strict=True):
        code, new = probe.command(*call)
        assert code == 0 and "no datasheet rule broken" in new and re.search(LIT, new), call
        assert printed(new)[0] == printed(old)[0], call
        assert printed(new)[1] == pytest.approx(printed(old)[1], rel=0.01, abs=0.011), call


def test_the_example_of_a_users_tests_passes():
    example = released.tree() / "examples/test_my_backlight.py"
    options = "-q", "-p", "no:cacheprovider", "-o", "pythonpath="
    assert " passed" in released.python("-m", "pytest", *options, example, root=released.ROOT)


@pytest.mark.parametrize("part", probe.PINS)
@pytest.mark.parametrize("commit, count", list(zip(released.COMMITS, (13, 17, 17), strict=True)))
def test_every_wiring_file_lights_the_chip(part, commit, count):
    boards = [path.stem for path in released.tree(commit).glob("boards/*.py")]
    assert len(boards) == count
    for board in boards:
        code, output = probe.command(
            *simulation(f"{part.lower()}_simpletest", board, commit=commit)
        )
        assert code == 0 and f"{part}: no datasheet rule broken" in output, board
        assert re.search(LIT, output), board


def shape(value):
    """The paths to all the keys in a JSON value."""
    if isinstance(value, dict):
        return {(key, *path) for key, item in value.items() for path in {(), *shape(item)}}
    return set().union(*map(shape, value)) if isinstance(value, list) else set()


def test_check_keeps_its_json_keys_and_its_exit_code(tmp_path):
    capture = str(tmp_path / "run.vcd")
    call = simulation("bd81a44_simpletest", "pico_micropython", "--vcd", capture)
    assert ask_release(probe.command, *call)[0] == 0
    check = ["check", capture, "--chip", "bd81a44", "--pin", "en=GP11", "--pin", "pwm=GP12"]
    calls = [[*check, "--json"], [*check, "--json", "--rrt", "3.6k", "--start-duty", "0.9"]]
    answers = ask_release_each(probe.command, calls)
    assert [code for code, _ in answers] == [0, 1]
    for call, (old_code, old) in zip(calls, answers):
        code, new = probe.command(*call)
        assert code == old_code and shape(json.loads(new)) >= shape(json.loads(old))
