"""What differs between boards, and deep sleep. tests/firmware/test_simulated.py has the Pico's."""

import re
import shutil
import sys
import time
from importlib.util import find_spec

import pytest

from leddrv.host.testing import simulate
from tests.firmware.test_life import snippet
from tests.host.simulate.running import HEADER, run  # noqa: F401

# ruff: noqa: F811

MP, CP = "pico_micropython", "pico_circuitpython"
ESP32_MP, ESP32_CP = "esp32_devkitc_micropython", "esp32_devkitc_circuitpython"
LIGHT = "light = BD81A44(**wiring.BD81A44, brightness=0.5); time.sleep(0.3)\n"
FADE = "BD81A44(**wiring.BD81A44).start_fade(1, 0.1, background=True)\n"
TIMER = "import machine; machine.Timer(%d, period=50, mode=0, callback=print)\n"
EDGE = "import alarm, board; alarm.pin.PinAlarm(board.%s, value=False, edge=True)"
WAKE = "import alarm; wake = alarm.time.TimeAlarm(monotonic_time=time.monotonic() + 60)\n"
GATHER = """
import asyncio
class Later:
    def __await__(self):
        yield
async def main():
    await asyncio.gather(Later())
asyncio.run(main())
"""


@pytest.mark.parametrize(
    "source, fails_on, cause, runs_on",
    [
        ("time.monotonic()", MP, "no attribute 'monotonic'", "pico"),
        ("from time import perf_counter", "pico", "cannot import name", None),
        ("import asyncio; asyncio.Queue()", "pico", "no attribute 'Queue'", None),
        ("time.localtime().tm_hour", MP, "no attribute 'tm_hour'", "pico"),
        (GATHER, MP, "coroutine expected", None),
        (FADE + TIMER % 3, ESP32_MP, "background=True takes Timer(3)", None),
        (TIMER % 3 + FADE, ESP32_MP, "background=True takes Timer(3)", None),
        ("import machine; machine.Timer(0, hard=True)", ESP32_MP, "hard Timers", None),
        ("import machine; machine.Pin(2, 1, hold=True)", MP, "extra keyword", ESP32_MP),
        (EDGE % "IO4", ESP32_CP, "Cannot wake on pin edge", None),
        (EDGE % "A0", "feather_nrf52840", "Cannot wake on pin edge", CP),
        ("import alarm", "pico2_circuitpython", "no module named 'alarm'", CP),
        ("import alarm", "pico2_w", "no module named 'alarm'", "pico_w"),
        ("import network, wifi", "pico", "no module named 'network'", "pico_w"),
        (
            "import board, busio; busio.I2C(board.SCL, board.SDA).scan()",
            "feather_m4_express",
            "requires lock",
            "raspberry_pi_4",
        ),
        ("import esp32", MP, "no module named 'esp32'", ESP32_MP),
        ("import ujson, uos", CP, "no module named 'ujson'", "pico"),
        ("import board; board.I2C()", "pico", "no attribute 'I2C'", "feather_m4_express"),
        ("from machine import *; PWM(Pin('LED'), 500)", "pico_w", "LED has no PWM", "pico"),
        ("import machine; machine.Pin('WL_GPIO0')", "pico", "invalid pin", "pico2_w_micropython"),
        (
            "import board, pwmio; pwmio.PWMOut(board.D12).duty_cycle = 65535 / 2",
            "feather_m4_express",
            "can't convert float to int",
            "raspberry_pi_4",
        ),
    ],
)
def test_it_fails_on_one_board_and_runs_on_another(run, source, fails_on, cause, runs_on):
    assert cause in run(source, fails_on).cause
    assert run(source, runs_on).error is None


def test_the_other_timers_of_an_esp32_are_the_scripts(run):
    assert run(FADE + TIMER % 2, ESP32_MP).error is None
    assert run(TIMER % 3, ESP32_MP).error is None


def test_a_script_that_imports_machine_gets_micropythons_time_tuple(run):
    source = "import machine; now = time.localtime(); print(len(now), now.tm_hour == now[3])"
    assert run(source, None).lines == ["8 True"]
    assert run("import machine; time.strftime('%H', time.localtime())", None).error is None


def test_a_library_still_gets_the_time_of_a_full_python(run, monkeypatch):
    monkeypatch.delitem(sys.modules, "logging")  # so that it is imported with the virtual clock
    source = "import logging; print(logging.Formatter().formatTime(logging.makeLogRecord({})))"
    assert run(source, MP).error is None


@pytest.mark.parametrize(
    "board, source",
    [
        ("pico_w_micropython", "from machine import Pin; Pin('LED', Pin.OUT).on()"),
        (
            "pico_w",
            "import board, digitalio; digitalio.DigitalInOut(board.LED).switch_to_output(1)",
        ),
    ],
)
def test_a_pico_w_has_its_led(run, board, source):
    result = run(source, board)
    assert result.error is None and result.bench.level("LED") == 1


@pytest.mark.parametrize(
    "board, printed",
    [
        (MP, "micropython rp2 True False"),
        (ESP32_CP, "circuitpython Espressif False False"),
        ("pico2_circuitpython", "circuitpython RP2350 False False"),
        ("raspberry_pi_4", f"cpython {sys.platform} False True"),
    ],
)
def test_sys_is_the_boards(run, board, printed):
    source = """
        import os.path, sys
        from os.path import join
        from sys import platform
        same = sys.implementation is sys.modules["sys"].implementation
        print(sys.implementation.name, platform, hasattr(os, "ilistdir"), same)
    """
    assert run(source, board).lines == [printed]


def test_micropythons_own_functions_in_sys_and_os(run, tmp_path):
    (tmp_path / "data/fonts").mkdir(parents=True)
    source = f"""
        import sys, uos
        sys.print_exception(OSError(110))
        print([entry[:2] for entry in uos.ilistdir({str(tmp_path / "data")!r})], uos.uname()[0])
    """
    assert run(source, MP).lines == ["OSError: 110", f"[('fonts', {0x4000})] rp2"]


def test_getenv_reads_the_settings_beside_the_script(run, tmp_path, monkeypatch):
    monkeypatch.setenv("OUTER", "pc")
    settings = '# LEVEL = 1\nLEVEL = 40 # percent\nSSID="a#\\"b" # home\n[table]\nINNER = 1'
    (tmp_path / "settings.toml").write_text(settings)
    source = "import os; print([os.getenv(key, 0) for key in 'LEVEL SSID INNER OUTER'.split()])"
    assert run(source, CP).lines == [str(["40", 'a#"b', 0, "pc"])]


@pytest.mark.parametrize("in_lib", [False, True])
def test_a_library_that_asks_for_the_runtime_imports(run, tmp_path, monkeypatch, in_lib):
    (tmp_path / "lib").mkdir()
    for name in ("adafruit_requests", "adafruit_connection_manager"):
        monkeypatch.delitem(sys.modules, name, raising=False)
        if in_lib:
            shutil.copy(find_spec(name).origin, tmp_path / "lib")
    source = "import adafruit_requests as r\ndef f(a: Unknown): pass\n"
    result = run(source + "print(r.sys.implementation.name)", "pico_w_circuitpython")
    assert (result.error, result.lines) == (None, ["circuitpython" if in_lib else "cpython"])


@pytest.fixture
def far_from_greenwich():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    "board, setting, hour",
    [
        (MP, "machine.RTC().datetime((2025, 5, 31, 5, 23, 59, 59, 0))", "datetime()[4]"),
        (ESP32_MP, "machine.RTC().init((2025, 5, 31, 23, 59, 59, 0, 0))", "datetime()[4]"),
        (CP, "rtc.RTC().datetime = (2025, 5, 31, 23, 59, 59, 0, -1, -1)", "datetime.tm_hour"),
    ],
)
def test_the_rtc_sets_the_time(run, far_from_greenwich, board, setting, hour):
    name = setting.partition(".")[0]
    source = f"""
        import {name}
        time.sleep(0.7); {setting}; time.sleep(1)
        print(time.localtime()[:7], {name}.RTC().{hour}, time.time(), time.mktime(time.localtime()))
    """
    result, midnight = run(source, board), 20240 * 86400  # days from 1970 to June 2025
    assert result.lines == [f"(2025, 6, 1, 0, 0, 0, 6) 0 {midnight} {midnight}"]
    assert result.stand_ins == []


@pytest.mark.parametrize("board", [MP, None])
def test_the_clock_starts_at_the_pcs_time_of_day(run, far_from_greenwich, board):
    source = """
        import machine
        machine.RTC().datetime(machine.SPI(0).date())  # a stand-in knows no better
        print(*time.localtime()[:6])
    """
    before = time.localtime()[:6]
    assert before <= tuple(map(int, run(source, board).lines[0].split())) <= time.localtime()[:6]


def test_a_signal_reads_and_drives_its_pin(run):
    source = """
        from machine import Pin, Signal
        button = Signal(Pin(16, Pin.IN, Pin.PULL_UP), invert=True)
        led = Signal(20, Pin.OUT, value=0, invert=True)
        print(button.value(), led(), Pin(20).value())
        while not button(): time.sleep_ms(10)
        led.on()
        print(button.value(), led(), Pin(20).value())
    """
    result = run(source, MP, presses=[(16, 0.995, 2)])
    assert (result.lines, result.ms, result.stand_ins) == (["0 0 1", "1 1 0"], [0, 1000], [])


def test_the_model_sees_a_signal_that_a_driver_was_given(run):
    source = "from machine import *; en = Signal(11, Pin.OUT, invert=%s)\n"
    source += "BD81A44(en=en, pwm=12, brightness=1); time.sleep(0.3)"
    assert [run(source % invert, MP).chip.current_ma > 0 for invert in (0, 1)] == [True, False]


def test_the_temperature_channel_reads_room_temperature(run):
    volts = float(run("import machine; print(machine.ADC(4).read_u16() * 3.3 / 65535)").lines[0])
    assert 27 - (volts - 0.706) / 0.001721 == pytest.approx(27, abs=1)  # the RP2040 datasheet's


@pytest.fixture
def sleep(tmp_path):
    def sleep(board, source):
        (tmp_path / "main.py").write_text(f"{HEADER}ms = 60_000\n{source}\nprint('awake')")
        result = simulate(tmp_path / "main.py", wiring=board)
        assert result.ended and result.printed == [] and result.current_ma(at=0.25) > 0
        return result

    return sleep


DIMMED = LIGHT + "dimmer = Dimmer(light, store=bytearray(64))\n"
OWN_PIN = "import board, digitalio, leddrv\n" + snippet("enable = ") + "time.sleep(0.3)\n"


@pytest.mark.parametrize(
    "board, source",
    [
        (MP, "import machine\n" + DIMMED + snippet("deepsleep")),
        (ESP32_MP, "import machine\n" + DIMMED + snippet("deepsleep")),
        (
            ESP32_MP,
            "import esp32, machine\n" + snippet("hold=False") + LIGHT + snippet("hold=True"),
        ),
        (ESP32_CP, OWN_PIN + WAKE + snippet("preserve_dios")),
        (CP, DIMMED + WAKE + re.sub(".*# on CircuitPython: ", "", snippet("deepsleep"))),
        (CP, LIGHT + WAKE + "with light: alarm.exit_and_deep_sleep_until_alarms(wake)"),
    ],
    ids=["rp2", "esp32", "hold", "preserve_dios", "alarm", "with"],
)
def test_the_manuals_deep_sleep_ends_the_run_in_the_dark(sleep, board, source):
    result = sleep(board, source)
    assert (result.chip.current_ma, result.warnings, result.violations) == (0, [], [])


@pytest.mark.parametrize(
    "board, source, stays_lit",
    [
        (MP, "machine.deepsleep(ms)", True),
        (MP, "machine.deepsleep(100)", False),
        (ESP32_MP, "machine.deepsleep(ms)", False),
        (ESP32_MP, "machine.Pin(wiring.BD1601MUV['en'], hold=True); machine.deepsleep()", True),
        ("pico", WAKE + "alarm.exit_and_deep_sleep_until_alarms(wake)", False),
    ],
)
def test_a_light_left_on_in_deep_sleep_is_a_warning(sleep, board, source, stays_lit):
    start = "import machine; BD1601MUV(**wiring.BD1601MUV, brightness=1); time.sleep(0.3)\n"
    result = sleep(board, start + source)
    assert result.warnings == ["deep sleep began with BD1601MUV still on: go dark first"]
    assert (result.chip.current_ma > 0) == stays_lit


def test_deep_sleep_from_a_callback_or_a_task_ends_the_run_too(sleep):
    callback = "import machine; machine.Timer(period=9, callback=lambda _: machine.deepsleep())\n"
    assert sleep(MP, LIGHT + "light.off()\n" + callback + "time.sleep(1)").warnings == []
    task = """import asyncio
async def nap(): alarm.exit_and_deep_sleep_until_alarms(wake)
async def main(): await asyncio.gather(nap())
asyncio.run(main())"""
    assert "still on" in sleep(CP, LIGHT + WAKE + task).warnings[0]


@pytest.mark.parametrize("call", ["wake_on_ext0(pin, 0)", "wake_on_ext1([pin], 0)"])
def test_an_esp32s_wake_pin_ends_a_light_sleep(run, call):
    source = f"import esp32, machine; pin = machine.Pin(4, 0); esp32.{call}\n"
    result = run(source + "machine.lightsleep(2000); print()", ESP32_MP, presses=[(4, 1, 1.1)])
    assert result.ms == [1000]


def test_a_pin_that_is_still_held_gives_no_verdict(run):
    source = "import machine; machine.Pin(wiring.BD81A44['en'], 1, value=0, hold=True)\n" + LIGHT
    assert "release it with hold=False" in run(source, ESP32_MP).cause


def test_only_an_esp32_preserves_pins(run):
    source = "import board, digitalio; pin = digitalio.DigitalInOut(board.GP2)\n" + WAKE
    source += "alarm.exit_and_deep_sleep_until_alarms(wake, preserve_dios=[pin])"
    assert run(source, CP).cause.startswith("NotImplementedError")
