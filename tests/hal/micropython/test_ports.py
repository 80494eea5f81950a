"""What is peculiar to one of MicroPython's ports."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest import approx

from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV
from leddrv.mock import MockHAL
from tests.hal.counting import divided, ledc
from tests.hal.micropython.ports import RENESAS_RA
from tests.hal.ports import PORTS, install

MANUAL = Path(__file__).parents[3] / "docs" / "boards.md"
MICROPYTHON = [name for name in PORTS if name.startswith("mp-")]
WITH_CHANNELS = [name for name, port in PORTS.items() if getattr(port, "channels", "")]


@pytest.fixture
def hal():
    return MockHAL(write_us=4)


def wave(hal, gpio):
    """The pin's latest high and period, in nanoseconds."""
    hal.advance(0.02)
    return [event[2:] for event in hal.events if event[1] == gpio][-1]


@pytest.mark.parametrize(
    "name, solid",
    [("mp-esp32", True), ("mp-esp32-1.25", False), ("mp-samd", True), ("mp-samd-1.24", False)],
)
def test_full_is_steady_where_it_can_be_and_else_the_highest_legal_duty(
    hal, monkeypatch, name, solid
):
    chip = hal.attach("bd6581gu", pwmdrv=3)
    BD6581GU(pwmdrv=3, brightness=1, hal=install(name, hal, monkeypatch))
    high, period = wave(hal, 3)
    assert high == period if solid else 50_000 <= period - high < 52_000
    assert chip.violations == []


@pytest.mark.parametrize("name", ["mp-esp32", "mp-esp32-1.25"])
def test_esp32_stays_low_while_it_opens(hal, monkeypatch, name):
    BD9206EFV(en=3, hal=install(name, hal, monkeypatch))
    hal.advance(0.02)
    assert {event[2] for event in hal.events} <= {0}


def test_esp32_lets_go_of_a_pin_that_gets_no_pwm(hal, monkeypatch):
    port = install("mp-esp32-1.25", hal, monkeypatch)
    machine = sys.modules["machine"]
    real = machine.PWM.__init__
    machine.PWM.__init__ = lambda *args, **options: int("out of PWM timers")
    with pytest.raises(ValueError, match="out of PWM timers"):
        BD9206EFV(en=3, hal=port)
    machine.PWM.__init__ = real
    machine.PWM(machine.Pin(3), freq=1000, duty_u16=16384)
    assert wave(hal, 3) == approx((250_000, 1_000_000), rel=0.001)


@pytest.mark.parametrize(
    "name, changes",
    [
        ("mp-esp32", {"cpu_hz": 20_000_000, "counts": ledc(16, 20e6)}),
        ("mp-esp32", {"form": "PWM(Pin({gpio}), lightsleep=True)", "counts": ledc(16, 8e6)}),
        ("mp-stm32", {"cpu_hz": (3_300_000,) * 4, "counts": divided(3.3e6, 65536, (1,))}),
    ],
)
def test_a_slow_clock_gives_no_short_pulse(hal, monkeypatch, name, changes):
    port = install(name, hal, monkeypatch, **changes)
    BD81A44(en=1, pwm=3, frequency=20_000, start_duty=0, brightness=1e-6, hal=port)
    assert wave(hal, 3)[0] >= 1000


@pytest.mark.parametrize("name", WITH_CHANNELS)
@pytest.mark.parametrize("gpio, hz", [(51, 1000), (4, 4000)], ids=["channel", "timer"])
def test_a_second_light_cannot_upset_the_first(hal, monkeypatch, name, gpio, hz):
    port = install(name, hal, monkeypatch)
    BD9206EFV(en=3, hal=port).duty = 0.25
    with pytest.raises(ValueError, match=rf"Pin\({gpio}\) shares its PWM timer with Pin\(3\)"):
        BD9206EFV(en=gpio, frequency=hz, hal=port)
    assert wave(hal, 3) == approx((250_000, 1_000_000), rel=0.001)
    assert hal.level(gpio) == 0
    assert {event[3] for event in hal.events if event[1] == 3} <= {1, 1_000_000}  # not for a moment


def test_mimxrts_qtmr_channels_are_timers_of_their_own(hal, monkeypatch):
    form = "<QTMR_PWM module=1 channel={gpio} freq=1000 duty_u16=0>"
    port = install("mp-mimxrt", hal, monkeypatch, form=form, one_timer=False)
    lights = [BD9206EFV(en=gpio, frequency=gpio * 500, brightness=0.5, hal=port) for gpio in (1, 2)]
    assert [wave(hal, 1)[1], wave(hal, 2)[1]] == [1e9 / light.frequency for light in lights]


def test_stm32_retunes_two_lights_on_a_timer_after_a_change_of_clock(hal, monkeypatch):
    port = install("mp-stm32", hal, monkeypatch)
    lines = [port.pwm(port.find(gpio), 1000, 0) for gpio in (2, 3)]
    sys.modules["machine"].freq(84_000_000)
    for line in lines:
        line.retune(1000)
        line.write(16384)
    assert wave(hal, 2) == wave(hal, 3) == approx((250_000, 1_000_000), rel=0.001)


def timer_class(hal):
    """pyb.Timer, with few counts, which do not line up with the driver's steps."""

    class Timer:
        PWM = 0

        def __init__(self, id, *, freq):
            self._hz = freq

        def freq(self):
            return self._hz

        def period(self):
            return 1199

        def channel(self, channel, mode, *, pin, pulse_width):
            line = hal.pwm(pin, self._hz)
            line.steps = self.period() + 1
            line.value(pulse_width)
            return SimpleNamespace(pulse_width=line.value)

    return Timer


def test_stm32_before_1_28_says_that_it_has_no_pwm(hal, monkeypatch):
    port = install("mp-stm32", hal, monkeypatch, version=(1, 27, 0), most_pwms=0)
    with pytest.raises(ValueError, match="no machine.PWM"):
        BD9206EFV(stby=1, en=3, hal=port)
    assert hal.events == [] and hal.writes == 0


@pytest.mark.parametrize("hz", range(100, 10_000, 330))
def test_stm32_before_1_28_takes_the_manuals_wrapper(hal, monkeypatch, hz):
    port = install("mp-stm32", hal, monkeypatch, version=(1, 27, 0), most_pwms=0)
    monkeypatch.setattr("leddrv.hal.pins.default", lambda: port)
    monkeypatch.setitem(sys.modules, "pyb", SimpleNamespace(Timer=timer_class(hal), Pin=str))
    manual = {}
    exec(MANUAL.read_text("utf-8").split("```python")[-1].split("```")[0], manual)
    assert wave(hal, "X1")[0] > 0
    chip = hal.attach("bd9206efv", stby=1, en=3)
    with BD9206EFV(stby=1, en=manual["TimerPWM"](2, 2, 3, hz), brightness=1e-6):
        hal.advance(0.05)
        assert chip.current_ma > 0
    assert chip.violations == []


def test_nrf_is_known_by_its_chip_since_boards_rename_the_platform(hal, monkeypatch):
    assert install("mp-nrf", hal, monkeypatch).tick_us > 1e6 / 32768


@pytest.mark.parametrize("platform", ["nrf", "nrf52840-PDK", "PARTICLE-XENON"])
def test_nrf_refuses_an_inverted_pwm_whatever_the_board_calls_it(hal, monkeypatch, platform):
    port = install("mp-nrf", hal, monkeypatch, platform=platform)
    with pytest.raises(ValueError, match="en cannot be inverted: .* low at each change"):
        BD9206EFV(en=3, invert="en", hal=port)
    assert hal.events == []


def test_nrf_leaves_a_steady_high_by_a_low_that_is_legal_and_too_short_to_see(hal, monkeypatch):
    port = install("mp-nrf", hal, monkeypatch)
    line = port.pwm(port.find(3), 200, 0)
    line.write(65535)
    for phase in range(10):
        hal.advance(0.01 + phase * 7e-6)
        del hal.events[:]
        line.write(65535)
        assert hal.events == []
        line.write(32768)
        (fell, _, low, _), (rose, *_) = hal.events
        assert low == 0 and 50_000 <= rose - fell < 150_000
        line.write(65535)


@pytest.mark.parametrize("name", MICROPYTHON)
def test_no_wait_ends_early(hal, monkeypatch, name):
    port = install(name, hal, monkeypatch)
    for phase in range(31):
        for us in (1, 50, 100, 660, 1000, 2500):
            hal.advance(phase * 1e-6)
            began = hal.now
            port.sleep_us(us)
            assert hal.now - began >= us / 1e6


@pytest.mark.parametrize("name", MICROPYTHON)
def test_a_fail_pin_is_pulled_up(hal, monkeypatch, name):
    chip = hal.attach("bd81a44", en=1, pwm=3, fail1=4)
    light = BD81A44(en=1, pwm=3, fail1=4, brightness=1, hal=install(name, hal, monkeypatch))
    hal.advance(0.2)
    assert light.faults == ()
    chip.inject("overvoltage")
    hal.advance(0.01)
    assert light.faults == ("FAIL1",)


@pytest.mark.parametrize("name", MICROPYTHON)
def test_interrupts_are_masked_for_each_low_and_no_longer(hal, monkeypatch, name):
    port = install(name, hal, monkeypatch)
    machine, masked = sys.modules["machine"], []

    def note_the_mask(*_):
        masked.append(machine.disable_irq())
        machine.enable_irq(masked[-1])

    machine.Pin.value = note_the_mask
    assert port.pulses(port.find(5), 100, None, 250, None, 0).send(3)
    note_the_mask()
    assert masked == [1] * 6 + [0]


@pytest.mark.parametrize("stall_us, kept", [(0, True), (80, True), (100, False), (900, False)])
def test_stm32_judges_a_low_by_its_length_wherever_a_millisecond_ends(
    hal, monkeypatch, stall_us, kept
):
    port = install("mp-stm32", hal, monkeypatch)
    train = port.pulses(port.find(5), 100, None, 250, None, 0)
    for lead_us in range(1, 120):
        hal.advance(0.002 - hal.now % 0.001 - lead_us / 1e6)
        hal.stall(stall_us, after=1)
        assert train.send(1) == kept


def test_renesas_ra_takes_the_users_own_pwm(hal, monkeypatch):
    monkeypatch.setitem(PORTS, "mp-renesas-ra", RENESAS_RA)
    port = install("mp-renesas-ra", hal, monkeypatch)
    machine = sys.modules["machine"]
    BD9206EFV(en=machine.PWM(machine.Pin(3), freq=1000), hal=port).duty = 0.25
    assert wave(hal, 3) == approx((250_000, 1_000_000), rel=0.001)


@pytest.fixture
def rp2350b(hal, monkeypatch):
    """The back end, over as much of rp2_pio.c (1.24.0 to 1.28.0) as opening a machine needs."""
    bases, claimed, running = [0, 0, 0], set(), {}

    class StateMachine:
        def __init__(self, index):
            claimed.add(index)
            self._index = index

        def init(self, program, freq, set_base):
            if not 0 <= set_base.id - bases[self._index // 4] < 32:
                raise ValueError("set_base not within gpio_base range")

        def put(self, word):
            self.get = lambda: word

        def active(self, on=None):
            running[self._index] = running.get(self._index) if on is None else on
            return running[self._index]

    class PIO:
        OUT_LOW, OUT_HIGH = 2, 3
        __init__ = add_program = remove_program = lambda self, argument: None

    rp2 = SimpleNamespace(
        StateMachine=StateMachine, PIO=PIO, asm_pio=lambda **options: lambda f: []
    )
    monkeypatch.setitem(sys.modules, "rp2", rp2)
    port = install("mp-stm32", hal, monkeypatch, platform="rp2", chip="RP2350")
    return SimpleNamespace(port=port, bases=bases, claimed=claimed, running=running)


def test_rp2350b_names_the_gpio_base_as_the_cause(rp2350b):
    with pytest.raises(RuntimeError, match=r"Pin\(40\).*gpio_base"):
        BD1601MUV(en=40, engine="pio", hal=rp2350b.port)


def test_rp2350b_falls_back_and_leaves_wireless_its_machine(hal, rp2350b):
    chip = hal.attach("bd1601muv", en=40)
    light = BD1601MUV(en=40, brightness=1, hal=rp2350b.port)
    assert (light.engine, chip.step) == ("bitbang", 64)
    assert rp2350b.claimed.isdisjoint({4, 8})


def test_a_closed_light_leaves_no_state_machine_running(rp2350b):
    with BD1601MUV(en=5, brightness=1, hal=rp2350b.port):
        assert sum(map(bool, rp2350b.running.values())) == 1
    assert not any(rp2350b.running.values())


def test_rp2350b_finds_the_block_that_reaches_the_pin(rp2350b):
    rp2350b.bases[2] = 16
    assert rp2350b.port.pulses(rp2350b.port.find(40), 100, None, 250, None, 0).name == "pio"
    assert [index // 4 for index, on in rp2350b.running.items() if on] == [2]
