"""MicroPython's `machine` and `time`, after each port's source at the version named."""

from dataclasses import dataclass, field, replace

from tests.hal.counting import NRF, divided, ledc, nearest, scale, shift, shift_or_solid
from tests.hal.micropython.clocks import Clock
from tests.hal.micropython.timers import timer_class

NRF_RESTART_US = 9  # as on emulated firmware


@dataclass
class Port:
    runtime = "micropython"

    platform: str
    chip: str
    counts: object  # frequency -> counts in a period
    compare: object  # (16-bit duty, counts) -> counts high
    version: tuple = (1, 28, 0)
    form: str = "PWM(Pin({gpio}))"  # the repr
    cpu_hz: object = None  # what machine.freq() gives; None where it raises
    one_timer: bool = False  # pins share their frequency
    channels: str = ""  # of that timer, which the pins take in turn; else each has its own
    max_hz: int = 10**7  # beyond which the port clamps without a word
    most_pwms: int = 99  # that can be made before a reset; 0 where there is no machine.PWM

    def modules(self, hal):
        return _modules(self, hal)


_ESP32 = Port("esp32", "ESP32", ledc(16), shift_or_solid, cpu_hz=160_000_000)
_SAMD = Port(
    "samd",
    "SAMD51J19A",
    divided(48e6, 65536, (1, 2, 4, 8, 16, 64)),
    scale,
    form="PWM(PA{gpio}, device=0, channel={channel}, output={channel})",
    cpu_hz=120_000_000,
    one_timer=True,
    channels="0123",
)
_MIMXRT = Port(
    "mimxrt",
    "MIMXRT1062DVJ6A",
    divided(150e6, 65536, (1, 2, 4, 8, 16, 32, 64, 128)),
    scale,
    form="<FLEXPWM module=1 submodule=2 channel={channel} duty_u16=0 freq=-1 center=32768>",
    cpu_hz=600_000_000,
    one_timer=True,
    channels="ABX",
)
# Not in PORTS, since it takes only the user's own PWM.
RENESAS_RA = Port("renesas-ra", "RA6M5", divided(100e6, 2**32, (1,)), scale, cpu_hz=200_000_000)
PORTS = {
    "mp-alif": Port(
        "alif",
        "AE722F80F55D5XX",
        lambda hz: round(400e6 / hz),
        nearest,
        form="<PWM channel=2 driver={channel}>",
        cpu_hz=400_000_000,
        one_timer=True,
        channels="01",
    ),
    "mp-esp32": _ESP32,
    "mp-esp32-1.25": replace(_ESP32, version=(1, 25, 0), counts=ledc(20), compare=shift),
    "mp-esp32s3": replace(_ESP32, chip="ESP32S3", counts=ledc(13)),
    "mp-esp32c6-1.24": replace(
        _ESP32, chip="ESP32C6", version=(1, 24, 0), counts=ledc(16, 40e6), compare=shift
    ),
    "mp-esp8266": Port(
        "esp8266", "ESP8266", lambda hz: 1023, scale, cpu_hz=80_000_000, max_hz=1000, one_timer=True
    ),
    "mp-mimxrt": _MIMXRT,
    "mp-mimxrt-1.24": replace(_MIMXRT, version=(1, 24, 1), compare=shift),
    "mp-nrf": Port("PARTICLE-XENON", "NRF52840", NRF, scale, most_pwms=4),
    "mp-samd": _SAMD,
    "mp-samd-1.24": replace(_SAMD, version=(1, 24, 1), compare=shift),
    "mp-stm32": Port(
        "pyboard",
        "STM32F405RG",
        divided(84e6, 65536, range(1, 99)),
        nearest,
        form="<PWM TIM2_CH{channel}>",
        cpu_hz=(168_000_000, 168_000_000, 42_000_000, 84_000_000),
        one_timer=True,
        channels="1234",
    ),
}


@dataclass
class _Timer:
    hz: float = 0
    counts: int = 0
    duties: dict = field(default_factory=dict)  # by channel
    waves: dict = field(default_factory=dict)  # by GPIO, of the pins that it drives


class _Board:
    """The hardware: timers, and which pins they reach."""

    def __init__(self, port, hal):
        self.port, self.hal = port, hal
        self.timers, self.held = {}, set()
        self.unsettled = {}  # by GPIO: until when a duty that was overwritten may still show
        self.speed = 1  # of the clock, against that at power-on

    def timer(self, gpio):
        return self.timers.setdefault(None if self.port.one_timer else gpio, _Timer())

    def channel(self, gpio):
        channels = self.port.channels
        return channels[gpio % len(channels)] if channels else gpio

    def tune(self, timer, hz):
        counts = self.port.counts(hz / self.speed)
        if (hz, counts) != (timer.hz, timer.counts):
            timer.hz, timer.counts = hz, counts
            timer.waves = dict.fromkeys(timer.waves)
        self.drive(timer)

    def drive(self, timer):
        for gpio, wave in timer.waves.items():
            if timer.hz and gpio not in self.held:
                wave = timer.waves[gpio] = wave or self.hal.pwm(gpio, timer.hz)
                wave.steps = timer.counts
                wave.value(self.port.compare(timer.duties.get(self.channel(gpio), 0), wave.steps))

    def stop(self, gpio):
        """What deinit() stops is frozen as it is: a pin, a channel, or a whole timer."""
        timer, platform = self.timer(gpio), self.port.platform
        for other in list(timer.waves):
            twin = self.channel(other) == self.channel(gpio)
            if other == gpio or platform == "mimxrt" or (platform == "pyboard" and twin):
                del timer.waves[other]
                self.hal.output(other, self.hal.level(other))

    def freq(self, hz=None):
        first = self.port.cpu_hz
        if first is None:
            raise NotImplementedError
        if hz is None:
            if isinstance(first, tuple):
                return tuple(int(bus * self.speed) for bus in first)
            return first
        assert self.port.platform == "pyboard", "only stm32's change of clock is copied"
        before, self.speed = self.speed, hz / first[0]
        for timer in self.timers.values():
            self.tune(timer, timer.hz * self.speed / before)


def _pin_class(board):
    hal = board.hal

    class Pin:
        IN, OUT, PULL_UP = 0, 1, 2

        def __init__(self, id):
            if not isinstance(id, int):
                raise ValueError("invalid pin")
            self.id, self._line, self._pull = id, None, None

        def __eq__(self, other):
            return getattr(other, "id", None) == self.id

        def __hash__(self):
            return self.id

        def __repr__(self):
            return f"Pin({self.id})"

        def init(self, mode=None, pull=None, *, value=None, hold=None):
            if mode is not None:
                board.timer(self.id).waves.pop(self.id, None)
                self._line = hal.output(self.id, value) if mode == Pin.OUT else None
                self._pull = pull
            if hold is not None:
                assert board.port.platform == "esp32"
                assert hold or hal.now >= board.unsettled.get(self.id, 0), "a flash gets out"
                (board.held.add if hold else board.held.discard)(self.id)
                board.drive(board.timer(self.id))

        def value(self, level=None):
            if level is None:
                floats = not self._line and self._pull != Pin.PULL_UP  # an open drain cannot rise
                return 0 if floats else hal.level(self.id)
            if self._line:
                self._line.value(level)

    return Pin


def _pwm_class(board):
    port = board.port
    esp32 = port.platform == "esp32"

    class PWM:
        def __init__(self, pin, *, freq=None, duty_u16=None, device=None):
            if device is not None and port.platform != "samd":
                raise TypeError("extra keyword arguments given")
            if duty_u16 is None:
                duty_u16 = 32768 if esp32 else 0
            elif port.platform == "renesas-ra":
                raise TypeError("extra keyword arguments given")
            self._gpio, self._channel, self._asked = pin.id, board.channel(pin.id), -1
            self._timer = timer = board.timer(pin.id)
            timer.waves[pin.id] = None
            if esp32 and port.version < (1, 26):  # configure_channel() starts at half
                timer.duties[self._channel] = 32768
                self.freq(freq or 5000)
                board.hal.advance(50e-6)
                board.unsettled[pin.id] = board.hal.now + 1 / timer.hz
            self.duty_u16(duty_u16)
            if freq or not port.channels:
                self.freq(freq or 5000)

        def __repr__(self):
            return port.form.format(gpio=self._gpio, channel=self._channel)

        def freq(self, hz=None):
            if hz is None:
                return self._asked if port.platform in ("samd", "mimxrt") else round(self._timer.hz)
            self._asked = hz
            board.tune(self._timer, min(int(hz), port.max_hz))

        def duty_u16(self, duty=None):
            if duty is None:
                return self._timer.duties[self._channel]
            assert type(duty) is int and 0 <= duty <= 65535
            self._timer.duties[self._channel] = duty
            board.drive(self._timer)

        def deinit(self):
            board.stop(self._gpio)

    return PWM


def _nrf_pwm_class(board):
    """pwm.c stops the module and starts it again at every change. The pin is low in between."""
    hal, made = board.hal, []

    class PWM:
        def __init__(self, pin, *, freq, duty_u16):
            if len(made) == board.port.most_pwms:
                raise ValueError("all PWM devices in use")
            made.append(self)
            self._gpio, self._hz, self._duty = pin.id, freq, duty_u16
            self._began_ns = None
            self._restart()

        def freq(self, hz=None):
            if hz is None:
                return self._hz
            self._hz = hz
            self._restart()

        def duty_u16(self, duty=None):
            if duty is None:
                return self._duty
            assert type(duty) is int and 0 <= duty <= 65535
            self._duty = duty
            self._restart()

        def deinit(self):
            """The STOP task waits for the end of the period."""
            if self._began_ns is not None:
                passed_ns = (round(hal.now * 1e9) - self._began_ns) % self._period_ns
                hal.advance((self._period_ns - passed_ns - 1) / 1e9)
                hal._wires.drive(self._gpio, 0, 1)
                self._began_ns = None

        def _restart(self):
            self.deinit()
            hal.advance(NRF_RESTART_US / 1e6)
            counts = board.port.counts(self._hz)
            self._began_ns, self._period_ns = round(hal.now * 1e9), round(1e9 / self._hz)
            high_ns = round(board.port.compare(self._duty, counts) * self._period_ns / counts)
            hal._wires.drive(self._gpio, high_ns, self._period_ns)

    return PWM


def _modules(port, hal):
    board, clock = _Board(port, hal), Clock(port, hal)
    machine = {
        "Pin": _pin_class(board),
        "Timer": timer_class(port, hal),
        "freq": board.freq,
        "disable_irq": clock.disable_irq,
        "enable_irq": clock.enable_irq,
    }
    if port.most_pwms:
        machine["PWM"] = (_nrf_pwm_class if port.chip.startswith("NRF") else _pwm_class)(board)
    time = {name: getattr(clock, name) for name in ("sleep_us", "sleep_ms", "ticks_ms", "ticks_us")}
    return {"machine": machine, "time": time}
