"""Whatever cannot move the light is stood in for, so that an ordinary program runs."""

import select
import socket
import sys
from pathlib import Path

import pytest

from leddrv.host.cli import main
from leddrv.host.testing import SimulationError
from tests.host.simulate.running import run  # noqa: F401

# ruff: noqa: F811

EXAMPLES = Path(__file__).parents[3] / "examples"
SETUP = """\
import asyncio, framebuf, machine, struct, typing; from machine import *
spi, uart, i2c = SPI(0), UART(0), I2C(0); reading = uart.any()
"""


@pytest.mark.parametrize(
    "source, printed",
    [
        ("print(reading * 1.8 + 32, 5 / reading, -reading, round(reading, 1))", "32.0 0 0 0"),
        ("print(f'{reading:.1f} {reading:>2s}', '%02d' % reading, 'a' + reading)", "0.0  0 00 a"),
        ("print(reading > 0, reading == 0, bool(reading), bool(spi))", "False True False True"),
        (
            "x, y, z = uart.axes; print(z, list(uart.axes), len(uart), b'OK' in uart)",
            "0 [] 0 False",
        ),
        ("print(uart.stats()[3], '%d:%d' % uart.stats()[4:6])", "0 0:0"),
        ("print(struct.unpack('h', spi.read(2)), i2c.readfrom_mem(0x48, 0, 1))", "(0,) b'\\x00'"),
        ("print(i2c.writevto(0x68, [b'k', 'ab']), Pin.board.GP16 is Pin(16))", "3 True"),
        ("with spi as bus: print(bus is spi, bus.try_lock())", "True True"),
        (
            "print(isinstance(spi, SPI), isinstance(uart, SPI), isinstance(0, SPI))",
            "True False False",
        ),
        (
            "def f(a: SPI | None, b: typing.Optional[framebuf.MONO_VLSB] | None): pass\nprint(1)",
            "1",
        ),
        ("uart.mode = 5; print(uart.mode, SPI(0, width=7).width)", "5 7"),
        ("print(uart.read(), uart.readline(), uart.readinto(bytearray(1)))", "None None None"),
        ("import keypad; print(keypad.KeyMatrix((), ()).events.get())", "None"),
        ("print(SPI.MSB == SPI.MSB, SPI.MSB == SPI.LSB, reading >= SPI.MSB)", "True False False"),
        ("import neopixel; p = neopixel.NeoPixel(Pin(22), 8); print(p.n, 9 % len(p))", "8 1"),
        ("import displayio; print(len(displayio.Palette(color_count=3)))", "3"),
        ("async def f():\n async with uart: print(await uart.drain())\nasyncio.run(f())", "0"),
        ("print(round(27 - (ADC(4).read_u16() * 3.3 / 65535 - 0.706) / 0.001721))", "27"),
        ("b = bytearray(2); ptr16(b)[0] = const(0x10201); print(list(b))", "[1, 2]"),
        ("print(hasattr(machine, 'freq'), hasattr(machine, 'nothing'))", "True False"),
        ("import neopixel, queue, urllib.parse, threading, packaging; print(1)", "1"),
        (
            "import microcontroller as m; print(m.cpu.reset_reason == m.ResetReason.WATCHDOG)",
            "False",
        ),
        ("import board; print(board.board_id)", "raspberry_pi_pico"),
        ("bus = SoftI2C(scl=21, sda=22); bus.start(); print(bus.write(b'x'))", "0"),
        ("import os; print(os.mount(os.VfsFat(spi), '/sd'))", "0"),
        ("import argparse; print(argparse.ArgumentParser().parse_args())", "Namespace()"),
    ],
)
def test_what_programs_do_with_a_stand_in(run, source, printed):
    result = run(SETUP + source)
    assert (result.error, result.lines) == (None, [printed])


def test_an_esp32_may_ask_why_it_woke_and_sleep_until_a_touch(run):
    woke = "import machine; print(machine.wake_reason() == machine.EXT0_WAKE)"
    assert run(woke, "esp32_devkitc_micropython").lines == ["False"]
    assert "wake_reason" in run(woke, "pico_micropython").cause
    source = """
        import alarm, board
        alarm.exit_and_deep_sleep_until_alarms(alarm.touch.TouchAlarm(pin=board.IO1))
    """
    result = run(source, "esp32_s3_devkitc_circuitpython")
    assert result.error is None and result.bench.asleep


@pytest.mark.parametrize(
    "source, ms",
    [
        ("import select; select.select([], [], [], 1.5)", 1500),
        ("import select, socket; select.select([], [socket.socket()], [], 1.5)", 0),
        ("import select; select.poll().poll(700)", 700),
        ("import threading; assert not threading.Event().wait(0.3)", 300),
        ("import queue\ntry: queue.Queue().get(timeout=2)\nexcept queue.Empty: pass", 2000),
        ("import machine; machine.SPI(0).write(bytes(100_000))", 10),  # at 80 MHz
        (
            "import machine, threading; stop = threading.Event()\n"
            "machine.Timer(period=400, callback=lambda _: stop.set()); assert stop.wait()",
            400,
        ),
    ],
)
def test_a_wait_takes_simulated_time(run, source, ms):
    result = run(f"{source}\nprint()")
    assert (result.error, result.ms) == (None, [ms])


def test_a_paused_script_keeps_its_light_until_time_is_up(run):
    source = """
        import signal
        with BD81A44(**wiring.BD81A44, brightness=1):
            signal.pause()
    """
    result = run(source, "raspberry_pi_4")
    assert (result.error, result.stopped, result.chip.current_ma) == (None, True, 50)


def test_an_event_loop_takes_a_signal_handler(run):
    source = """
        import asyncio, signal
        async def main():
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, print)
        asyncio.run(main())
    """
    result = run(source, "raspberry_pi_4")
    assert (result.error, result.lines) == (None, [])


def test_a_shell_command_does_not_run_on_the_pc(run, tmp_path):
    result = run(f"import os; os.system('touch {tmp_path}/ran')", "raspberry_pi_4")
    assert (result.error, result.stand_ins) == (None, ["os.system"])
    assert not (tmp_path / "ran").exists()


def test_a_radio_is_idle_and_has_an_address(run):
    source = """
        import binascii, network, wifi
        wlan = network.WLAN(network.STA_IF)
        names = ["STAT_IDLE", "STAT_GOT_IP", "STAT_WRONG_PASSWORD"]
        print([name for name in names if wlan.status() == getattr(network, name)])
        print(len(binascii.hexlify(wlan.config("mac")) + binascii.hexlify(wifi.radio.mac_address)))
    """
    assert run(source, "pico_w").lines == ["['STAT_IDLE']", "24"]


def test_a_group_keeps_its_layers(run):
    result = run("""
        from displayio import Group
        class Page(Group):
            def add(self, layer):
                super().append(layer)
        page, first, second = Page(x=3), Group(), Group()
        page.add(first); page.append(second)
        print(len(page), page.index(second), page.pop() is second, second in page, page.x)
    """)
    assert (result.error, result.lines) == (None, ["2 1 True False 3"])


def test_a_driver_may_subclass_a_stand_in(run):
    result = run("""
        import framebuf, machine
        class Screen(framebuf.FrameBuffer):
            def __init__(self, i2c):
                self.i2c, self.dc = i2c, machine.Pin(20)
                super().__init__(bytearray(8), 8, 8, framebuf.MONO_VLSB)
            def fill(self, colour):
                super().fill(colour)
                self.hline(0, 0, 8, colour)
                return self.i2c.writevto(0x3C, [b"@", bytes(8)])
        screen = Screen(machine.SoftI2C(scl=21, sda=22))
        print(screen.fill(1), screen.fill(0), isinstance(screen, framebuf.FrameBuffer))
    """)
    assert (result.error, result.lines) == (None, ["9 9 True"])
    assert result.stand_ins == ["framebuf.FrameBuffer", "the I2C device at 0x3c"]


LIGHT = "light = BD81A44(**wiring.BD81A44, brightness=1)\n"


@pytest.mark.parametrize(
    "source, name",
    [
        ("while not uart.any(): pass", "machine.UART"),
        ("while uart.position < 3:\n time.sleep(0.1)", "machine.UART"),
        ("while True:\n line = uart.readline()\n if line: break\n time.sleep(1)", "machine.UART"),
        ("while not i2c.readfrom(0x48, 1)[0]: time.sleep(0.1)", "the I2C device at 0x48"),
        ("x = 0\nwhile not x: time.sleep(0.1); x = i2c.readfrom(0x48, 1)[0]", "the I2C device"),
        ("def ready(): return uart.any() > 0\nwhile not ready(): pass", "machine.UART"),
        ("import slow; slow.wait(uart)", "machine.UART"),
        ("import select\nwhile not select.poll().poll(20_000): pass", "select.poll"),
        (
            "async def f():\n while not uart.any(): await asyncio.sleep(0.1)\nasyncio.run(f())",
            "machine.UART",
        ),
    ],
)
def test_a_wait_for_ever_is_told_with_its_line(run, source, name, tmp_path, monkeypatch):
    (tmp_path / "site-packages").mkdir()
    (tmp_path / "site-packages/slow.py").write_text("def wait(u):\n while not u.ready: pass")
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    result = run(SETUP + LIGHT + source, seconds=0.4)
    assert f"waits for {name}" in result.cause
    assert any(f"line {line}," in result.error for line in (5, 6, 7))


@pytest.mark.parametrize(
    "source",
    [
        "while True:\n if uart.any(): light.off()\n time.sleep(0.1)",
        "while True:\n while uart.any(): uart.read()\n time.sleep(0.1)",
        "def f():\n while time.ticks_ms() < 200:\n  if uart.any(): return\nf(); time.sleep(9)",
        "def f():\n spi.write(b''); return True\nwhile f(): time.sleep(0.1)",
        "e = light.start_follow(lambda: 1 - uart.any())\nwhile e.update(): time.sleep(0.1)",
        "e = light.start_follow(uart.any)\nwhile e.update(): time.sleep(0.1)",
        "Timer(period=50, callback=lambda _: not uart.any())\nwhile not time.sleep(1): pass",
        "def step(): i2c.readfrom(0x23, 2); time.sleep(1)\nwhile True: step()",
        pytest.param(
            "def step(): i2c.readfrom(0x23, 2); time.sleep(1)\nwhile light: step()",
            marks=pytest.mark.skipif(sys.version_info < (3, 11), reason="it knows no columns"),
        ),
    ],
)
def test_a_main_loop_that_polls_is_no_such_wait(run, source):
    result = run(SETUP + LIGHT + source)
    assert (result.error, result.warnings, result.stopped) == (None, [], True)


READER = """async def listen():
    await asyncio.StreamReader(uart).readline()
    light.off()
async def tick():
    while True: await asyncio.sleep(0.1)
async def main():
    await %s
asyncio.run(main())"""


@pytest.mark.parametrize(
    "awaited, cause",
    [
        ("asyncio.gather(listen(), tick())", ""),
        ("asyncio.wait_for(listen(), 1)", "TimeoutError"),
        ("listen()", "still waits for asyncio.StreamReader"),
        ("asyncio.gather(listen(), listen())", "still waits for asyncio.StreamReader"),
    ],
)
def test_an_awaited_read_stays_pending(run, awaited, cause):
    result = run(SETUP + LIGHT + READER % awaited)
    assert result.chip.current_ma > 0 and result.warnings == []
    assert cause in result.cause if cause else result.error is None
    assert "waits" not in cause or "line 6, in listen" in result.error


def test_a_read_that_outlasts_a_fade_is_a_warning(run):
    result = run(SETUP + LIGHT + READER % "asyncio.gather(listen(), light.start_fade(0.5, 0.5))")
    assert result.error is None and "main.py:6: still waits for" in result.warnings[0]


def test_a_wait_during_which_the_light_moves_is_a_warning(run):
    result = run(SETUP + LIGHT + "while not uart.any(): light.toggle(); time.sleep(0.5)")
    assert result.error is None and "main.py:5: still waits for machine.UART" in result.warnings[0]


@pytest.mark.parametrize(
    "source, name",
    [
        ("import socket; socket.socket().connect(ADDRESS)", "socket.socket"),
        ("import socketpool; socketpool.SocketPool(0).socket().connect(ADDRESS)", "socketpool."),
        ("import requests; requests.get('http://%s:%d' % ADDRESS).json()['a']", "requests.get"),
        ("import asyncio; asyncio.open_connection(*ADDRESS)", "asyncio.open_connection"),
        ("import http.client as h; h.HTTPConnection(*ADDRESS).connect()", "the network"),
        ("import importlib as i; i.import_module('socket').socket().connect(ADDRESS)", "the net"),
    ],
)
def test_no_connection_is_opened(run, source, name):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = listener.getsockname()
        result = run(f"ADDRESS = {address}\ntry:\n {source}\nexcept OSError:\n pass", "pico_w")
        assert result.error is None and result.stand_ins[0].startswith(name)
        assert select.select([listener], [], [], 0)[0] == []
        with socket.create_connection(address):  # the PC's own still work, and would be seen
            assert select.select([listener], [], [], 5)[0] == [listener]


@pytest.mark.parametrize(
    "source, name",
    [
        (
            """from adafruit_ssd1306 import SSD1306_I2C
oled = SSD1306_I2C(128, 32, busio.I2C(board.GP21, board.GP20))
oled.fill(0); oled.line(0, 0, 9, 9, 1); oled.show()""",
            "the I2C device at 0x3c",
        ),
        (
            """from adafruit_rgb_display.st7789 import ST7789
from digitalio import DigitalInOut as IO
ST7789(busio.SPI(board.GP18, board.GP19), IO(board.GP20), IO(board.GP17)).fill(0xF800)""",
            "busio.SPI",
        ),
    ],
    ids=["ssd1306", "rgb_display"],
)
def test_adafruits_libraries_run(run, source, name):
    result = run(f"import board, busio\n{source}\n{LIGHT}time.sleep(0.3)", "pico_circuitpython")
    assert (result.error, result.stand_ins) == (None, [name])
    assert result.chip.current_ma == pytest.approx(50)


def test_the_clock_dims_at_night(leddrv_simulate):
    done = leddrv_simulate(EXAMPLES / "night_clock.py", wiring="pico_circuitpython", seconds=7)
    assert 0 < done.current_ma(at=6.5) < done.current_ma(at=4.5) / 5
    assert done.violations == done.warnings == [] and "busdisplay.BusDisplay" in done.stand_ins


@pytest.mark.parametrize(
    "source, strict_code, cause",
    [
        ("", 0, None),
        (
            "machine.SPI(0).write(b''); machine.SPI(0); machine.UART(0)",
            1,
            "stand-in for machine.SPI",
        ),
        ("light.start_blink(0.02, 0.5, high=0.03, background=True)", 1, "BD81A44's advice"),
    ],
)
def test_strict(leddrv_simulate, tmp_path, capsys, source, strict_code, cause):
    script = tmp_path / "main.py"
    script.write_text(f"import machine, leddrv\nlight = leddrv.BD81A44(en=11, pwm=12)\n{source}")
    command = ["simulate", str(script), "--quiet", "--seconds", "2"]
    assert main(command) == 0
    output = capsys.readouterr()
    if "SPI" in source:
        assert output.err == "stand-in: machine.SPI\nstand-in: machine.UART\n"
    assert output.out.endswith("judged with 2 stand-ins\n") == ("SPI" in source)
    assert main([*command, "--strict"]) == strict_code
    if cause:
        with pytest.raises(SimulationError, match=cause):
            leddrv_simulate(script, seconds=2, strict=True)
    else:
        assert leddrv_simulate(script, seconds=2, strict=True).stand_ins == []
