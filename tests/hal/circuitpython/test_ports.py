"""What is peculiar to one of CircuitPython's ports or builds."""

import sys
from types import SimpleNamespace

import pytest

from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV
from leddrv.mock import MockHAL
from tests.hal.circuitpython.ports import PORTS, RP2040
from tests.hal.ports import install


@pytest.fixture
def hal():
    return MockHAL(write_us=4)


@pytest.mark.parametrize("name, hz", [("cp-espressif", 20_000), ("cp-esp32c6", 6000)])
def test_espressif_cannot_retune_a_users_fast_pwm(hal, monkeypatch, name, hz):
    port = install(name, hal, monkeypatch)
    pwm = sys.modules["pwmio"].PWMOut(port.find(3), frequency=hz, variable_frequency=True)
    with pytest.raises(ValueError, match="make the PWMOut at that frequency"):
        BD81A44(en=1, pwm=pwm, frequency=1000, hal=port)


def test_a_users_fixed_pwm_cannot_follow_a_change_of_clock(hal, monkeypatch):
    port = install("cp-espressif", hal, monkeypatch)
    line = port.pwm(sys.modules["pwmio"].PWMOut(port.find(3), frequency=1000), 1000)
    sys.modules["microcontroller"].cpu.frequency = 80_000_000
    with pytest.raises(ValueError, match="variable_frequency=True"):
        line.retune(1000)


def test_a_build_without_pwmio_says_so_and_takes_another_output(hal, monkeypatch):
    port = install("cp-samd51", hal, monkeypatch, has_pwmio=False)
    with pytest.raises(ValueError, match="no pwmio"):
        BD9206EFV(stby=1, en=3, hal=port)
    assert hal.writes == 0
    channel = SimpleNamespace(duty_cycle=0, frequency=1000)
    BD9206EFV(en=channel, brightness=1, hal=port)
    assert channel.duty_cycle == 65535


def test_a_build_without_long_integers_counts_pulses_on_its_own_pins_only(hal, monkeypatch):
    port = install("cp-samd51", hal, monkeypatch, long_ints=False)
    expander = SimpleNamespace(value=None)
    with pytest.raises(ValueError, match="en: this build has no clock"):
        BD1601MUV(en=expander, hal=port)
    assert expander.value is None
    chip = hal.attach("bd1601muv", en=5)
    BD1601MUV(en=5, brightness=1, hal=port)
    assert chip.step == 64


@pytest.mark.parametrize("name", ["cp-samd51", "cp-stm32"])
def test_a_port_without_pin_numbers_takes_names(hal, monkeypatch, name):
    port = install(name, hal, monkeypatch, numbered_board=False)
    with pytest.raises(ValueError, match="en: this board has no pin 5"):
        BD1601MUV(en=5, hal=port)
    chip = hal.attach("bd1601muv", en=5)
    BD1601MUV(en="PA05", brightness=1, hal=port)
    assert chip.step == 64


def test_stm32_lights_with_no_sys_platform(hal, monkeypatch):
    # pytest's own import hook reads sys.platform.
    finders = [finder for finder in sys.meta_path if "pytest" not in type(finder).__module__]
    monkeypatch.setattr(sys, "meta_path", finders)
    port = install("cp-stm32", hal, monkeypatch, platform=None, chip="STM32F405RG")
    with pytest.raises(ValueError, match="en cannot be inverted"):
        BD9206EFV(en="D3", invert=("en",), hal=port)
    counted, dimmed = hal.attach("bd1601muv", en=5), hal.attach("bd9206efv", en=3)
    BD1601MUV(en="D5", brightness=1, hal=port)
    BD9206EFV(en="D3", hal=port).duty = 0.5
    hal.advance(0.01)
    assert (counted.step, dimmed.current_ma) == (64, pytest.approx(10, rel=0.01))


def test_stm32_gives_bd6581gu_a_steady_high(hal, monkeypatch):
    port = install("cp-stm32", hal, monkeypatch)
    chip = hal.attach("bd6581gu", rstb=1, pwmdrv=3)
    light = BD6581GU(rstb=1, pwmdrv=3, frequency=1000, brightness=1, hal=port)
    hal.advance(0.1)
    assert light.duty == 1 and chip.current_ma == pytest.approx(light.full_scale_ma)
    assert chip.violations == []


def test_a_fail_pin_is_pulled_up(hal, monkeypatch):
    port = install("cp-espressif", hal, monkeypatch)
    chip = hal.attach("bd81a44", en=1, pwm=3, fail1=4, fail2=5)
    light = BD81A44(en=1, pwm=3, fail1=4, fail2=5, brightness=1, hal=port)
    hal.advance(0.2)
    assert light.faults == ()
    chip.inject("overvoltage")
    hal.advance(0.01)
    assert "FAIL1" in light.faults


@pytest.mark.parametrize("name", PORTS)
def test_a_full_heap_neither_stretches_nor_restarts_a_train(hal, monkeypatch, name):
    port = install(name, hal, monkeypatch, collection_us=3000)
    chip = hal.attach("bd1601muv", en=5)
    light = BD1601MUV(en=5, hal=port)
    before = hal.writes
    light.step = 64
    assert (chip.step, chip.violations, hal.writes - before) == (64, [], 2 * 64)


@pytest.mark.parametrize("low_us, recounts", [(50, False), (101, True), (700, True)])
def test_nordic_judges_a_low_at_every_phase_of_its_counter(hal, monkeypatch, low_us, recounts):
    port = install("cp-nordic", hal, monkeypatch)
    train = port.pulses(port.find(5), 100, None, 250, None)
    for start_us in range(7700, 7820, 7):  # the counter's low byte wraps at 7812.5 us
        hal.advance((start_us / 1e6 - hal.now) % (256 / 32768))
        hal.stall(low_us - hal.write_us, after=1)
        assert train.send(1) != recounts


def test_a_nordic_build_without_memorymap_still_counts(hal, monkeypatch):
    port = install("cp-nordic", hal, monkeypatch, has_memorymap=False)
    chip = hal.attach("bd1601muv", en=5)
    BD1601MUV(en=5, brightness=1, hal=port)
    assert chip.step == 64


@pytest.mark.parametrize("invert", [(), ("en",)])
def test_pio_gives_exactly_the_edges_of_each_step(monkeypatch, invert):
    hal = MockHAL(write_us=0)
    port = install("cp-espressif", hal, monkeypatch, **RP2040)
    chip = hal.attach("bd1601muv", en=5, invert=invert)
    with BD1601MUV(en=5, invert=invert, hal=port) as light:
        assert light.engine == "pio"
        for step in (1, 2, 64, 63, 3, 0, 33):
            light.step = step
            assert chip.step == step
        assert chip.violations == []


def test_closing_frees_the_state_machine_even_if_the_last_write_fails(hal, monkeypatch):
    port = install("cp-espressif", hal, monkeypatch, **RP2040)
    running = sys.modules["rp2pio"].StateMachine.running
    with BD1601MUV(en=5, brightness=1, hal=port):
        assert len(running) == 1
    assert not running
    train = port.pulses(port.find(5), 100, "pio", 250, None)
    hal.fail_write()
    with pytest.raises(OSError):
        train.close()
    assert not running


@pytest.mark.parametrize("name", PORTS)
def test_the_clock_understates_a_time_by_no_more_than_its_tick(hal, monkeypatch, name):
    port = install(name, hal, monkeypatch)
    for _ in range(70):
        began = port.ticks_us()
        hal.sleep_us(121)
        assert port.ticks_us() - began >= 121 - port.tick_us
