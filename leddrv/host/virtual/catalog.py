"""What a board has and the simulator does not: which of it is inert, and which is not."""

import re
from collections.abc import Callable
from typing import Any

_MICROPYTHON = """aioble bluetooth btree cryptolib dht ds18x20 esp esp32 espnow framebuf mip
    neopixel network ntptime onewire rp2 samd ubluetooth uctypes umqtt urequests uselect usocket
    ussl vfs webrepl"""
_CIRCUITPYTHON = """_bleio analogbufio audiobusio audiocore audioio audiomixer audiomp3 audiopwmio
    bitbangio bitmaptools busdisplay canio countio displayio epaperdisplay espidf fontio fourwire
    framebufferio frequencyio gifio i2cdisplaybus i2ctarget jpegio mdns memorymap neopixel
    neopixel_write nvm onewireio paralleldisplaybus pulseio rainbowio rgbmatrix rotaryio rp2pio rtc
    sdcardio socketpool storage synthio terminalio touchio usb_cdc usb_hid usb_midi vectorio wifi"""
_LINUX_BUSES = "Adafruit_PureIO adafruit_platformdetect evdev hid serial smbus smbus2 spidev usb"
# Each numbers the pins in its own way, so there is no telling which one a call means.
_LINUX_PINS = """Adafruit_BBIO Jetson RPi adafruit_blinka adafruit_blinka_raspberry_pi_pwm gpiod
    gpiozero lgpio periphery pigpio pyftdi rpi_ws281x sysv_ipc wiringpi"""

MODULES = {
    "micropython": set(_MICROPYTHON.split()),
    "circuitpython": set(_CIRCUITPYTHON.split()),
    "blinka": set(f"{_CIRCUITPYTHON} {_LINUX_BUSES} {_LINUX_PINS}".split()),
}
ONLY_ON_PORT = {"rp2": "rp2", "rp2pio": "rp2", "esp": "esp32", "esp32": "esp32", "samd": "samd"}
# Python's own libraries need the real ones, so only the script's files get these stand-ins.
FOR_THE_SCRIPT = {"requests", "select", "signal", "socket", "ssl"}

# What the simulated modules and classes lack
MEMBERS = {
    "asyncio": "StreamReader StreamWriter open_connection start_server",
    "board": "DISPLAY SPI UART",
    "busio": "SPI UART",
    "esp32": "NVS PCNT Partition RMT ULP mcu_temperature raw_temperature",
    "keypad": "KeyMatrix ShiftRegisterKeys",
    "machine": """Counter Encoder I2CTarget I2S SDCard SPI SoftSPI TouchPad UART
        bitstream bootloader mem8 mem16 mem32 reset soft_reset time_pulse_us unique_id""",
    "machine.Pin": "ALT ALT_PIO0 ALT_PIO1 ALT_PWM ALT_SPI ALT_UART DRIVE_0 DRIVE_1 DRIVE_2 DRIVE_3",
    "machine.RTC": "calibration memory",
    "machine.SoftI2C": "readinto start stop write",
    "microcontroller": "ResetReason RunMode cpu reset",
    "micropython": "asm_thumb kbd_intr mem_info opt_level",
    "rtc": "set_time_source",
    "supervisor": "RunReason reload runtime",
}
# And what only an ESP32 has
ESP32_MEMBERS = {
    "alarm": "touch",
    "machine": """EXT0_WAKE EXT1_WAKE HARD_RESET PIN_WAKE SOFT_RESET TIMER_WAKE TOUCHPAD_WAKE
        ULP_WAKE wake_reason""",
}

# What could move or stop any pin: if it is called, and if it is given a value
UNSAFE_CALL = re.compile(
    r"machine\.(bootloader|reset|soft_reset)|microcontroller\.reset|supervisor\.reload"
    r"|micropython\.asm_thumb|rp2\.DMA|esp32\.ULP|memorymap\..*|uctypes\.(struct|bytearray_at)"
    rf"|({'|'.join(_LINUX_PINS.split())})\..*"
)
UNSAFE_WRITE = re.compile(r"machine\.mem\d+")

KEPT_OPTIONS = {"width", "height", "x", "y", "scale", "rotation"}
# The argument that gives an object its length: its place and its name
LENGTHS = {"neopixel.NeoPixel": (1, "n"), "displayio.Palette": (0, "color_count")}
LISTS = {"displayio.Group"}

# Input never comes. So these calls give None, and these stay pending if they are awaited.
NO_INPUT = re.compile(r".*\.(UART\.read(into|line)?|events\.get|listen\.receive|ESPNow\.read)")
AWAITS_INPUT = re.compile(
    r".*\.(read\w*|a?i?recv\w*|accept|advertise|written|notified"
    r"|start_server\.(wait_closed|serve_forever))"
)

# Where a number means a pin
PIN_KEYWORD = re.compile(
    r"(.*_)?(pins?|base)(_[a-z])?|backlight|bl|chip_select|clk|clock|cmd|command|cs|cts|data\d?"
    r"|dc|mck|miso|mosi|phase_[ab]|reset|rst|rts|rx|sck|scl|sd|sda|src|tx|ws",
    re.IGNORECASE,
)
PIN_COMES_FIRST = re.compile(
    r"(dht|neopixel|onewire)\.\w+|machine\.(TouchPad|bitstream|time_pulse_us)"
)

# The pins that a MicroPython bus takes unless it is given others, by (port, class, id).
# From ports/rp2 and ports/esp32 of v1.28.0, for a Pico and a plain ESP32.
DEFAULT_PINS = {
    ("rp2", "machine.I2C", 0): {"scl": 5, "sda": 4},
    ("rp2", "machine.I2C", 1): {"scl": 7, "sda": 6},
    ("rp2", "machine.SPI", 0): {"sck": 18, "mosi": 19, "miso": 16},
    ("rp2", "machine.SPI", 1): {"sck": 10, "mosi": 11, "miso": 8},
    ("rp2", "machine.UART", 0): {"tx": 0, "rx": 1},
    ("rp2", "machine.UART", 1): {"tx": 4, "rx": 5},
    ("esp32", "machine.SPI", 1): {"sck": 14, "mosi": 13, "miso": 12},
    ("esp32", "machine.SPI", 2): {"sck": 18, "mosi": 23, "miso": 19},
    ("esp32", "machine.UART", 1): {"tx": 10, "rx": 9},
    ("esp32", "machine.UART", 2): {"tx": 17, "rx": 16},
}
BOARD_BUSES = {"board.SPI": ("SCK", "MOSI", "MISO"), "board.UART": ("TX", "RX")}


async def _awaited(answer: Any) -> Any:
    return await answer


# Where zero will not do
VALUES = {"microcontroller.cpu.uid": bytes(8), "wifi.radio.mac_address": bytes(6)}
# By the end of a call's name: given the usual answer and the arguments.
ANSWERS: dict[str, Callable[..., Any]] = {
    ".try_lock": lambda zero: True,
    "SPI.read": lambda zero, count, *_: bytes(count),
    "LAN.config": lambda zero, *keys: bytes(6) if keys == ("mac",) else zero,
    "machine.unique_id": lambda zero: bytes(8),
    "asyncio.start_server": lambda zero, *_: _awaited(zero),
}
# Likewise, the seconds that a call waits for input. None is for good.
TIMEOUTS: dict[str, Callable[..., float | None]] = {
    "select.poll.poll": lambda ms=0, *_: (ms or 0) / 1000,
    "select.select": lambda read, write, failed, seconds=0: 0 if write else seconds or 0,
    "signal.pause": lambda: None,
}
SPI_BYTE_NS = 100  # at 80 MHz, which no board's bus exceeds
