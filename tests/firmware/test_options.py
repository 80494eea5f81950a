"""The drivers' options on real firmware. Most of their code is in files that load on first use."""

import pytest
from pytest import approx

from leddrv.mock import make_model
from tests.firmware.pins import connect, edges_of, has_pwm, pins_of
from tests.rig import FULL_MA, PARTS, peak_ma

I2C = {
    "micropython": "i2c = machine.I2C(0, scl=21, sda=20)",
    "circuitpython": "import busio; i2c = busio.I2C(board.GP21, board.GP20)",
}


def replayed(board, part, until_ns, **pins):
    """A model that is given the edges of a finished run, so that several can share a pin."""
    chip = make_model(part, dict.fromkeys(pins))
    names = {pin: name for name, pin in pins.items()}
    for name in pins:
        chip.edge(0, name, 0)
    for time, pin, level in board.edges:
        if pin in names and time <= until_ns:
            chip.edge(time, names[pin], level)
    chip.advance(until_ns)
    return chip


@pytest.mark.parametrize("part", PARTS)
def test_max_ma_holds_from_the_first_light_and_through_a_restart(pico, part):
    chip, pins = connect(pico, part)
    options = pins if part == "BD1601MUV" else pins | {"frequency": 1000}
    *limited, lifted = pico.run(f"""
        import leddrv
        def report(light):
            sleep_ms(6)
            mark((light.brightness, light.current_ma))
        with leddrv.{part}(max_ma=7.5, brightness=1, **{options}) as light:
            report(light)
            light.restart()
            report(light)
            light.max_ma = 3.75
            report(light)
            light.max_ma = None
            report(light)
    """)
    for mark, ma in zip([*limited, lifted], [7.5, 7.5, 3.75, FULL_MA[part]], strict=True):
        assert mark.current_ma == approx(ma, rel=1e-3) and mark.value == approx((1, ma), rel=1e-3)
    until = limited[-1].time_ns / 1e9
    assert max(ma for time, ma, _ in chip.levels if time <= until) <= 7.5001
    began = limited[0].time_ns / 1e9
    assert "off" in [state for time, _, state in chip.levels if began < time < until]
    assert chip.violations == []


def test_max_ma_ends_no_fade_in_the_background(board_with_timer):
    chip, pins = connect(board_with_timer, "BD9206EFV")
    during, after = board_with_timer.run(f"""
        import leddrv.fade
        with leddrv.BD9206EFV(max_ma=15, **{pins}) as light:
            fade = light.start_fade(1, 0.08, background=True)
            light.max_ma = 5
            mark(fade.update())
            sleep_ms(110)
            mark(light.brightness)
    """)
    assert during.value and after.value == 1 and after.current_ma == approx(5, rel=2e-3)
    assert peak_ma(chip) <= 5.0001 and chip.violations == []


@pytest.mark.parametrize(
    "part, dimmed, least_duty", [("BD9206EFV", "en", 3.2e-3), ("BD6581GU", "pwmdrv", 50e-3)]
)
def test_hybrid_pulses_only_below_6_ma(pico, part, dimmed, least_duty):
    chip, pins = connect(pico, part)
    pico.attach_mcp4725(chip)
    full, faded, pulsed, dimmest, limited = pico.run(f"""
        import leddrv.fade
        {I2C[pico.runtime]}
        options = dict(dac=leddrv.MCP4725(i2c), dac_reference_v=3.3, hybrid=True, frequency=1000)
        options.update({pins})
        def report(light):
            sleep_ms(7)
            mark(light.duty)
        with leddrv.{part}(brightness=1, **options) as light:
            report(light)
            light.fade(0.63, 0.06)
            light.current_ma = 6.5
            report(light)
            light.current_ma = 3
            report(light)
            light.brightness = 1e-6
            report(light)
            light.max_ma = 10
            light.brightness = 1
            report(light)
        if hasattr(i2c, "try_lock"):
            i2c.deinit()
    """)
    marks = full, faded, pulsed, dimmest, limited
    assert [mark.value for mark in marks] == approx([1, 1, 0.5, least_duty, 1], rel=0.02)
    assert [mark.current_ma for mark in marks] == approx([20, 6.5, 3, 6 * least_duty, 10], rel=0.02)
    assert not [t for t in edges_of(pico, pins[dimmed]) if full.time_ns < t < faded.time_ns]
    fade = [ma for time, ma, _ in chip.levels if full.time_ns < time * 1e9 < faded.time_ns]
    assert len(fade) > 3 and fade[:-1] == sorted(fade[:-1], reverse=True)
    assert peak_ma(chip, dimmest.time_ns / 1e9) <= 10.0001 and chip.violations == []


def test_two_bd81a44_on_one_en_start_dim_together_and_keep_their_shares(board):
    if not has_pwm(board):
        pytest.skip("this version has no machine.PWM")
    pins = pins_of(board, "BD81A44", "sync")
    en, lines = pins["en"], (pins["pwm"], pins["sync"])
    marks = board.run(f"""
        import leddrv
        with leddrv.BD81A44(en={en!r}, pwm={lines}, trim=(1, 0.5), brightness=1e-6) as light:
            sleep_ms(8)
            mark()
            for ma in (10, 50):
                light.current_ma = ma
                sleep_ms(4)
                mark()
        sleep_ms(3)
        mark()
    """)
    for pwm, trim in zip(lines, (1, 0.5), strict=True):
        dim, *lit, closed = (replayed(board, "BD81A44", m.time_ns, en=en, pwm=pwm) for m in marks)
        # The shortest pulse is 1 us. Ports other than rp2 may add two steps of their counters.
        assert dim.state == "on" and 0.049 <= dim.current_ma <= 0.065
        assert [chip.current_ma for chip in lit] == approx([10 * trim, 50 * trim], rel=2e-3)
        assert closed.state == "off" and closed.violations == []


def test_a_monitor_with_no_limit_on_retries_restarts_every_chip_until_one_is_well(pico):
    well = pico.attach("bd81a44", {"discharge_ms": 2}, en=2, pwm=4, fail1=14)
    faulty = pico.attach("bd81a44", {"discharge_ms": 2}, en=3, pwm=5, fail1=15)
    faulty.inject("led_open")
    flagged, *restarts, end = pico.run(
        """
        import leddrv
        pins = dict(en=(2, 3), pwm=(4, 5), fail1=(14, 15))
        with leddrv.BD81A44(discharge_ms=2, brightness=1, **pins) as light:
            sleep_ms(6)
            mark(light.faults)
            def tell(event):
                if event.kind == "restart":
                    mark(event.restarts)
            monitor = leddrv.FaultMonitor(
                light, callback=tell, retries=None, backoff_s=0, debounce_s=0.002
            )
            for _ in range(500):
                monitor.update()
                sleep_ms(1)
                if monitor.restarts == 5:
                    break
            for _ in range(10):
                monitor.update()
                sleep_ms(1)
            sleep_ms(20)  # until the model no longer takes the restarts for dimming
            mark(light.faults)
        """,
        on_mark=lambda index: index == 5 and faulty.clear(),
    )
    assert flagged.value == ("FAIL1",) and [mark.value for mark in restarts] == [1, 2, 3, 4, 5]
    assert len(edges_of(pico, 2)) == len(edges_of(pico, 3)) == 2 * 6
    assert end.value == () and end.currents == approx([50, 50]) and faulty.strings == 4
    assert well.violations == faulty.violations == []


def test_start_effect_plays_the_shape_and_puts_the_light_back(board):
    chip, pins = connect(board, "BD9206EFV")
    before, after = board.run(f"""
        import leddrv.effects.signals
        with leddrv.BD9206EFV(brightness=0.4, **{pins}) as light:
            sleep_ms(6)
            mark()
            light.start_effect(lambda phase: 1 if phase < 0.5 else 0.2, 0.06, 2).wait()
            sleep_ms(6)
            mark(light.brightness == 0.4)
    """)
    edges = [time for time in edges_of(board, pins["en"]) if time > before.time_ns]
    gaps = [later - time for time, later in zip(edges, edges[1:], strict=False)]
    assert [gap for gap in gaps if gap > 10e6] == [approx(30e6, abs=10e6)] * 2  # steady at full
    assert after.value and after.current_ma == approx(before.current_ma, rel=1e-3)
    assert chip.violations == []


def test_a_second_light_on_a_pin_is_warned_of(pico):
    """CircuitPython refuses a pin that is in use, so there the two share the user's own output."""
    shared = {
        "micropython": "en = 11",
        "circuitpython": "en = digitalio.DigitalInOut(board.GP11)",
    }
    pico.run(f"""
        from leddrv import BD81A44
        {shared[pico.runtime]}
        with BD81A44(en=en, pwm=12):
            mark()
            BD81A44(en=en, pwm=2).deinit()
            mark()
        BD81A44(en=en, pwm=2).deinit()
        if hasattr(en, "deinit"):
            en.deinit()
    """)
    alone, second, after_deinit = pico.output.split("mark None")
    assert "en: another open light drives pin" in second and "another" not in alone + after_deinit


def test_a_bad_option_is_named_before_any_pin_moves(pico):
    bad = {
        "max_ma must be a number": {"en": 8, "max_ma": -1},
        "hybrid=True needs a dac": {"en": 8, "hybrid": True},
        "trim has 1 numbers for 2 pins": {"en": (8, 10), "trim": (1,)},
        "is given twice": {"en": (8, 8)},
    }
    marks = pico.run(f"""
        from leddrv import BD9206EFV
        for options in {list(bad.values())}:
            try:
                BD9206EFV(stby=7, brightness=1, **options)
            except ValueError as error:
                mark(str(error))
    """)
    for words, mark in zip(bad, marks, strict=True):
        assert words in mark.value
    assert {pin for _, pin, _ in pico.edges} == {pico.mark_pin}


@pytest.mark.parametrize(
    "light, top_ma",
    [
        ("BD1601MUV(en=2, max_ma=15)", [15]),
        ("BD9206EFV(stby=7, en=8, max_ma=15)", [15]),
        ("BD9206EFV(en=(8, 10), trim=(1, 0.5))", [20, 10]),
    ],
)
def test_brightness_u16_allocates_nothing(pico, light, top_ma):
    if "BD1601MUV" in light:
        pico.attach("bd1601muv", en=2)
    else:
        for en in (8, 10)[: len(top_ma)]:
            pico.attach("bd9206efv", en=en)
    (mark,) = pico.run(f"""
        import gc, leddrv
        def allocated(light):
            values = [1, 3000, 30000, 65000, 65535, 20000, 65535]
            if {pico.runtime == "micropython"}:  # each later command reviews the background work
                light.start_fade(0.01, 1, background=True)
            light.brightness_u16 = 2
            gc.collect()
            gc.disable()
            before = gc.mem_alloc()
            for value in values:
                light.brightness_u16 = value
            after = gc.mem_alloc()
            gc.enable()
            return after - before
        with leddrv.{light} as light:
            size = allocated(light)
            sleep_ms(12)
            mark(size)
    """)
    assert mark.value == 0 and mark.currents == approx(top_ma, rel=1e-3)
