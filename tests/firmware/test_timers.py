"""The last command wins on firmware, from machine.Timer and Pin.irq callbacks."""

import pytest
from pytest import approx

from tests.rig import FULL_MA

PINS = {
    "BD1601MUV": {"en": 2},
    "BD6581GU": {"rstb": 3, "pwmpow": 4, "pwmdrv": 6},
    "BD9206EFV": {"stby": 7, "en": 8},
    "BD81A44": {"en": 11, "pwm": 12},
}
OPTIONS = {
    "BD1601MUV": {"engine": "bitbang"},  # slow enough to be caught in mid-train
    "BD6581GU": {"frequency": 1000},
    "BD81A44": {"discharge_ms": 2},
}


@pytest.mark.parametrize("part", PINS)
def test_off_from_a_timer_while_the_light_starts(micropython, part):
    chip = micropython.attach(part, **PINS[part])
    marks = micropython.run(f"""
        import leddrv
        def switch_off(timer):
            if not light.is_on:  # too early: a collection has held the main program up
                timer.init(mode=timer.ONE_SHOT, period=500, tick_hz=1000000, callback=switch_off)
                return
            inside.append(starting)
            light.off()
        with leddrv.{part}(**{PINS[part] | OPTIONS.get(part, {})}) as light:
            for us in (700, 1200, 1700, 2200, 2700, 3400):
                light.on()
                light.off()  # so that the next start has all its waits
                inside, starting = [], True
                timer = machine.Timer(
                    mode=machine.Timer.ONE_SHOT, period=us, tick_hz=1000000, callback=switch_off
                )
                light.brightness = 0.9
                starting = False
                while not inside:
                    pass
                mark((inside[0], light.is_on, light.current_ma))
    """)
    assert [(*mark.value[1:], mark.state) for mark in marks] == [(False, 0, "off")] * 6
    assert sum(mark.value[0] for mark in marks) >= 3 and chip.violations == []


@pytest.mark.parametrize("part", PINS)
def test_a_timer_and_the_main_loop_lose_no_toggle(micropython, part):
    chip = micropython.attach(part, **PINS[part])
    (mark,) = micropython.run(f"""
        import leddrv
        left = 7
        def toggle(timer):
            global left
            if left:
                left -= 1
                light.toggle()
        with leddrv.{part}(**{PINS[part] | OPTIONS.get(part, {})}) as light:
            timer = machine.Timer(freq=370, callback=toggle)
            while left:
                light.toggle()
                light.toggle()
            timer.deinit()
            sleep_ms(16)  # for the model to see that the toggling was no PWM
            mark(light.is_on)
    """)
    assert mark.value and mark.current_ma == approx(FULL_MA[part]) and chip.violations == []


def test_off_from_a_pin_callback_while_the_light_starts(micropython):
    chip = micropython.attach("bd81a44", en=11, pwm=12)
    button = micropython.mcu.gpio[16]
    button.set_input_value(True)
    press = micropython.mcu.clock.create_alarm(lambda: button.set_input_value(False))
    began, ended = micropython.run(
        """
        import leddrv
        with leddrv.BD81A44(en=11, pwm=12) as light:
            button = machine.Pin(16, machine.Pin.IN, machine.Pin.PULL_UP)
            button.irq(lambda pin: light.off(), machine.Pin.IRQ_FALLING)
            mark()
            light.brightness = 0.001  # would hold the start duty for 160 ms
            mark(light.is_on)
            button.irq(None)
        """,
        on_mark=lambda index: index or press.schedule(20_000_000),
    )
    assert (ended.value, ended.state, chip.violations) == (False, "off", [])
    assert 20 < (ended.time_ns - began.time_ns) / 1e6 < 30


@pytest.mark.parametrize("part", PINS)
def test_brightness_u16_works_with_the_heap_locked(micropython, part):
    chip = micropython.attach(part, **PINS[part])
    (mark,) = micropython.run(f"""
        import leddrv, micropython
        def sweep(light):
            micropython.heap_lock()
            try:
                for level in (40000, 65534, 9000, 1, 65535):
                    light.brightness_u16 = level
            finally:
                micropython.heap_unlock()
        options = {{"start_ms": 3}} if {part == "BD81A44"} else {{}}
        with leddrv.{part}(brightness=0.5, **dict({PINS[part]}, **options)) as light:
            sweep(light)
            sleep_ms(16)
            mark(light.brightness_u16)
    """)
    assert (mark.value, mark.current_ma, chip.violations) == (65535, approx(FULL_MA[part]), [])
