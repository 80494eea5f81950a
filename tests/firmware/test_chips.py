"""Each chip on every port's firmware, with the edges on its pins judged by its model."""

import pytest
from pytest import approx

from tests.firmware.pins import connect, edges_of
from tests.rig import FULL_MA, PARTS


def test_bd1601muv_bit_banged(board):
    chip, pins = connect(board, "BD1601MUV")
    steps = [1, 64, 63, 3, 2, 0, 33]
    marks = board.run(f"""
        from leddrv import BD1601MUV
        with BD1601MUV(engine="bitbang", **{pins}) as light:
            for step in {steps}:
                light.step = step
                mark(light.step)
    """)
    assert [mark.step for mark in marks] == [mark.value for mark in marks] == steps
    assert chip.state == "off" and chip.violations == []


def test_no_good_train_is_thrown_away(board):
    """The pauses differ, so that the trains meet the system's tick at many different moments."""
    chip, pins = connect(board, "BD1601MUV")
    rounds = 60 if board.port == "stm32" else 8  # there, the tick can set the clock back
    marks = board.run(f"""
        import gc
        from leddrv import BD1601MUV
        with BD1601MUV(engine="bitbang", **{pins}) as light:
            for round_ in range({rounds}):
                gc.collect()
                for _ in range(7 * round_):
                    pass
                light.step = 64
                mark()
                light.step = 0
    """)
    assert [mark.step for mark in marks] == [64] * rounds and chip.violations == []
    assert len(edges_of(board, pins["en"])) == 2 * 64 * rounds


def sweep(board, chip, construct, duties, settle_ms):
    """Go through the duties, a restart and deinit(). Return the currents that the chip gave."""
    marks = board.run(f"""
        import leddrv
        with leddrv.{construct} as light:
            sleep_ms({settle_ms})
            mark(light.current_ma)
            for duty in {duties}:
                light.duty = duty
                sleep_ms({settle_ms})
                mark(light.current_ma)
            light.restart()
            sleep_ms({settle_ms})
            mark(light.current_ma)
            print(light.frequency)
    """)
    # nrf rounds a pulse down to a whole period of its 16 MHz clock.
    slack_ma = FULL_MA[chip.PART] * float(board.output.split()[-1]) / 16e6 * (board.port == "nrf")
    promised = approx([mark.value for mark in marks], rel=5e-3, abs=slack_ma)
    assert [mark.current_ma for mark in marks] == promised
    assert not any(ma for time, ma, _ in chip.levels if time * 1e9 < marks[0].time_ns)
    assert chip.state == "off" and chip.violations == []
    return [mark.current_ma for mark in marks[1:-1]]


@pytest.mark.parametrize("dimming", ["driver", "power"])
def test_bd6581gu(board, dimming):
    chip, pins = connect(board, "BD6581GU", "failsel")
    options = f"dimming={dimming!r}, latch_faults={dimming == 'power'}, frequency=1000"
    construct = f"BD6581GU({options}, **{pins})"
    currents = sweep(board, chip, construct, [0.5, 1e-6, 0.97, 1, 0, 0.25], 6)
    assert currents == approx([10, 1, 19, 20, 0, 5], rel=0.02)  # 50 us is 5 %


def test_bd6581gu_leaves_full_brightness_with_no_short_low(board):
    chip, pins = connect(board, "BD6581GU")
    currents = sweep(board, chip, f"BD6581GU(frequency=1000, **{pins})", [1, 0.5, 1, 0.95], 6)
    assert currents == approx([20, 10, 20, 19], rel=0.02)


def test_bd6581gu_keeps_half_duty_at_10_khz(pico):
    chip = pico.attach("bd6581gu", rstb=3, pwmdrv=6)
    currents = sweep(pico, chip, "BD6581GU(rstb=3, pwmdrv=6, frequency=10000)", [0.1, 0.8], 2)
    assert currents == approx([10, 20])


def test_bd9206efv(board):
    chip, pins = connect(board, "BD9206EFV")
    currents = sweep(board, chip, f"BD9206EFV(**{pins})", [1e-6, 0.5, 0.9994, 1, 0, 0.25], 6)
    # The shortest pulse is 3.2 us. Ports other than rp2 may add two steps of their counters.
    assert currents[0] == approx(0.064, rel=0.02 if board.port == "rp2" else 0.1)
    assert currents[1:] == approx([10, 19.984, 20, 0, 5], rel=0.02)


def test_bd81a44(board):
    chip, pins = connect(board, "BD81A44", "leden1", "leden2", discharge_ms=10)
    construct = f"BD81A44(channels=3, frequency=20000, **{pins})"
    currents = sweep(board, chip, construct, [1e-6, 0.5, 1, 0, 0.25], 2)
    assert 1 <= currents[0] <= (1.001 if board.port == "rp2" else 1.2)  # 1 us is 2 %
    assert currents[1:] == approx([25, 50, 0, 12.5], rel=1e-3)


def test_bd81a44_starts_safely_at_its_dimmest_at_100_hz(board):
    chip, pins = connect(board, "BD81A44")
    (mark,) = board.run(f"""
        from leddrv import BD81A44
        with BD81A44(frequency=100, brightness=1e-6, **{pins}) as light:
            sleep_ms(35)
            mark()
    """)
    ratio = 9000 if board.port == "rp2" else 4000
    assert 50 / 10_000 <= mark.current_ma <= 50 / ratio
    assert chip.violations == []


def test_bd81a44_sync_and_flags(board):
    chip, pins = connect(board, "BD81A44", "sync", "fail1", "fail2")
    marks = board.run(
        f"""
        from leddrv import BD81A44
        with BD81A44(brightness=0.5, **{pins}) as light:
            for _ in range(2):
                sleep_ms(6)
                mark(light.faults)
        """,
        on_mark=lambda index: chip.inject("led_open"),
    )
    assert [mark.value for mark in marks] == [(), ("FAIL1", "FAIL2")]
    assert len(edges_of(board, pins["sync"])) > 2 * 300 * 10
    assert chip.violations == []


@pytest.mark.parametrize("part", PARTS)
def test_deinit_at_full_brightness_leaves_every_pin_low_and_free(board, part):
    chip, pins = connect(board, part)
    marks = board.run(f"""
        import leddrv
        for _ in range(2):
            light = leddrv.{part}(brightness=1, **{pins})
            sleep_ms(16)
            mark()
            light.deinit()
            sleep_ms(2)
            mark()
    """)
    assert [mark.current_ma for mark in marks] == approx([FULL_MA[part], 0] * 2)
    assert [chip.input(name) for name in pins] == [0] * len(pins) and chip.violations == []


def test_every_form_of_pin(pico):
    chip = pico.attach("bd9206efv", stby=7, en=8)
    made = {
        "micropython": """
        from machine import PWM, Pin
        forms = [lambda: (Pin(7), Pin(8)), lambda: (Pin(7, Pin.OUT), PWM(Pin(8)))]
        forms.append(lambda: ("GPIO7", "GPIO8"))
        """,
        "circuitpython": """
        import pwmio
        forms = [lambda: (board.GP7, board.GP8), lambda: ("GP7", "GP8")]
        forms.append(lambda: (digitalio.DigitalInOut(board.GP7), pwmio.PWMOut(board.GP8)))
        """,
    }
    marks = pico.run(f"""{made[pico.runtime]}
        from leddrv import BD9206EFV
        for form in forms:
            stby, en = form()
            with BD9206EFV(stby=stby, en=en) as light:
                light.duty = 0.5
                sleep_ms(10)
                mark()
        if hasattr(en, "duty_cycle"):
            assert en.duty_cycle == 0 and not stby.value  # still the user's to use
            en.deinit()
            stby.deinit()
    """)
    assert [mark.current_ma for mark in marks] == approx([10] * 3, rel=1e-3)
    assert chip.state == "off" and chip.violations == []


def test_an_unknown_pin_is_named_before_any_pin_moves(pico):
    (mark,) = pico.run("""
        from leddrv import BD81A44
        try:
            BD81A44(en=11, pwm="GP99", shdeten=13, shdeten_level=1)
        except ValueError as error:
            mark(str(error))
    """)
    assert mark.value == "pwm: this board has no pin 'GP99'" and len(pico.edges) == 1
