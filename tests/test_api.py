"""docs/api.md has each public class, argument, default and member, and no other."""

import inspect
import re

import pytest

import leddrv
import leddrv.mock
from leddrv.backlight import Backlight
from leddrv.host import testing
from leddrv.mock import MockHAL, Model, Violation
from leddrv.mock.models import MODELS
from leddrv.monitor import FaultEvent
from leddrv.pwm_backlight import PWMBacklight
from tests import manual
from tests.rig import PARTS, rig

PAGE = manual.read("docs/api.md")
RETURNED = {"Backlight", "PWMBacklight", "Effect", "FaultEvent", "MockDAC"}  # exported by no name
IN_A_SENTENCE = {"Simulate", "SimulationError"}  # they have no members

# Names with no underscore that only leddrv itself uses. A new name goes here or on the page.
INTERNAL = {
    "BD1601MUV": "duty",  # it only raises
    "Effect": "send throw close",
    "MockHAL": """write_us pwm_steps pwm_solid driven at_exit tick_ms tick_us ticks_ms ticks_us
        sleep_us ticker find takes why_not_inverted output input pwm pulses""",
    "Model": """pin_names as_wired step_at frequency_rule input output analog assume begin
        edge edges wave expect advance end undecided cures pulses_seen dimmings output_changes
        resolution_ns blind_ns""",
    "Violation": "describe",
    "MockDAC": "bits connect",
}


def samples():
    """One of each class, by name, since some members are made only by the constructor."""
    light = rig("BD81A44")[2]
    dac = MockHAL().dac()
    made = [
        *(rig(part)[2] for part in PARTS),
        Backlight.__new__(Backlight),
        PWMBacklight.__new__(PWMBacklight),
        light.start_fade(1, 1),
        leddrv.Dimmer(light),
        leddrv.FaultMonitor(light),
        FaultEvent("fault", ("FAIL1",), 0, True),
        leddrv.MCP4725(dac.on_i2c()),
        leddrv.TimingError(),
        MockHAL(),
        Model({}),
        Violation(0, "", None, None, ""),
        dac,
        testing.Simulation({}, [], [], True, 0),
    ]
    return {type(sample).__name__: sample for sample in made}


SAMPLES = samples()
MAKERS = {  # what a user calls to get one
    **{name: getattr(leddrv, name) for name in (*PARTS, "Dimmer", "FaultMonitor", "MCP4725")},
    "MockHAL": MockHAL,
    "Simulation": testing.simulate,
}


def sections(page):
    return dict(re.findall(r"^## (\w+)\n(.*?)(?=^## |\Z)", page, re.M | re.S))


def listed(section, label):
    """What the items of the list under a label begin with, such as `on()`."""
    items = "".join(re.findall(rf"^{label}:\n\n((?:[- ] .*\n)+)", section, re.M))
    return re.findall(r"`([^`]+)`", "".join(re.findall(r"^- (.*?`): ", items, re.M)))


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [(each.name, each.kind, repr(each.default)) for each in found]


def assert_signature(text, function):
    name, _, rest = text.strip().partition("(")
    assert name == function.__name__
    assert parameters(eval(f"lambda {rest[:-1]}: None".replace("\n", " "))) == parameters(function)


def check_arguments(page, name):
    section = sections(page)[name]
    signature = re.search(r"```text\n(.*?)```", section, re.S)
    assert bool(signature) == (name in MAKERS)
    if signature:
        assert_signature(signature[1], MAKERS[name])
        shared = listed(sections(page)["Backlight"], "Arguments") if name in PARTS else []
        real = inspect.signature(MAKERS[name]).parameters
        assert sorted(listed(section, "Arguments") + shared) == sorted(real)


def check_members(page, name):
    sample = SAMPLES[name]
    base = type(sample).__base__
    inherited = dir(base) if base.__name__ in SAMPLES or name == "TimingError" else []
    real = {each for each in dir(sample) if each[0].islower() and each not in inherited}
    items = listed(sections(page)[name], "Members")
    names = [item.partition("(")[0] for item in items]
    assert sorted(names + INTERNAL.get(name, "").split()) == sorted(real)
    for item, member in zip(items, names, strict=True):
        is_method = inspect.isfunction(getattr(type(sample), member, None))
        assert is_method == ("(" in item), item
        if is_method:
            assert_signature(item, getattr(sample, member))


def test_every_public_class_has_a_section():
    exported = {
        name
        for module in (leddrv, leddrv.mock, testing)
        for name in module.__all__
        if inspect.isclass(getattr(module, name))
    }
    assert set(sections(PAGE)) == set(SAMPLES) == (exported | RETURNED) - IN_A_SENTENCE
    assert all(f"`{name}`" in PAGE for name in IN_A_SENTENCE)


@pytest.mark.parametrize("name", SAMPLES)
def test_arguments_and_defaults(name):
    check_arguments(PAGE, name)


@pytest.mark.parametrize("name", SAMPLES)
def test_members(name):
    check_members(PAGE, name)


@pytest.mark.parametrize("part", ["BD6581GU", "BD9206EFV", "BD81A44"])
def test_the_frequency_that_none_stands_for(part):
    hertz = re.search(r"- `frequency`: .* `None` is ([\d,]+)\.", sections(PAGE)[part])[1]
    assert rig(part)[2].frequency == pytest.approx(int(hertz.replace(",", "")), rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_circuit_values(model):
    cell = re.search(rf"^\| `{model.PART.lower()}` \|(.*)\|$", PAGE, re.M)[1]
    assert sorted(re.findall(r"\w+", cell)) == sorted(model.CIRCUIT)


@pytest.mark.parametrize(
    "check, name, right, wrong",
    [
        (check_arguments, "BD81A44", "channels=4", "channels=3"),
        (check_arguments, "BD81A44", "channels=4,", ""),
        (check_arguments, "BD81A44", "channels=4", "channels=4, colour=None"),
        (check_arguments, "BD81A44", "- `channels`", "- `strings`"),
        (check_arguments, "MCP4725", "i2c, *,", "i2c,"),
        (check_members, "Backlight", "deadband=0.02", "deadband=0.2"),
        (check_members, "Backlight", "- `toggle()`", "- `toggle`"),
        (check_members, "Backlight", "- `toggle()`", "- `toggle()`, `flash()`"),
        (check_members, "Violation", "- `time`, `count`", "- `time`"),
    ],
)
def test_a_wrong_page_would_fail(check, name, right, wrong):
    with pytest.raises(AssertionError):
        check(PAGE.replace(right, wrong), name)
