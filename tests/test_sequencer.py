"""Whatever is asked, in whatever order and however fast, no datasheet rule breaks."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from leddrv.mock import MockHAL
from tests.rig import PARTS, PINS, rig, rig_of, wiring

ALL_81A44 = (*PINS["BD81A44"], "sync", "leden1", "leden2", "shdeten")
CIRCUITS = [
    ("BD1601MUV", None, {}),
    ("BD6581GU", None, {}),
    ("BD6581GU", None, {"frequency": 7000}),
    ("BD6581GU", None, {"dimming": "power", "latch_faults": True, "frequency": 100}),
    ("BD9206EFV", None, {}),
    ("BD9206EFV", None, {"frequency": 10_000}),
    ("BD81A44", None, {"frequency": 100, "rrt": 3690}),
    ("BD81A44", ALL_81A44, {"frequency": 20_000, "channels": 1, "discharge_ms": 25}),
]

levels = st.one_of(st.floats(0, 1), st.sampled_from([0, 1e-6, 0.995, 1]))
calls = st.one_of(
    st.tuples(st.sampled_from(["brightness", "current_ma"]), levels),
    st.tuples(st.sampled_from(["on", "off", "restart", "standby"]), st.none()),
    st.tuples(st.sampled_from(["fade", "start_fade"]), levels),
    st.tuples(st.just("wait"), st.sampled_from([1e-5, 3e-4, 0.0041, 0.13, 5])),
)


@pytest.mark.parametrize("part, pins, options", CIRCUITS)
@given(
    sequence=st.lists(calls, min_size=5, max_size=25),
    steps=st.sampled_from([100, 1024, 65535]),
    solid=st.booleans(),
    write_us=st.sampled_from([0.5, 2, 30]),
)
def test_any_sequence_of_calls(part, pins, options, sequence, steps, solid, write_us):
    hal = MockHAL(pwm_steps=steps, pwm_solid=solid, write_us=write_us)
    _, chip, light = rig(part, pins, hal, **options)
    for name, value in sequence:
        if name == "wait":
            hal.advance(value)
        elif "fade" in name:
            fade = getattr(light, name)(value, 0.03)
            if fade:
                hal.advance(0.011)
                fade.update()
                continue  # the next call cuts it short, perhaps within the chip's start-up
        elif value is not None:
            setattr(light, name, value * (light.full_scale_ma if name == "current_ma" else 1))
        elif hasattr(light, name):
            getattr(light, name)()
        assert chip.current_ma == approx(light.current_ma, rel=2e-3)
        if name not in ("wait", "standby"):
            assert light.is_on == (chip.current_ma > 0)
    light.deinit()
    hal.advance(1)
    assert chip.violations + chip.advice + chip.undecided == [] and chip.state == "off"


THREE = {"en": "EN", "sync": "SYNC", "pwm": ("A", "B", "C"), "trim": (1, 0.9, 0.5)}
OPTIONS = [
    *((part, wiring(part)) for part in PARTS),
    ("BD6581GU", {**wiring("BD6581GU"), "dac": 12}),
    ("BD6581GU", {**wiring("BD6581GU"), "dac": 12, "hybrid": True}),
    ("BD6581GU", {**wiring("BD6581GU"), "dac": 8, "hybrid": True, "frequency": 5000}),
    ("BD6581GU", {"rstb": "RSTB", "dac": 12, "hybrid": True}),
    ("BD6581GU", {"rstb": ("R", "S"), "pwmdrv": ("A", "B"), "trim": (0.995, 1)}),
    ("BD9206EFV", {**wiring("BD9206EFV"), "dac": 8}),
    ("BD9206EFV", {**wiring("BD9206EFV"), "dac": 12, "hybrid": True}),
    ("BD9206EFV", {"stby": "S", "en": ("A", "B"), "trim": (1, 0.7), "dac": 12, "hybrid": True}),
    ("BD81A44", THREE),
]
more_calls = st.one_of(
    calls,
    st.tuples(st.just("max_ma"), st.one_of(st.none(), levels)),
    st.tuples(st.sampled_from(["full_scale_ma", "brightness_u16", "start_effect"]), levels),
)


def give(hal, light, name, value):
    if name == "wait":
        hal.advance(value)
    elif name == "start_effect":
        light.start_effect(lambda phase: value * phase, 0.1, 2, background=True)
    elif name == "start_fade":
        light.start_fade(value, 0.05, background=True)
    elif name == "fade":
        light.fade(value, 0.03)
    elif name == "max_ma":
        light.max_ma = value and value * light.full_scale_ma
    elif value is not None:
        scale = {"current_ma": light.full_scale_ma, "brightness_u16": 65535}.get(name, 1)
        value = {"full_scale_ma": 8 + 12 * value, "brightness_u16": int(value * scale)}.get(
            name, value * scale
        )
        setattr(light, name, value)
    elif name != "standby" or (hasattr(light, name) and light.frequency):
        getattr(light, name)()


@pytest.mark.parametrize("part, options", OPTIONS)
@given(sequence=st.lists(more_calls, min_size=5, max_size=20), steps=st.sampled_from([1024, 65535]))
def test_any_sequence_under_a_limit_with_hybrid_and_with_tuples(part, options, sequence, steps):
    hal, bits = MockHAL(pwm_steps=steps), options.get("dac")
    if bits:
        options = {**options, "dac": hal.dac(bits=bits), "dac_reference_v": 3.3}
    _, chips, light = rig_of(part, options, hal)
    chips = chips if isinstance(chips, tuple) else (chips,)
    dac_step_ma = 3.3 / 2**bits / 0.03 if bits else 0  # BD6581GU's, which is the larger
    for name, value in sequence:
        if name == "full_scale_ma" and not bits:
            continue
        seen = [len(chip.levels) for chip in chips]
        limit_before = light.max_ma
        give(hal, light, name, value)
        hal.advance(0.011)  # more than a period, so that the last duty has arrived
        if name != "max_ma" and limit_before is not None and limit_before > floor_ma(light):
            for chip, first in zip(chips, seen, strict=True):
                assert (
                    max((ma for _, ma, _ in chip.levels[first:]), default=0) <= limit_before * 1.001
                )
    light.on()
    hal.advance(0.2)
    untrimmed = chips[options.get("trim", (1,)).index(1)]
    assert untrimmed.current_ma == approx(
        light.current_ma, rel=2e-3, abs=dac_step_ma * getattr(light, "duty", 1)
    )
    light.deinit()
    assert [chip.violations for chip in chips] == [[]] * len(chips)


def floor_ma(light):
    """What a limit cannot go under: the dimmest level, or BD81A44's start duty after trim."""
    if type(light).__name__ == "BD1601MUV":
        return 30 / 64
    return 6.01 if not light.frequency else 1.05 * max(light.min_duty * 20.5, 0.008 * 50)


@pytest.mark.parametrize("uptime_s", [2**29 / 1e6, 2**30 / 1e6, 2**29 / 1e3, 2**30 / 1e3, 2592000])
@pytest.mark.parametrize("part", PARTS)
def test_the_same_edges_across_every_tick_wrap(part, uptime_s):
    def edges(uptime_s):
        hal, _, light = rig(part, hal=MockHAL(uptime_s=uptime_s), brightness=1e-6)
        light.brightness = 0.9
        light.restart()
        return hal.events

    for early_s in (0.001, 0.005, 0.1, 0.18):
        assert edges(uptime_s - early_s) == edges(0)


@pytest.mark.parametrize("idle_s", [2**28 / 1e3 + 1, 2**29 / 1e3 - 1, 2**29 / 1e3, 2592000])
def test_a_long_idle_never_causes_a_long_wait(idle_s):
    hal, _, light = rig("BD81A44")
    hal.advance(idle_s)
    asked = hal.now
    light.on()
    assert hal.now - asked < 0.012


@pytest.mark.parametrize("part", PARTS)
def test_an_unchanged_level_causes_no_pin_write(part):
    hal, _, light = rig(part, brightness=0.5)
    writes = hal.writes
    light.brightness = 0.5
    light.brightness = 0.5000001
    light.on()
    assert hal.writes == writes
    light.off()
    writes = hal.writes
    light.off()
    assert hal.writes == writes
