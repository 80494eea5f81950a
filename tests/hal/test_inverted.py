"""`invert=`: the chip's side is as without it, and the processor's is upside down."""

import itertools
import sys

import pytest
from pytest import approx

import leddrv
from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV
from leddrv.host.cli import main
from leddrv.mock import MockHAL
from tests.hal.blinka import sysfs
from tests.hal.blinka.pi import run
from tests.hal.ports import PORTS, install
from tests.rig import FULL_MA, PARTS, PINS, peak_ma, wiring

CIRCUITS = [
    (part, names)
    for part in PARTS
    for size in range(1, len(PINS[part]) + 1)
    for names in itertools.combinations(PINS[part], size)
]


def rig(part, invert, pins=None, hal=None, **options):
    hal = hal or MockHAL()
    circuit = {**wiring(part, pins), "invert": invert}
    chip = hal.attach(part, **circuit)
    return hal, chip, getattr(leddrv, part)(**circuit, **options, hal=hal)


def outputs(names):
    return [name.upper() for name in names if name not in ("fail1", "fail2")]


@pytest.mark.parametrize("part, invert", CIRCUITS)
def test_dark_then_right_at_every_level_then_dark(part, invert):
    hal, chip, light = rig(part, invert)
    hal.advance(0.1)
    for pin in outputs(invert):
        assert [event[2:] for event in hal.events if event[1] == pin] == [(1, 1)]
    for share in (0.25, 1, 0, 0.75):
        light.current_ma = share * FULL_MA[part]
        hal.advance(0.3)
        assert chip.current_ma == approx(share * FULL_MA[part], rel=1e-3)
    light.restart()
    hal.advance(0.3)
    assert chip.current_ma == approx(0.75 * FULL_MA[part], rel=1e-3)
    light.deinit()
    assert all(hal.level(pin) for pin in outputs(invert))
    assert (chip.state, chip.violations, hal.claimed) == ("off", [], set())


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("after", range(8))
def test_dark_after_an_error(part, after):
    hal = MockHAL()
    hal.fail_write(after=after)
    with pytest.raises(OSError):
        light = rig(part, PINS[part], hal=hal, brightness=0.5)[2]
        for brightness in (0, 1, 0.2) * 4:
            light.brightness = brightness
    hal.advance(0.1)
    for _ in range(7):  # at several phases of a period
        hal.advance(0.00073)
        assert all(hal.level(pin) for pin in outputs(PINS[part]))


@pytest.mark.parametrize("steps", [100, 1023, 65535])
@pytest.mark.parametrize("hz", [100, 777, 5000])
def test_the_50_us_limits_hold_on_the_chips_side(steps, hz):
    hal = MockHAL(pwm_steps=steps)
    _, chip, light = rig("BD6581GU", "pwmdrv", hal=hal, frequency=hz)
    for duty in (1e-9, 1 - 45e-6 * hz - 0.5 / steps, 0.5):
        light.duty = duty
        hal.advance(0.1)
        _, _, off_ns, period_ns = [event for event in hal.events if event[1] == "PWMDRV"][-1]
        assert 50_000 <= off_ns <= period_ns - 50_000
        assert 1 - off_ns / period_ns == approx(light.duty, abs=1e-5)
    assert chip.violations == []


@pytest.mark.parametrize("hz", [100, 1000, 20_000])
def test_bd81a44_starts_at_its_dimmest(hz):
    hal, chip, _ = rig("BD81A44", ["pwm"], frequency=hz, brightness=1e-9)
    hal.advance(1)
    assert (chip.state, chip.violations) == ("on", [])
    assert chip.current_ma == approx(50 * 1e-6 * hz, rel=0.1)


@pytest.mark.parametrize("straps", [(), ("leden1",)])
@pytest.mark.parametrize("hz, rrt", [(100, 27_000), (106, 27_000), (112, 27_000), (200, 8100)])
def test_bd81a44_allows_for_a_pulse_at_the_end_of_its_period(straps, hz, rrt):
    for phase in range(10):
        hal = MockHAL()
        circuit = {**wiring("BD81A44", ("en", "pwm", *straps)), "rrt": rrt, "invert": "pwm"}
        circuit["channels"] = 4 - len(straps)
        chip = hal.attach("bd81a44", **circuit)
        light = BD81A44(**circuit, frequency=hz, hal=hal)
        hal.advance(0.1 + phase / 10 / hz)
        light.brightness = 1e-9
        hal.advance(0.3 + phase / 10 / hz)
        assert chip.state == "on"
        light.off()
        assert chip.violations == []


@pytest.mark.parametrize(
    "part, hz", [("BD6581GU", 100), ("BD6581GU", 5000), ("BD9206EFV", 10_000), ("BD81A44", 100)]
)
def test_fades_break_no_rule_though_they_move_the_rising_edge(part, hz):
    hal, chip, light = rig(part, PINS[part], frequency=hz)
    for seconds in (0.05, 0.15, 0.5):
        light.fade(1, seconds)
        light.fade(0.01, seconds)
    hal.advance(0.1)
    assert (chip.state, chip.violations) == ("on", [])


def test_sync_straps_and_flags():
    pins = ("en", "pwm", "sync", "leden1", "leden2", "shdeten", "fail1", "fail2")
    hal, chip, light = rig("BD81A44", pins, pins, channels=3, brightness=1)
    hal.advance(0.2)
    assert (chip.strings, light.faults, hal.level("FAIL1")) == (3, (), 0)
    assert (hal.level("LEDEN1"), hal.level("LEDEN2")) == (0, 1)
    chip.inject("overvoltage")
    hal.advance(0.01)
    assert (light.faults, hal.level("FAIL1")) == (("FAIL1",), 1)
    light.deinit()
    assert all(hal.level(pin) for pin in outputs(pins)) and chip.violations == []


@pytest.mark.parametrize("engine", ["bitbang", "pio"])
def test_pulses(engine):
    hal, chip, light = rig("BD1601MUV", "en", engine=engine)
    for step in (1, 64, 63, 2, 0, 33):
        light.step = step
        assert (chip.step, hal.level("EN")) == (step, step == 0)
    assert chip.violations == []


def test_a_mismatch_with_the_circuit_is_a_wrong_light():
    hal = MockHAL()
    forgotten = hal.attach("bd9206efv", en="A", invert="en")
    needless = hal.attach("bd9206efv", en="B")
    hal.advance(0.01)
    assert forgotten.current_ma == 0  # nothing drives it yet
    lights = BD9206EFV(en="A", hal=hal), BD9206EFV(en="B", invert="en", hal=hal)
    hal.advance(0.01)
    assert forgotten.current_ma == needless.current_ma == 20
    for light in lights:
        light.duty = 0.25
    hal.advance(0.01)
    assert forgotten.current_ma == needless.current_ma == approx(15, rel=1e-3)


@pytest.mark.parametrize(
    "invert, error, text",
    [
        (("en", "pmw"), ValueError, "no pin 'pmw'; it has en, fail1, "),
        ([["en"]], ValueError, r"no pin \['en'\]"),
        ("", ValueError, "no pin ''"),
        (["fail1"], ValueError, "fail1 is not wired"),
        (True, TypeError, "invert must be pin names, .* not True"),
        (0, TypeError, "invert must be pin names"),
        ({"en": False}, TypeError, "invert must be pin names"),
    ],
)
def test_bad_names_move_no_pin(invert, error, text):
    hal = MockHAL()
    with pytest.raises(error, match=text):
        BD81A44(en=1, pwm=2, invert=invert, hal=hal)
    with pytest.raises(error, match=text):
        hal.attach("bd81a44", en=1, pwm=2, invert=invert)
    assert hal.writes == 0


def test_joined_pins_are_inverted_together():
    hal = MockHAL()
    pins = {"rstb": 1, "pwmpow": 1, "pwmdrv": 2}
    with pytest.raises(ValueError, match="both or neither"):
        BD6581GU(**pins, invert="pwmpow", hal=hal)
    assert hal.writes == 0
    chip = hal.attach("bd6581gu", **pins, invert=("rstb", "pwmpow"))
    BD6581GU(**pins, invert=("rstb", "pwmpow"), brightness=1, hal=hal)
    hal.advance(0.1)
    assert (chip.current_ma, hal.level(1)) == (20, 0)


def test_what_cannot_idle_high_is_refused():
    hal = MockHAL(pwm_solid=False)
    with pytest.raises(ValueError, match="en cannot be inverted: this PWM cannot stay high"):
        BD9206EFV(stby=1, en=2, invert="en", hal=hal)
    with pytest.raises(ValueError, match="cannot be inverted with engine 'uart'"):
        BD1601MUV(en=1, engine="uart", invert="en", hal=hal)
    assert hal.writes == 0


def test_nothing_is_loaded_when_unused(monkeypatch):
    monkeypatch.delitem(sys.modules, "leddrv.hal.inverted")
    BD9206EFV(en=1, brightness=1, hal=MockHAL())
    assert "leddrv.hal.inverted" not in sys.modules


class OwnOutput:
    def __init__(self, hal, pin):
        self._line = hal.output(pin, 1)

    def switch_to_output(self, value=False):
        self.value = value

    value = property(None, lambda self, level: self._line.write(level))


class PWMChannel:
    """As in Adafruit's PCA9685 driver: twelve bits, and 65535 is fully on."""

    frequency = 200

    def __init__(self, hal, pin):
        self._line = hal.pwm(pin, 200, 1)
        self._line.steps = 4096

    duty_cycle = property(None, lambda s, duty: s._line.value(duty + (duty == 65535) >> 4))


@pytest.mark.parametrize("enable", [OwnOutput, PWMChannel])
def test_the_users_own_outputs(enable):
    hal = MockHAL()
    invert = ("rstb", "pwmdrv")
    chip = hal.attach("bd6581gu", rstb=1, pwmdrv=2, invert=invert)
    with BD6581GU(rstb=enable(hal, 1), pwmdrv=PWMChannel(hal, 2), invert=invert, hal=hal) as light:
        hal.advance(0.1)
        assert [event[1:] for event in hal.events] == [(1, 1, 1), (2, 1, 1)]
        for duty, ma in ((1e-9, 0.2), (0.25, 5), (0.992, 19.8), (1, 20)):  # 50 us is 1 %
            light.duty = duty
            hal.advance(0.1)
            assert chip.current_ma == approx(ma, abs=0.006)
    assert (hal.level(1), hal.level(2), chip.violations) == (1, 1, [])


def test_pulses_on_the_users_own_output():
    hal = MockHAL()
    chip = hal.attach("bd1601muv", en=1, invert="en")
    with BD1601MUV(en=OwnOutput(hal, 1), invert="en", hal=hal) as light:
        assert len(hal.events) == 1
        light.step = 5
        assert chip.step == 5
    assert (hal.level(1), chip.state, chip.violations) == (1, "off", [])


@pytest.mark.parametrize("name", PORTS)
def test_pwm_on_each_port_is_legal_or_refused(name, monkeypatch):
    hal = MockHAL(write_us=4)
    port = install(name, hal, monkeypatch)
    chip = hal.attach("bd6581gu", rstb=1, pwmdrv=3, invert="pwmdrv")
    try:
        light = BD6581GU(rstb=1, pwmdrv=3, invert="pwmdrv", hal=port)
    except ValueError as error:
        assert "pwmdrv cannot be inverted" in str(error) and hal.writes == 0
        assert name not in ("mp-esp32", "mp-esp32s3", "mp-stm32", "cp-nordic")
        return
    assert name != "mp-nrf"
    hal.advance(0.1)
    assert peak_ma(chip) == 0 and [e[2:] for e in hal.events if e[1] == 3][-1] == (1, 1)
    for brightness in (1e-6, 0.5, 0.995, 0.999, 1, 0, 1e-6):
        light.brightness = brightness
        hal.advance(0.2)
        assert chip.current_ma == approx(light.current_ma, abs=0.03)
        assert (chip.current_ma > 0) == (brightness > 0)
    light.deinit()
    assert chip.state == "off" and chip.violations == []


@pytest.mark.parametrize("name", PORTS)
def test_pulses_on_each_port(name, monkeypatch):
    hal = MockHAL(write_us=4)
    chip = hal.attach("bd1601muv", en=5, invert="en")
    light = BD1601MUV(en=5, invert="en", hal=install(name, hal, monkeypatch))
    assert peak_ma(chip) == 0
    for step in (3, 0, 64, 1, 0):
        light.step = step
        assert chip.step == step
    assert chip.violations == []


def test_blinka(tmp_path):
    sysfs.build(tmp_path, 4)  # a Pi 4
    script = """
        pins = dict(stby=22, en=12, invert=("stby", "en"))
        chip = hal.attach("bd9206efv", **pins)
        for _ in range(2):
            began = hal.now
            with BD9206EFV(**pins) as light:
                assert not any(ma for time, ma, _ in chip.levels if time >= began)
                light.duty = 0.25
                hal.advance(0.1)
                assert chip.current_ma == approx(5, rel=1e-3)
            hal.advance(0.1)
            assert (hal.level(22), hal.level(12), chip.state) == (1, 1, "off")

        counter = hal.attach("bd1601muv", en=23, invert="en")
        with BD1601MUV(en=23, invert="en") as light:
            light.step = 7
            assert counter.step == 7
        assert (hal.level(23), counter.state) == (1, "off")

        BD81A44(en=24, pwm=12, leden1=25, invert="pwm").deinit()  # opens its PWM first

        writes = hal.writes
        with raises(ValueError, match="en cannot be inverted: .* needs an enable pin"):
            BD9206EFV(en=13, invert="en")
        with raises(ValueError, match="en cannot be inverted: a UART idles high"):
            BD1601MUV(en="/dev/no-such-port", invert="en")
        assert hal.writes == writes
    """
    run(script, root=tmp_path)


@pytest.fixture
def simulate(tmp_path, capsys):
    def run(invert, construct):
        script, wiring = tmp_path / "main.py", tmp_path / "wiring.py"
        wiring.write_text(f"BD9206EFV = dict(stby=7, en=8, invert={invert!r})")
        script.write_text(f"import leddrv, wiring\nleddrv.BD9206EFV({construct}).duty = 0.25")
        return main(["simulate", str(script), "--wiring", str(wiring)]), *capsys.readouterr()

    return run


def test_simulate_takes_the_circuit_from_the_wiring_file(simulate):
    code, out, _ = simulate(("stby", "en"), "**wiring.BD9206EFV")
    assert code == 0 and "LEDs 5" in out
    assert "LEDs 5" in simulate("en", "en=8, invert='en'")[1]
    code, out, _ = simulate("en", "stby=7, en=8")  # the script forgets the inverter
    assert code == 1 and "LEDs 20 mA to 15 mA" in out


def test_simulate_names_a_mistake_in_the_wiring_file(simulate):
    code, _, error = simulate("pwm", "stby=7, en=8")
    assert code == 2 and "BD9206EFV in the wiring file: invert: the chip has no pin 'pwm'" in error
