import pytest
from pytest import approx

from leddrv import BD1601MUV, TimingError
from leddrv.mock import MockHAL
from tests.rig import peak_ma, rig, times

# The datasheet's table of LED current in mA, C1 to C64
TABLE = """
0.5 0.9 1.4 1.9 2.3 2.8 3.3 3.8 4.2 4.7 5.2 5.6 6.1 6.6 7.0 7.5 8.0 8.4 8.9 9.4 9.8 10.3 10.8 11.3
11.7 12.2 12.7 13.1 13.6 14.1 14.5 15.0 15.5 15.9 16.4 16.9 17.3 17.8 18.3 18.8 19.2 19.7 20.2 20.6
21.1 21.6 22.0 22.5 23.0 23.4 23.9 24.4 24.8 25.3 25.8 26.3 26.7 27.2 27.7 28.1 28.6 29.1 29.5 30.0
"""


def test_current_table():
    _, chip, light = rig("BD1601MUV")
    for step, ma in enumerate(map(float, TABLE.split()), 1):
        light.current_ma = ma
        assert light.step == chip.step == step
        assert light.current_ma == approx(ma, abs=0.0501)


@pytest.mark.parametrize("write_us", [0.25, 2, 20])
def test_all_65_by_65_moves_with_no_pause(write_us):
    _, chip, light = rig("BD1601MUV", hal=MockHAL(write_us=write_us))
    for start in range(65):
        for end in range(65):
            light.step = start
            light.step = end
            assert chip.step == light.step == end, (start, end)
    assert chip.violations == []


def test_going_up_sends_only_the_difference():
    hal, _, light = rig("BD1601MUV")
    light.step = 10
    light.step = 13
    assert len(times(hal, "EN", True)) == 13


def test_going_down_at_a_dim_level_never_passes_through_a_bright_one():
    hal, chip, light = rig("BD1601MUV", hal=MockHAL(write_us=16))
    light.step = 3
    light.step = 2
    assert peak_ma(chip) == approx(1.4, abs=0.05)


def test_going_down_near_the_top_wraps_rather_than_going_dark():
    hal, chip, light = rig("BD1601MUV")
    light.step = 63
    lit = len(chip.levels)
    light.step = 62
    assert "off" not in [state for _, _, state in chip.levels[lit:]]
    assert len(times(hal, "EN", True)) == 63 + 63


def test_it_gives_up_dark_when_the_pin_is_too_slow():
    _, chip, light = rig("BD1601MUV", hal=MockHAL(write_us=150))
    with pytest.raises(TimingError, match="over 100 us"):
        light.step = 10
    assert (light.step, light.is_on, chip.state) == (0, False, "off")
    assert issubclass(TimingError, RuntimeError)


@pytest.mark.parametrize("fault", ["overcurrent", "output_short", "undervoltage"])
def test_restart_resends_the_step_after_the_chip_has_reset_itself(fault):
    hal, chip, light = rig("BD1601MUV")
    light.step = 40
    chip.inject(fault, 0.01)
    hal.advance(0.02)
    assert chip.current_ma == 0
    light.restart()
    assert chip.step == 40


@pytest.mark.parametrize("step, error", [(65, ValueError), (-1, ValueError), (2.5, TypeError)])
def test_bad_step(step, error):
    _, _, light = rig("BD1601MUV")
    with pytest.raises(error, match="step must be an integer from 0 to 64"):
        light.step = step


@pytest.mark.parametrize(
    "options",
    [{"en": None}, {"engine": "spi"}, {"phase_ns": 49}, {"state_machine": 12}]
    + [{"state_machine": 0, "engine": "bitbang"}, {"brightness": 2}],
)
def test_bad_options_move_no_pin(options):
    hal = MockHAL()
    with pytest.raises(ValueError, match=next(iter(options))):
        BD1601MUV(**{"en": "EN", **options}, hal=hal)
    assert hal.writes == 0


@pytest.mark.parametrize("engine", ["bitbang", "pio", "uart"])
def test_a_chip_left_at_any_step_reaches_the_one_asked_for(engine):
    for left_at in range(1, 65):
        hal = MockHAL()
        chip = hal.attach("bd1601muv", en="EN", step=left_at)
        BD1601MUV(en="EN", engine=engine, hal=hal).step = 10
        assert (chip.step, chip.violations) == (10, [])


@pytest.mark.parametrize("engine", ["bitbang", "pio"])
def test_off_then_on_at_once_keeps_count(engine):
    _, chip, light = rig("BD1601MUV", engine=engine)
    for step in range(1, 65):
        light.step = step
        light.off()
        light.on()
        assert (chip.step, chip.violations) == (step, [])


@pytest.mark.parametrize("stall_us", [99, 300, 700, 20_000])
@pytest.mark.parametrize("start, end", [(0, 20), (5, 20), (63, 62), (20, 5)])
def test_a_stall_at_any_pulse_still_ends_on_the_right_step(stall_us, start, end):
    for write in range(130 if start == 63 else 42):
        hal, chip, light = rig("BD1601MUV")
        light.step = start
        hal.stall(stall_us, after=write)
        light.step = end
        assert chip.step == end, write


def test_stalls_at_every_pulse_end_dark_after_a_bounded_number_of_tries():
    hal, chip, light = rig("BD1601MUV")
    hal.stall(300, times=10**9)
    with pytest.raises(TimingError):
        light.step = 20
    assert (chip.state, light.is_on) == ("off", False) and len(times(hal, "EN", True)) <= 10


def test_ctrl_c_at_any_point_of_a_train_ends_dark():
    for write in range(39):
        hal, chip, light = rig("BD1601MUV")
        hal.fail_write(KeyboardInterrupt(), after=write)
        with pytest.raises(KeyboardInterrupt):
            light.step = 20
        assert (chip.state, light.step, chip.violations) == ("off", 0, [])


@pytest.mark.parametrize("engine", ["bitbang", "pio", "uart"])
@pytest.mark.parametrize("max_step", [1, 2, 42, 63])
def test_max_step_is_never_passed_and_is_full_brightness(engine, max_step):
    hal, chip, light = rig("BD1601MUV", engine=engine, max_step=max_step, brightness=1)
    assert light.step == max_step and light.full_scale_ma == chip.current_ma == 30 / 64 * max_step
    for step in range(max_step, 0, -1):
        light.step = step
        assert chip.step == step
    hal.stall(800, after=3)
    light.current_ma = light.full_scale_ma
    light.fade(0.3, 0.05)
    light.brightness_u16 = 65534
    assert chip.step == max_step and peak_ma(chip) == 30 / 64 * max_step
    with pytest.raises(ValueError, match=f"step must be an integer from 0 to {max_step}, not"):
        light.step = max_step + 1
    with pytest.raises(ValueError, match="current_ma must be"):
        light.current_ma = light.full_scale_ma + 0.1


@pytest.mark.parametrize("max_step", [0, 65, 2.5])
def test_a_bad_max_step(max_step):
    with pytest.raises((ValueError, TypeError), match="max_step must be an integer from 1 to 64"):
        rig("BD1601MUV", max_step=max_step)


def test_duty_is_an_error_that_names_what_to_use():
    _, _, light = rig("BD1601MUV")
    with pytest.raises(AttributeError, match="step, current_ma"):
        light.duty = 0.5
    assert not hasattr(light, "duty")
