"""The design functions against the datasheets' worked examples and tables."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from leddrv.host.design import bd81a44, bd1601muv, bd6581gu, bd9206efv
from leddrv.host.design.preferred import nearest


def printed(text, scale=1.0):
    """Anything that rounds to the figure that the datasheet prints."""
    half = 0.5001 * 10 ** -len(text.partition(".")[2])
    return approx(float(text) * scale, abs=half * scale)


@pytest.mark.parametrize("chip, watts, per_c", [(bd1601muv, 0.7, 0.0056), (bd6581gu, 1.1, 0.0088)])
def test_derating_starts_at_25_c(chip, watts, per_c):
    allowed = [chip.allowed_dissipation(ambient) for ambient in (-30, 25, 85, 200)]
    assert allowed == approx([watts, watts, watts - 60 * per_c, 0])


def test_bd6581gu_heat_is_supply_gate_drive_and_led_pins():
    power = bd6581gu.dissipation(vbat=12, current=0.04, channels=3, leds=8, dvf=0.1, ciss=500e-12)
    assert power == approx(12 * (5.1e-3 + 3.6e-3) + 0.04 * (0.6 + 2.2 + 2.2))


@pytest.mark.parametrize("vbat, vf, gain", [(3.6, 3.2, 1), (3.3, 3.2, 1.5), (2.7, 3.9, 2)])
def test_bd1601muv_heat_is_power_in_less_that_of_the_leds(vbat, vf, gain):
    drawn = 0.12 * gain + (0.0024 if gain == 1 else 0.0035)
    assert bd1601muv.dissipation(vbat=vbat, vf=vf, current=0.03) == approx(vbat * drawn - vf * 0.12)


def test_bd81a44_current_and_oscillator():
    assert bd81a44.led_current(100e3) == approx(0.050)
    assert bd81a44.riset_for(0.050) == approx(100e3)
    assert bd81a44.oscillator_frequency(27e3) == approx(300e3)
    assert bd81a44.rrt_for(300e3) == approx(27e3)
    assert 1800e3 < bd81a44.oscillator_frequency(3.9e3) < 2200e3


def test_bd81a44_delays():
    assert 0.070 < bd81a44.pwm_low_timeout(300e3) < bd81a44.fault_delay(300e3) < 0.130
    assert bd81a44.fault_delay(300e3, 0.01) == approx(32770 / 3000)


def test_bd81a44_ovp_example():
    assert bd81a44.ovp_voltage(rovp1=22e3, rovp2=330e3) == approx((30.4, 32, 33.6))
    assert bd81a44.rovp2_for(32, rovp1=22e3) == approx(330e3)


@pytest.mark.parametrize(("leds", "vout", "kohm"), [(8, 29.1, "286.3"), (3, 11.6, "102.1")])
def test_bd81a44_open_detection_examples(leds, vout, kohm):
    assert bd81a44.max_output_voltage(vf=3.2, dvf=0.3, leds=leds) == approx(vout)
    assert bd81a44.min_rovp2(vout, rovp1=20e3) == printed(kohm, 1e3)


def test_bd81a44_restart_example():
    circuit = {"leds": 7, "vcc": 7, "cpc": 0.01e-6}
    assert bd81a44.start_time(**circuit, duty=0.01) == printed("46.3", 1e-3)
    assert bd81a44.start_deadline(css=0.1e-6, fosc=300e3) == printed("160.3", 1e-3)
    assert bd81a44.safe_start_duty(**circuit, css=0.1e-6, fosc=300e3) == printed("0.29", 0.01)


def test_bd81a44_dissipation_example():
    gates = {"ciss_boost": 2000e-12, "ciss_buck": 2000e-12}
    assert bd81a44.dissipation(vcc=12, current=0.05, fosc=2.2e6, dvf=0.5, **gates) == approx(0.615)


def test_bd81a44_discharge_takes_76_ma_for_20_v_and_less_below():
    at_20_v = 3 * 20 * 40e-6 / (4 * 0.076)
    assert bd81a44.discharge_time(vout=20, cout=40e-6) == approx(at_20_v)
    assert bd81a44.discharge_time(vout=10, cout=40e-6) == approx(at_20_v)
    assert bd81a44.discharge_time(vout=30, cout=40e-6) == approx(1.5 * at_20_v)
    assert bd81a44.discharge_time(vout=20, cout=40e-6, idisc=0.06) == approx(0.010)


def test_bd81a44_parts_list_meets_the_rules():
    low, high = bd81a44.inductor_window(vout=20, rcs=0.075, fosc=300e3)
    assert (low, high) == approx((7.937e-6, 30e-6), rel=1e-3) and low < 22e-6 < high
    assert bd81a44.compensation_zero(rpc=5.1e3, cpc=0.01e-6) == approx(3121, abs=1)
    assert bd81a44.current_limit(0.075) == approx((2.2667, 2.6667, 2.9333), abs=1e-4)
    assert bd81a44.soft_start_time(0.1e-6) == approx(0.066)
    assert bd81a44.css_for(0.066) == approx(0.1e-6)


@pytest.mark.parametrize(
    ("topology", "vcc", "duty", "on_volts", "share"),
    [("boost", 10, 0.5, 10, 0.5), ("buck", 25, 0.8, 5, 1), ("buck-boost", 5, 0.8, 5, 0.2)],
)
def test_bd81a44_coil_current_follows_the_switching_cycle(topology, vcc, duty, on_volts, share):
    """`share` is the part of each cycle in which the coil feeds the output."""
    coil = bd81a44.coil_current(topology, vcc=vcc, vout=20, iout=0.2, inductor=20e-6, fosc=500e3)
    average, ripple = 0.2 / share / 0.8, on_volts * duty * 2e-6 / 20e-6
    assert coil == approx((average, ripple, average + ripple / 2))


def test_bd81a44_equations_with_no_example():
    load = {"current": 0.05, "fosc": 250e3}
    assert bd81a44.max_output_current(0.05, channels=2) == approx(0.105)
    assert bd81a44.max_rcs(2) == approx(0.085)
    assert bd81a44.output_ripple(**load, cout=40e-6, esr=0.1, coil_ripple=1) == approx(0.6)
    assert bd81a44.max_inductor_at_low_vcc(**load, vcc=5, vout=20) == approx(960e-6)
    assert bd81a44.output_pole(vout=20, iout=0.2, cout=10e-6) == approx(1000 / (2 * math.pi))


@pytest.mark.parametrize(
    ("kohm", "ma"),
    [(24, "20"), (25.5, "18.8"), (27, "17.8"), (28, "17.1"), (30, "16.0"), (33, "14.5")],
)
def test_bd6581gu_riseth_table(kohm, ma):
    current = bd6581gu.led_current(kohm * 1e3)
    assert current == printed(ma, 1e-3) and bd6581gu.riseth_for(current) == approx(kohm * 1e3)


@pytest.mark.parametrize(
    ("kohm", "ua"), [(6.2, "97"), (10, "60"), (47, "13"), (100, "6"), (560, "1.1")]
)
def test_bd6581gu_risetl_table(kohm, ua):
    current = bd6581gu.starting_current(kohm * 1e3)
    assert current == printed(ua, 1e-6) and bd6581gu.risetl_for(current) == approx(kohm * 1e3)


def test_bd6581gu_sense_example():
    assert bd6581gu.max_rsense(1) == approx(0.070)
    assert bd6581gu.current_limit(0.070)[2] == printed("1.86")


@pytest.mark.parametrize(
    ("vin", "ipeak", "iave", "ton", "peak", "continuous"),
    [
        (6.0, "1.08", "0.61", 0.90, "1.15", True),  # headed 6.5 V, but worked with 6.0 V
        (12, "1.77", "0.31", 0.41, "1.05", False),
    ],
)
def test_bd6581gu_peak_examples(vin, ipeak, iave, ton, peak, continuous):
    coil = bd6581gu.coil_current(vin=vin, vout=39, iout=0.080, inductor=4.7e-6)
    assert (coil.ripple, coil.average) == (printed(ipeak), printed(iave))
    assert coil.on_time == approx(ton * 1e-6, abs=0.005e-6) and coil.continuous == continuous
    assert coil.peak == approx(float(peak), abs=0.011)  # the datasheet rounds at each step


@pytest.mark.parametrize(("channels", "kohm"), [(6, "6.45"), (3, "1.86")])
def test_bd6581gu_rstb_examples(channels, kohm):
    assert bd6581gu.max_rstb_resistor(2.9, channels=channels) == printed(kohm, 1e3)


@pytest.mark.parametrize(
    ("volts", "ma"),
    [(0.05, "19.4"), (0.2, "14.4"), (0.4, "7.7"), (0.5, "4.4"), (0.6, "1.0"), (0.7, "0.0")],
)
def test_bd6581gu_analog_table(volts, ma):
    current = bd6581gu.analog_current(volts)
    assert current == printed(ma, 1e-3)
    assert not current or bd6581gu.dac_voltage_for(current) == approx(volts)


def test_bd9206efv_test_circuit():
    string = {"vout": 24, "vf": 3.2, "leds": 5, "current": 0.020}
    assert bd9206efv.led_current(2.0) == approx(0.020) and bd9206efv.vset_for(0.020) == approx(2)
    assert bd9206efv.divider_vset(rtop=15e3, rbottom=10e3) == approx(2)
    assert bd9206efv.pin_voltage(**string, rl=15) == approx(7.7)
    assert bd9206efv.max_rl(**string) == approx(370)
    assert bd9206efv.dissipation(**string, vcc=24, rl=15) == approx(0.12 + 7.7 * 0.12)


@pytest.mark.parametrize(("ambient", "watts"), [(-40, 3.2), (25, 3.2), (85, 1.664), (200, 0)])
def test_bd9206efv_derating(ambient, watts):
    assert bd9206efv.allowed_dissipation(ambient) == approx(watts)


def test_bd1601muv_table():
    table = """
        0.5 0.9 1.4 1.9 2.3 2.8 3.3 3.8 4.2 4.7 5.2 5.6 6.1 6.6 7.0 7.5
        8.0 8.4 8.9 9.4 9.8 10.3 10.8 11.3 11.7 12.2 12.7 13.1 13.6 14.1 14.5 15.0
        15.5 15.9 16.4 16.9 17.3 17.8 18.3 18.8 19.2 19.7 20.2 20.6 21.1 21.6 22.0 22.5
        23.0 23.4 23.9 24.4 24.8 25.3 25.8 26.3 26.7 27.2 27.7 28.1 28.6 29.1 29.5 30.0
    """.split()  # 8.0 mA is misprinted as a second C14
    assert [bd1601muv.led_current(n) for n in range(1, 65)] == [printed(ma, 1e-3) for ma in table]
    assert [bd1601muv.step_for(float(ma) / 1e3) for ma in table] == list(range(1, 65))
    assert (bd1601muv.step_for(1e-9), bd1601muv.step_for(1e308)) == (1, 64)


@pytest.mark.parametrize(
    ("value", "series", "bounds", "part"),
    [
        (26_667, "E24", {}, 27e3),
        (26_667, "E96", {}, 26.7e3),
        (25_400, "E96", {}, 25.5e3),
        (9.7, "E24", {}, 10),
        (0.98, "E96", {}, 0.976),
        (4.6e-8, "E24", {}, 4.7e-8),
        (0.99, "E24", {"high": 0.99}, 0.91),
        (0.1 + 0.2, "E24", {"low": 0.1 + 0.2}, 0.3),
        (41_667, "E96", {"low": 41_667}, 42.2e3),
        (1, "E24", {"low": 5e6}, 5.1e6),
    ],
)
def test_nearest(value, series, bounds, part):
    assert nearest(value, series, **bounds) == part


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.floats(1e-12, 1e9), st.sampled_from([("E24", 1.075), ("E96", 1.016)]))
def test_nearest_is_within_half_a_step(value, series):
    name, half_step = series
    part = nearest(value, name)
    assert 1 / half_step < part / value < half_step and nearest(part, name) == part


COIL = {"vout": 20, "iout": 0.2, "inductor": 22e-6}


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: bd81a44.led_current(0), "riset"),
        (lambda: bd81a44.rrt_for(math.nan), "fosc"),
        (lambda: bd81a44.fault_delay(300e3, 50), "duty"),
        (lambda: bd81a44.max_output_voltage(vf=3, leds=2.5), "leds"),
        (lambda: bd81a44.rovp2_for(2, rovp1=20e3), "ovp"),
        (lambda: bd81a44.coil_current("buck", vcc=12, fosc=3e5, **COIL), "buck"),
        (lambda: bd81a44.coil_current("sepic", vcc=12, fosc=3e5, **COIL), "topology"),
        (lambda: bd6581gu.coil_current(vin=20, **COIL), "vin"),
        (lambda: bd6581gu.max_rstb_resistor(3.3, channels=7), "channels"),
        (lambda: bd9206efv.led_current(-1), "vset"),
        (lambda: bd1601muv.led_current(65), "step"),
        (lambda: nearest(100, "E7"), "series"),
        (lambda: nearest(102, low=101, high=103), "no E24"),
    ],
)
def test_meaningless_arguments_are_named(call, word):
    with pytest.raises(ValueError, match=word):
        call()


def test_text_is_not_a_number():
    with pytest.raises(TypeError, match="riset"):
        bd81a44.led_current("100k")
