"""Small scripts print and raise the same under `leddrv simulate` as on firmware.

Each case is a few statements, of which the last is an expression. Its value is compared, or else
the type of what was raised. Cases leave no pin in use, as other tests share the board.
"""

import pytest

from tests.emulator import images, missing
from tests.firmware.conftest import unwired
from tests.host.simulate.running import run  # noqa: F401

# ruff: noqa: F811

VERSIONS = {"micropython": "v1.28.0", "circuitpython": "10.2.1"}  # those that the simulator follows

COMMON = """
import asyncio, gc, micropython, time
opened = []
def keep(thing):
    opened.append(thing)
    return thing
def answer(function, *arguments):
    try:
        return repr(function(*arguments))
    except BaseException as error:
        return "ImportError" if isinstance(error, ImportError) else type(error).__name__
def show(case):
    print(answer(case))
    while opened:
        opened.pop().deinit()
def having(module, names):
    return [name for name in names.split() if hasattr(module, name)]
class Later:
    def __await__(self):
        return self.__iter__()
    def __iter__(self):
        yield from ()
async def one():
    await asyncio.sleep(0)
    return 1
def awaited(make):
    async def main():
        return await make()
    return asyncio.run(main())
"""
SETUP = {
    "micropython": COMMON + "import machine\nfrom machine import ADC, PWM, Pin, Timer",
    "circuitpython": COMMON
    + """
import alarm, analogio, board, busio, keypad, microcontroller, pwmio
from digitalio import DigitalInOut, Direction, Pull
def opened_once(bus):  # the emulator cannot open an I2C block a second time
    keep(bus)
    unlocked = answer(bus.scan), answer(bus.writeto, 0x3C, b"0")
    return unlocked, bus.try_lock(), bus.try_lock(), answer(DigitalInOut, board.GP20)
""",
}

BOTH = """
having(time, "monotonic monotonic_ns perf_counter strftime gmtime mktime struct_time time_ns")
having(time, "sleep_ms sleep_us ticks_ms ticks_us ticks_cpu ticks_add ticks_diff")
having(asyncio, "Event Lock Queue Semaphore TaskGroup wait shield timeout get_running_loop")
having(gc, "collect mem_free mem_alloc threshold")
having(micropython, "const schedule")
type(time.time()), type(gc.mem_free()), type(gc.mem_alloc())
len(time.localtime())
time.localtime().tm_year > 0
time.mktime(time.localtime(1_000_000_000))
time.mktime((2020, 1, 1))
time.sleep(-1)
time.sleep("1")
import ujson; ujson.loads("[1]")
import ustruct, ubinascii; ubinascii.hexlify(ustruct.pack(">H", 258))
import uarray, ucollections, uerrno, uhashlib, uheapq, uio, uos, uplatform, urandom, ure; 0
import usys; 0
import utime, uasyncio; utime is time
import umath; 0
awaited(Later)
awaited(lambda: asyncio.gather(one(), one()))
awaited(lambda: asyncio.gather(Later()))
awaited(lambda: asyncio.gather(one))
awaited(lambda: asyncio.wait_for(Later(), 1))
awaited(lambda: asyncio.wait_for(asyncio.create_task(one()), 1))
awaited(lambda: asyncio.create_task(Later()))
awaited(lambda: asyncio.create_task(asyncio.gather(one())))
awaited(lambda: asyncio.wait_for(asyncio.Event().wait(), 0.001))
awaited(lambda: asyncio.sleep_ms(1))
asyncio.run(Later())
asyncio.run(one)
nap = asyncio.sleep(0); awaited(lambda: nap); asyncio.create_task(nap)
"""
CASES = {
    "micropython": """
time.sleep_ms(1.0)
time.sleep_us(0.5)
time.sleep_ms(-1), time.sleep_us(True)
time.ticks_add(0, -1), time.ticks_diff(0, 2**30 - 1)
time.ticks_add(0, 1.5)
time.ticks_add(0, 2**29)
awaited(lambda: asyncio.sleep_ms(1.5))
machine.lightsleep(1.0)
machine.deepsleep(1.0)
import umachine; umachine is machine
import esp32; 0
import board; 0
having(machine, "deepsleep lightsleep PWRON_RESET WDT_RESET DEEPSLEEP_RESET SLEEP DEEPSLEEP")
having(Pin, "WAKE_LOW WAKE_HIGH high low toggle")
having(ADC, "CORE_TEMP ATTN_11DB WIDTH_12BIT read read_uv atten width")
Pin.IN, Pin.OUT, Pin.OPEN_DRAIN, Pin.PULL_UP, Pin.PULL_DOWN, Pin.IRQ_FALLING, Pin.IRQ_RISING
Pin(30)
Pin("nowhere")
Pin(2.0)
Pin(2) is Pin(2)
Pin.board.LED and 0
Pin.board.NOWHERE
Pin(2, Pin.IN, hold=True)
Pin(2).irq(None, wake=2)
Pin(2, Pin.OUT, value=0).value(0)
keep(PWM(Pin(14))).freq(1000.0)
keep(PWM(Pin(14))).freq(7)
keep(PWM(Pin(14), freq=8)).freq()
keep(PWM(Pin(14), freq=1000)).duty_u16(0.0)
keep(PWM(Pin(14), freq=1000)).duty_ns(0.0)
keep(PWM(Pin(14), freq=1000)).duty(0)
PWM(Pin(14), freq=1e3)
PWM(Pin(14), freq=1000, duty_u16=0.5)
PWM(Pin(14), freq=1000, duty=0)
pwm = keep(PWM(14, freq=1000, duty_u16=70000)); duty = pwm.duty_u16(); Pin(14, Pin.IN); duty
ADC(4) and ADC(ADC.CORE_TEMP) and ADC(0) and ADC(Pin(26)) and 0
ADC(5)
ADC(Pin(2))
ADC(26, atten=3)
Timer.ONE_SHOT, Timer.PERIODIC
Timer(0)
Timer(period=1.5, callback=print)
Timer(period=1, tick_hz=1e3, callback=print)
keep(Timer(freq=0.5, callback=print)) and 0
machine.WDT(timeout=9000)
machine.WDT(timeout=1e3)
machine.WDT(1)
having(machine, "SPI SoftSPI SoftI2C UART RTC Signal freq SDCard TouchPad Encoder")
having(machine, "wake_reason HARD_RESET EXT0_WAKE")
having(machine.SoftI2C, "start stop write readinto")
machine.I2C(0, scl=Pin(20), sda=Pin(21))
machine.I2C(1, scl=Pin(21), sda=Pin(20))
machine.SoftI2C(scl=Pin(20), sda=Pin(21)); Pin(20, Pin.IN); Pin(21, Pin.IN); 0
len(machine.RTC().datetime()), type(machine.freq())
import framebuf; framebuf.FrameBuffer(bytearray(8), 8, 8, framebuf.MONO_VLSB).text("a", 0, 0); 0
import displayio; 0
import network; 0
""",
    "circuitpython": """
import machine; 0
having(board, "I2C SPI UART DISPLAY STEMMA_I2C LED GP25 GP29 A3 SDA D2")
board.LED is board.GP25, board.GP2 is microcontroller.pin.GPIO2
board.board_id
isinstance(board.GP2, microcontroller.Pin)
microcontroller.delay_us(1.5)
DigitalInOut(2)
keep(DigitalInOut(board.GP2)); DigitalInOut(board.GP2)
pin = keep(DigitalInOut(board.GP2)); pin.direction == Direction.INPUT, pin.pull
pin = keep(DigitalInOut(board.GP2)); pin.value = True; 0
pin = keep(DigitalInOut(board.GP2)); pin.direction = 1; 0
pin = keep(DigitalInOut(board.GP2)); pin.pull = 1; 0
pin = keep(DigitalInOut(board.GP2)); pin.switch_to_output(); pin.pull
pin = keep(DigitalInOut(board.GP2)); pin.switch_to_output(); pin.pull = Pull.UP; 0
pin = DigitalInOut(board.GP2); pin.deinit(); pin.value
pin = DigitalInOut(board.GP2); pin.deinit(); pin.direction
pwm = keep(pwmio.PWMOut(board.GP14)); pwm.duty_cycle
pwm = keep(pwmio.PWMOut(board.GP14)); pwm.duty_cycle = 0.0; 0
pwm = keep(pwmio.PWMOut(board.GP14)); pwm.duty_cycle = 65536; 0
pwm = keep(pwmio.PWMOut(board.GP14)); pwm.frequency = 1000; 0
pwm = pwmio.PWMOut(board.GP14); pwm.deinit(); pwm.duty_cycle
keep(pwmio.PWMOut(board.GP14, frequency=1e3))
keep(pwmio.PWMOut(board.GP14, frequency=0))
keep(pwmio.PWMOut(board.GP14)); keep(pwmio.PWMOut(board.GP15, frequency=900)) and 0
keep(analogio.AnalogIn(board.GP2))
keep(analogio.AnalogOut(board.A0))
keep(keypad.Keys([board.GP2], value_when_pressed=True)).key_count
keypad.Keys([board.GP2])
keypad.Event(1, False)
alarm.time.TimeAlarm()
alarm.time.TimeAlarm(monotonic_time=time.monotonic() - 1)
alarm.pin.PinAlarm(board.GP2, False)
alarm.pin.PinAlarm(board.GP2, value=False, edge=True).value
alarm.pin.PinAlarm(2, value=False)
alarm.light_sleep_until_alarms(1)
alarm.exit_and_deep_sleep_until_alarms(preserve_dios=[keep(DigitalInOut(board.GP2))])
alarm.exit_and_deep_sleep_until_alarms()
len(alarm.sleep_memory)
busio.I2C(board.GP20, board.GP21)
busio.I2C(board.GP21, board.GP18)
opened_once(busio.I2C(board.GP21, board.GP20))
spi = keep(busio.SPI(board.GP18, board.GP19)); spi.try_lock(); spi.configure(baudrate=9**7); 0
keep(busio.UART(board.GP0, board.GP1)) and 0
import displayio; displayio.release_displays(); displayio.Bitmap(8, 4, 2).fill(1); 0
import displayio, terminalio; displayio.Group(scale=2).append(displayio.Group()); 0
import busdisplay, fourwire, i2cdisplaybus, rotaryio, rtc, vectorio; 0
import framebuf; 0
import wifi; 0
""",
}


def _shown(case):
    *statements, last = case.split("; ")
    return f"\ndef case(): {'; '.join([*statements, f'return {last}'])}\nshow(case)"


def _images():
    for runtime, version in VERSIONS.items():
        image = next((path for path in images(runtime) if version in path.name), None)
        skip = pytest.mark.skip(reason=f"{version}: {missing(runtime)}")
        mark = pytest.mark.xdist_group(image.stem) if image else skip
        yield pytest.param(runtime, image, id=image.stem if image else runtime, marks=mark)


@pytest.mark.parametrize("runtime, image", list(_images()))
def test_the_simulator_answers_as_the_firmware_does(booted, run, runtime, image):
    cases = list(filter(None, (BOTH + CASES[runtime]).splitlines()))
    script = SETUP[runtime] + "".join(map(_shown, cases))
    simulated = run(script, f"pico_{runtime}")
    assert simulated.error is None
    pico = unwired(booted, image)
    if runtime == "micropython":
        pico.soft_reset()  # earlier tests leave no gap in the heap for so long a script
    for gpio in (20, 21):
        pico.mcu.gpio[gpio].set_input_value(True)  # a bus's pull-ups
    pico.mcu.i2c[0].enable = 0  # as in attach_mcp4725()
    pico.run(script)
    answers = zip(cases, pico.output.splitlines(), simulated.lines, strict=True)
    differences = [f"{case}: {real}, not {ours}" for case, real, ours in answers if real != ours]
    assert not differences, "\n".join(differences)
