"""Inverted pins on official firmware. A pin that nothing drives is pulled up, which is dark."""

import pytest
from pytest import approx

ENABLE, PWM, SYNC, FLAG = 19, 18, 26, 27


@pytest.fixture
def board(pico):
    """MicroPython keeps a pin's level, and the boards serve other tests too."""

    def release():
        if pico.runtime == "micropython":
            pins = (ENABLE, PWM, SYNC, FLAG)
            pico.run(f"for gpio in {pins}: machine.Pin(gpio, machine.Pin.IN)")

    release()
    yield pico
    release()


def rises(board, gpio):
    return [time for time, pin, level in board.edges if pin == gpio and level]


@pytest.mark.parametrize("engine", ["bitbang", "pio"])
def test_pulses(board, engine):
    chip = board.attach("bd1601muv", en=ENABLE, invert=["en"])
    opened, *marks = board.run(f"""
        from leddrv import BD1601MUV
        with BD1601MUV(en={ENABLE}, engine={engine!r}, invert="en") as light:
            mark()
            for step in (1, 64, 3, 0, 9):
                light.step = step
                mark()
            light.restart()
            mark()
        sleep_ms(2)
    """)
    assert [mark.step for mark in marks] == [1, 64, 3, 0, 9, 9]
    assert rises(board, ENABLE)[0] > opened.time_ns
    assert chip.state == "off" and chip.violations == []


def test_pwm_with_no_enable_pin_to_hide_behind(board):
    chip = board.attach("bd9206efv", en=PWM, invert=["en"])
    opened, *marks = board.run(f"""
        from leddrv import BD9206EFV
        with BD9206EFV(en={PWM}, invert="en") as light:
            sleep_ms(2)
            mark()
            for duty in (0.25, 1e-6, 0.9994, 0, 1):
                light.duty = duty
                sleep_ms(7)
                mark()
        sleep_ms(2)
    """)
    # At 1 kHz, the least on time of 3.2 us is 0.064 mA, and the least off time takes 0.016 mA.
    assert [mark.current_ma for mark in marks] == approx([5, 0.064, 19.984, 0, 20], rel=0.02)
    early = [time for time, gpio, _ in board.edges if gpio == PWM and time < opened.time_ns]
    # The emulator leaves a slice low until its first wrap. Nothing may come on top of that.
    assert early == [] or (len(early) == 2 and early[1] - early[0] < 1.02e6)
    assert chip.current_ma == 0 and chip.violations == []


def test_enable_pwm_sync_and_flag(board):
    pins = {"en": ENABLE, "pwm": PWM, "sync": SYNC, "fail1": FLAG}
    chip = board.attach("bd81a44", {"start_ms": 6}, invert=pins, **pins)
    opened, lit, faulty = board.run(
        f"""
        from leddrv import BD81A44
        with BD81A44(**{pins}, invert={tuple(pins)}, start_ms=6, discharge_ms=0) as light:
            mark()
            light.duty = 0.25
            sleep_ms(5)
            mark(light.faults)
            sleep_ms(2)
            mark(light.faults)
        """,
        on_mark=lambda index: index == 1 and chip.inject("overvoltage"),
    )
    assert (lit.current_ma, lit.value, faulty.value) == (approx(12.5, rel=0.01), (), ("FAIL1",))
    assert rises(board, ENABLE)[0] > opened.time_ns
    assert chip.state == "off" and chip.violations == []
