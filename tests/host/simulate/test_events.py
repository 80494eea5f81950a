"""Timers, interrupts, sleep and the watchdog."""

import pytest
from pytest import approx

from tests.host.simulate.running import run  # noqa: F401
from tests.test_examples import ROOT

# ruff: noqa: F811


def ma_at(chip, seconds):
    return [ma for time, ma, _ in chip.levels if time <= seconds][-1]


def test_timers_run_on_after_the_last_line_until_none_is_left(run):
    result = run("""
        from machine import Timer
        often = Timer(freq=4, callback=lambda timer: print(timer is often))
        Timer(-1).init(mode=Timer.ONE_SHOT, period=800, callback=lambda _: often.deinit())
    """)
    assert (result.ms, result.lines) == ([250, 500, 750], ["True"] * 3)
    assert (result.error, result.stopped, result.bench.now) == (None, False, 0.8)


def test_callbacks_do_not_nest_and_a_hard_one_interrupts(run):
    result = run("""
        from machine import Timer
        import micropython
        def slow(_):
            micropython.schedule(print, "scheduled")
            time.sleep_ms(50)
            print("slow")
        Timer(mode=0, period=10, callback=slow)
        Timer(mode=0, period=20, callback=lambda _: print("soft"))
        Timer(mode=0, period=30, callback=lambda _: print("hard"), hard=True)
    """)
    assert result.lines == ["hard", "slow", "scheduled", "soft"] and result.ms == [30, 60, 60, 60]


def test_disable_irq_holds_callbacks_and_the_queue_has_eight_places(run):
    result = run("""
        import machine, micropython
        state = machine.disable_irq()
        try:
            for n in range(9):
                micropython.schedule(print, n)
        except RuntimeError as error:
            print(error)
        machine.enable_irq(state)
    """)
    assert result.lines == ["schedule queue full", *"01234567"]


def test_a_slow_callback_does_not_starve_the_program(run):
    result = run("""
        from machine import Timer
        timer = Timer(period=1, callback=lambda _: time.sleep_ms(5))
        time.sleep_ms(100)
        timer.deinit()
        print("on")
    """)
    assert result.lines == ["on"] and "interrupt was lost" in result.warnings[0]


def test_a_busy_loop_sees_a_callback_and_a_busy_callback_is_stopped(run):
    source = """
        from machine import Timer
        def main():
            done = False
            def finish(_):
                nonlocal done
                done = True
            Timer(mode=0, period=20, callback=finish)
            while not done:
                pass
            print("done")
        def hang(_):
            while True:
                pass
        main()
        Timer(period=10, callback=hang)
        while True:
            pass
    """
    result = run(source, seconds=0.1)
    assert result.ms == [20] and result.stopped


def test_an_exception_in_a_callback_is_reported_and_the_program_goes_on(run):
    result = run("""
        from machine import Timer
        Timer(mode=0, period=10, callback=lambda _: 1 / 0)
        time.sleep(1)
        print("on")
    """)
    assert "a callback failed at 0.010000 s" in result.error and 'main.py", line 3' in result.error
    assert result.cause.startswith("ZeroDivisionError") and result.lines == ["on"]


@pytest.mark.parametrize(
    "pull, trigger, ms",
    [
        ("UP", ", Pin.IRQ_FALLING", [1000]),
        ("UP", ", trigger=Pin.IRQ_RISING", [1200]),
        ("DOWN", ", Pin.IRQ_RISING", [1000]),
        ("UP", "", [1000, 1200]),
    ],
)
def test_a_press_gives_edges(run, pull, trigger, ms):
    source = f"""
        from machine import Pin
        Pin(16, Pin.IN, Pin.PULL_{pull}).irq(lambda pin: print(pin is Pin("GP16")){trigger})
    """
    result = run(source, presses=[("GP16", 1, 1.2)])
    assert result.ms == ms and set(result.lines) == {"True"}
    assert result.bench.was_read("GP16") and not result.bench.was_read("GP17")


def test_a_chips_flag_gives_an_edge(run):
    source = """
        from machine import Pin
        light = BD81A44(**wiring.BD81A44, brightness=1)
        time.sleep(0.5)
        Pin(15).irq(lambda _: print(light.faults), Pin.IRQ_FALLING)
    """
    result = run(source, faults=[("led_short", 1, None)], seconds=1.5)
    assert result.lines == ["('FAIL2',)"]
    assert result.ms == [approx(1000 + 32770 / 300, abs=1)]  # counts of the 300 kHz oscillator


def test_a_hard_handler_that_drives_a_light_is_a_warning(run):
    source = """
        from machine import Pin
        import micropython
        light = BD9206EFV(**wiring.BD9206EFV)
        Pin(16, Pin.IN).irq(lambda _: %s, Pin.IRQ_FALLING, hard=True)
    """
    direct = run(source % "light.on()", presses=[(16, 1, 2)])
    proper = run(source % "micropython.schedule(BD9206EFV.on, light)", presses=[(16, 1, 2)])
    assert "micropython.schedule" in direct.warnings[0]
    assert proper.warnings == [] and proper.chip.state == "on"


def test_an_interrupt_wakes_a_task(run):
    source = """
        import asyncio
        from machine import Pin
        flag = asyncio.ThreadSafeFlag()
        Pin(16, Pin.IN).irq(lambda _: flag.set(), Pin.IRQ_FALLING)
        async def main():
            while True:
                await flag.wait()
                print("pressed")
        asyncio.run(main())
    """
    assert run(source, presses=[(16, 1, 1.1), (16, 2, 2.1)]).ms == [1000, 2000]


def test_keypad_scans_and_debounces(run):
    source = """
        import board, keypad
        keys = keypad.Keys([board.GP17, board.GP16], value_when_pressed=False, debounce_threshold=2)
        time.sleep(2)
        while event := keys.events.get():
            print(event.key_number, event.pressed, event.timestamp)
    """
    result = run(source, "pico_circuitpython", presses=[(17, 0.5, 0.51), (16, 1, 1.5)])
    # Scans are 20/1024 s apart. The 53rd and the 78th are the second ones after each change.
    assert result.lines == ["1 True 1035", "1 False 1523"] and result.bench.was_read(16)


@pytest.mark.parametrize("phase_us, level, ma", [(200, "high", 20), (700, "low", 0)])
def test_light_sleep_stops_pwm_where_it_is(run, phase_us, level, ma):
    result = run(f"""
        import machine
        machine.Pin(7, machine.Pin.OUT, value=1)
        time.sleep_ms(10)
        machine.PWM(machine.Pin(8), freq=1000, duty_u16=32768)
        time.sleep_us(100_000 + {phase_us})
        machine.lightsleep(1000)
        time.sleep(1)
    """)
    assert [ma_at(result.chip, s) for s in (0.1, 0.6, 2)] == approx([10, ma, 10], abs=0.01)
    assert result.warnings == [f"light sleep stopped the PWM on GP8 {level}: go dark first"]


def test_going_dark_first_is_clean_and_a_press_ends_the_sleep(run):
    source = """
        import machine
        light = BD81A44(**wiring.BD81A44, brightness=0.5)
        machine.Pin(16, machine.Pin.IN).irq(lambda _: print("irq"), machine.Pin.IRQ_FALLING)
        time.sleep(0.5)
        light.off()
        machine.lightsleep()
        print("awake")
        light.on()
    """
    result = run(source, presses=[(16, 2, 2.1)])
    assert (result.lines, result.ms) == (["irq", "awake"], [2000, 2000])
    assert (result.warnings, result.chip.violations, result.chip.state) == ([], [], "on")


@pytest.mark.parametrize(
    "irq, ms", [("print, Pin.IRQ_FALLING", 2000), ("trigger=Pin.WAKE_LOW, wake=SLEEP", 1000)]
)
def test_only_a_wake_pin_ends_an_esp32s_sleep(run, irq, ms):
    source = f"from machine import *\nPin(0, Pin.IN).irq({irq})\nlightsleep(2000)\nprint()"
    assert run(source, "esp32_devkitc", presses=[(0, 1, 1.1)]).ms[-1] == ms


def test_circuitpythons_light_sleep_returns_what_woke_it(run):
    source = """
        import alarm, board
        from alarm.pin import PinAlarm
        for _ in range(2):
            timed = alarm.time.TimeAlarm(monotonic_time=time.monotonic() + 1)
            button = PinAlarm(board.GP16, value=False, edge=True, pull=True)
            print(alarm.light_sleep_until_alarms(timed, button) is button)
    """
    result = run(source, presses=[(16, 0.3, 0.4)])
    assert (result.lines, result.ms) == (["True", "False"], [300, 1300])


@pytest.mark.parametrize(
    "start",
    [
        "import machine; dog = machine.WDT(timeout=500)",
        "import watchdog; from microcontroller import watchdog as dog; "
        "dog.timeout = 0.5; dog.mode = watchdog.WatchDogMode.RESET",
    ],
)
def test_an_unfed_watchdog_is_a_reset(run, start):
    source = f"{start}\nwhile True:\n    time.sleep(0.4)\n    if time.monotonic() < %d: dog.feed()"
    assert run(source % 9).error is None
    error = run(source % 1).error
    assert "reset the board at 1.300000 s" in error and "line 4" in error


@pytest.mark.parametrize("read", ["machine.ADC(0).read_u16()", "analogio.AnalogIn(board.A0).value"])
def test_an_analog_input_follows_its_points(run, read):
    source = f"""
        import machine, analogio, board
        for _ in range(4):
            print({read})
            machine.Pin(26, machine.Pin.IN)
            time.sleep(0.75)
    """
    result = run(source, analog={"GP26": [(1, 0), (2, 1)]})
    assert result.lines == ["0", "0", "32776", "65535"] and result.bench.was_read(26)
    assert result.warnings == [] and "half scale" in run(source).warnings[0]


def test_the_esp32s_attenuation_and_width(run):
    source = """
        from machine import ADC, Pin
        adc = ADC(Pin(34), atten=ADC.ATTN_11DB)
        print(adc.read(), adc.read_uv())
        adc.width(ADC.WIDTH_10BIT)
        print(adc.read())
        adc.atten(ADC.ATTN_0DB)
        print(adc.read())
    """
    result = run(source, "esp32_devkitc", analog={34: [(0, 0.5)]})
    assert result.lines == ["2048 1225000", "512", "1023"]


@pytest.mark.parametrize(
    "board, first, works",
    [
        ("pico", "", True),
        ("raspberry_pi_4", "import board", True),
        ("pico", "import board", False),
        ("pico_circuitpython", "", False),
    ],
)
def test_background_effects_need_a_timer_or_a_thread(run, board, first, works):
    fade = "BD9206EFV(**wiring.BD9206EFV).start_fade(1, 1, background=True)"
    result = run(f"{first}\n{fade}\ntime.sleep(2)", board)
    if works:
        assert result.error is None and 0 < ma_at(result.chip, 0.5) < ma_at(result.chip, 1.1) == 20
    else:
        assert "update() or asyncio" in result.cause


def test_an_error_in_a_background_effect_is_reported(run):
    result = run("""
        levels = iter([0.5] * 5)
        BD9206EFV(**wiring.BD9206EFV).start_follow(lambda: next(levels), background=True)
    """)
    assert result.cause == "StopIteration" and "line 3" in result.error


EXAMPLES = [
    (path.name, f"pico_{runtime}")
    for path in sorted((ROOT / "examples").glob("[!t]*.py"))
    for runtime in ("micropython", "circuitpython")
    if "import wiring" in path.read_text()
    and path.name != "selftest.py"  # it runs with no chip
    and (runtime == "micropython" or "For MicroPython" not in path.read_text())
    and (runtime == "circuitpython" or "For CircuitPython" not in path.read_text())
]


@pytest.mark.parametrize("name, board", EXAMPLES)
def test_every_example_for_a_board_lights_its_chip(run, name, board):
    source = (ROOT / "examples" / name).read_text()
    result = run(source, board, presses=[(16, 0.5, 0.6)])
    assert result.error is None and result.chip.violations == []
    assert any(ma for _, ma, _ in result.chip.levels)
