import pytest

from tests.mock.models.test_bd81a44 import lit
from tests.mock.models.waveforms import MS, US, S, assert_clean, model, pulse, pulses

COUNT = 109_233_333  # 32770 clocks at 300 kHz
HEALTHY = ("on", 4, "")
# fault: (state, strings, flags) at once, once the count has run out, and after it has gone
LASTING = {
    "overvoltage": (("stopped", 4, "1"), ("stopped", 4, "1"), ("on", 4, "1")),
    "overcurrent": (("stopped", 4, "1"), ("stopped", 4, "1"), ("on", 4, "1")),
    "led_open": (("on", 3, "12"),) * 3,
    "led_short": (HEALTHY, ("on", 3, "2"), ("on", 3, "2")),
    "output_short": (("stopped", 4, ""), ("latched", 4, "2"), ("latched", 4, "2")),
    "led_pin_short": (("on", 4, "1"), ("latched", 4, "12"), ("latched", 4, "12")),
    "overheat": (("stopped", 4, ""), ("stopped", 4, ""), HEALTHY),
}


def seen(chip, time):
    chip.advance(time)
    assert (chip.current_ma > 0) == (chip.state == "on")
    return chip.state, chip.strings, "".join(n for n in "12" if not chip.output("fail" + n))


@pytest.mark.parametrize("fault", LASTING)
def test_delay_flag_and_latch(fault):
    at_once, counted, gone = LASTING[fault]
    chip = lit()
    chip.inject(fault)
    assert seen(chip, S) == seen(chip, S + COUNT - US) == at_once
    assert seen(chip, S + COUNT + US) == counted
    chip.clear(fault)
    assert seen(chip, 2 * S) == gone
    pulse(chip, "en", 2 * S, 2 * S + 2 * MS, 0)
    assert seen(chip, 3 * S) == HEALTHY
    assert_clean(chip)


@pytest.mark.parametrize("fault", LASTING)
def test_a_lasting_fault_shows_again_after_a_restart(fault):
    chip = lit()
    chip.inject(fault)
    pulse(chip, "en", 2 * S, 3 * S, 0)
    assert seen(chip, 3 * S + 2 * MS) == LASTING[fault][0]
    assert seen(chip, 4 * S) == LASTING[fault][1]


@pytest.mark.parametrize(
    "fault, flags", [("led_short", ""), ("output_short", ""), ("led_pin_short", "1")]
)
def test_the_count_starts_afresh_after_a_passing_short(fault, flags):
    chip = lit()
    for time in (2 * S, 3 * S):
        chip.inject(fault, 0.109)
        assert seen(chip, time) == ("on", 4, flags)
    chip.inject(fault, 0.110)
    assert seen(chip, 4 * S) == LASTING[fault][2]


@pytest.mark.parametrize("css, soft_ms", [(0.1e-6, 66), (0.47e-6, 310.2)])
def test_a_short_to_ground_counts_only_after_soft_start(css, soft_ms):
    chip = model("bd81a44", "en", css=css)
    chip.inject("output_short")
    chip.edge(S, "en", 1)
    chip.advance(2 * S)
    assert chip.levels[-1] == (pytest.approx(1 + soft_ms / 1000 + COUNT / S), 0, "latched")


@pytest.mark.parametrize("as_wave", [True, False])
def test_at_1_percent_a_shorted_led_takes_11_s(as_wave):
    chip = lit()
    chip.inject("led_short")
    if as_wave:
        chip.wave(S, "pwm", 100 * US, 10 * MS)
    for start, cycles, expected in ((S, 1092, HEALTHY), (S + 10_920 * MS, 1, ("on", 3, "2"))):
        if not as_wave:
            pulses(chip, start, "pwm", 100 * US, 10 * MS, cycles)
        assert seen(chip, start + cycles * 10 * MS - 1) == expected


def test_losing_the_only_string_is_dark():
    chip = lit(ties={"leden1": True, "leden2": True})
    chip.inject("led_open")
    assert seen(chip, S) == ("latched", 0, "12")


def test_undervoltage_recovers_by_itself_and_clears_the_latches():
    chip = lit()
    chip.inject("led_pin_short", 0.5)
    assert seen(chip, 2 * S) == ("latched", 4, "12")
    chip.inject("undervoltage", 0.5)
    assert seen(chip, 2 * S + 499 * MS) == ("stopped", 4, "12")  # unstable: the worst case
    assert seen(chip, 2 * S + 502 * MS) == HEALTHY


@pytest.mark.parametrize("high, after", [(2900, HEALTHY), (2800, ("latched", 4, "2"))])
def test_undervoltage_ends_in_a_fresh_start_which_a_dim_boost_fails(high, after):
    chip = lit()
    chip.wave(S, "pwm", high, MS)
    assert seen(chip, 2 * S) == HEALTHY
    chip.inject("undervoltage", 0.05)
    assert seen(chip, 2 * S + 200 * MS) == HEALTHY
    assert seen(chip, 2 * S + 211 * MS) == after  # t2 is 160.3 ms


def test_flags_that_mean_nothing_read_as_the_worst_case():
    chip = lit()
    chip.edge(S, "en", 0)
    assert seen(chip, 2 * S) == ("off", 4, "12")
    chip.edge(2 * S, "en", 1)
    assert seen(chip, 2 * S + US) == ("on", 4, "12")
    assert seen(chip, 2 * S + 2 * MS) == HEALTHY
