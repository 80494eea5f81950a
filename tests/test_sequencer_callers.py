"""The last command wins, from callbacks, signal handlers and threads."""

import random
import signal
import sys
import threading
import time

import pytest
from pytest import approx

from leddrv import FaultMonitor
from leddrv.mock import MockHAL
from tests.interrupting import interrupt
from tests.rig import FULL_MA, PARTS, rig, times


def setter(name, value):
    return lambda light: setattr(light, name, value)


COMMANDS = {
    "brightness": setter("brightness", 0.3),
    "dimmest": setter("brightness_u16", 1),
    "current_ma": setter("current_ma", 6),
    "last_brightness": setter("last_brightness", 0.15),
    "on": lambda light: light.on(),
    "off": lambda light: light.off(),
    "toggle": lambda light: light.toggle(),
    "restart": lambda light: light.restart(),
    "jump": lambda light: light.fade(0.25, 0),
    "deinit": lambda light: light.deinit(),
}
OWN_COMMANDS = {
    "BD1601MUV": {"step": setter("step", 2)},
    "BD6581GU": {"duty": setter("duty", 0.4), "full_scale_ma": setter("full_scale_ma", 10)},
    "BD9206EFV": {"standby": lambda light: light.standby()},
    "BD81A44": {"duty": setter("duty", 0.4)},
}
SHORT_WAITS = {"discharge_ms": 3, "start_ms": 5, "start_duty": 0.01}


class Bench:
    """A light at brightness 0.2, or switched off from there."""

    def __init__(self, part, lit):
        hal = MockHAL()
        options = {
            "BD6581GU": {"dac": hal.dac(bits=16), "dac_reference_v": 3.3, "frequency": 1000},
            "BD81A44": SHORT_WAITS,
        }.get(part, {})
        self.hal, self.chip, self.light = rig(part, hal=hal, brightness=0.2, **options)
        if not lit:
            self.light.off()

    def give(self, command):
        """After deinit(), a command may only raise."""
        try:
            command(self.light)
        except RuntimeError as error:
            assert "deinit" in str(error)

    def outcome(self):
        """All that can be read, once the chip is seen to agree with it."""
        light, chip = self.light, self.chip
        self.hal.advance(0.02)
        assert chip.violations == []
        if not self.hal.claimed:
            assert chip.state == "off"
            return "closed"
        assert chip.current_ma == approx(light.current_ma, rel=2e-3)
        assert light.is_on == (chip.current_ma > 0) == (light.brightness > 0)
        share = round(light.current_ma / light.full_scale_ma, 9)
        return chip.state, share, light.full_scale_ma, light.brightness, light.last_brightness


def in_turn(part, lit, *commands):
    bench = Bench(part, lit)
    for command in commands:
        bench.give(command)
    return bench.outcome()


def pairs():
    for part in PARTS:
        for first in COMMANDS | OWN_COMMANDS[part]:
            yield from ((part, lit, first) for lit in (False, True))


@pytest.mark.parametrize("part, lit, name", list(pairs()))
def test_a_second_command_before_every_line_of_a_first(part, lit, name):
    """It ends as if the two had come in turn. The second can be the earlier one only if it
    landed before the first had any effect, and it never waits for the first."""
    commands = COMMANDS | OWN_COMMANDS[part]
    first, bench = commands[name], Bench(part, lit)
    lines = interrupt(lambda: first(bench.light), None, None)
    assert lines > 5
    for other, second in commands.items():
        last, early = in_turn(part, lit, first, second), in_turn(part, lit, second, first)
        has_won = False
        for line in range(lines):
            bench = Bench(part, lit)
            writes = bench.hal.writes

            def land(bench=bench, second=second):
                bench.writes_before = bench.hal.writes
                bench.give(second)

            interrupt(lambda bench=bench: bench.give(first), line, land)
            outcome = bench.outcome()
            must_win = has_won or bench.writes_before > writes
            assert outcome in ([last] if must_win else [last, early]), (other, line)
            has_won |= outcome == last != early


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("part", PARTS)
def test_a_command_before_every_line_of_a_fades_update_ends_the_fade(part, name):
    for at_s in (0.05, 0.2):  # under way, and at its end
        line = lines = 0
        while line <= lines:
            bench = Bench(part, lit=True)
            fade = bench.light.start_fade(0.35, 0.1)
            bench.hal.advance(at_s)
            count = interrupt(fade.update, line, lambda b=bench: b.give(COMMANDS[name]))
            if count <= line:
                break
            outcome = bench.outcome()
            if name != "last_brightness":
                assert not fade.update() and bench.outcome() == outcome
            if name in ("brightness", "current_ma", "jump", "deinit"):
                assert outcome == in_turn(part, True, COMMANDS[name])
            line = lines = line + 1
        assert lines > 10


@pytest.mark.parametrize("lit", [False, True])
@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "deinit"])
@pytest.mark.parametrize("part", PARTS)
def test_ctrl_c_before_any_line_leaves_a_light_that_works(part, name, lit):
    def ctrl_c():
        raise KeyboardInterrupt

    bench = Bench(part, lit)
    before = bench.outcome()
    after = in_turn(part, lit, COMMANDS[name])
    counted = Bench(part, lit).light
    for line in range(interrupt(lambda: COMMANDS[name](counted), None, None)):
        bench = Bench(part, lit)
        with pytest.raises(KeyboardInterrupt):
            interrupt(lambda b=bench: COMMANDS[name](b.light), line, ctrl_c)
        bench.chip.violations.clear()  # a low of a train may be cut anywhere
        outcome = bench.outcome()
        assert outcome in (before, after) or outcome[0] == "off", line
        bench.light.brightness = 1
        assert bench.chip.current_ma == approx(FULL_MA[part], rel=1e-3)
        bench.light.deinit()
        assert bench.outcome() == "closed"


def test_off_from_a_callback_neither_waits_nor_is_kept_waiting():
    hal, chip, light = rig("BD81A44")
    returned = []
    hal.at(0.05, lambda: (light.off(), returned.append(hal.now)))
    light.brightness = 1e-6  # would hold the start duty for 160 ms
    assert returned == [0.05] and 50_000 < times(hal, "EN", False)[-1] < 52_100
    assert (light.is_on, chip.state, chip.violations) == (False, "off", [])


def test_a_blocking_fade_from_a_callback_is_run_by_the_command_that_it_interrupted():
    hal, chip, light = rig("BD81A44")
    returned = []
    hal.at(0.005, lambda: (light.fade(1, 0.5), returned.append(hal.now)))
    light.brightness = 0.2
    assert returned == [0.005] and hal.now == approx(0.505, abs=0.005)
    assert chip.current_ma == 50 and chip.violations == []


def test_off_and_on_from_one_callback_still_clear_a_latch():
    hal, chip, light = rig("BD81A44", brightness=1)
    chip.inject("led_open", 0.001)
    hal.at(0.05, lambda: (light.off(), light.on()))
    light.brightness = 1e-6
    assert (chip.strings, chip.state, chip.violations) == (4, "on", [])


def test_off_before_every_line_of_the_monitors_restart_stays_off():
    line = 0
    while True:
        hal, chip, light = rig("BD81A44", brightness=0.5, **SHORT_WAITS)
        monitor = FaultMonitor(light, backoff_s=0, debounce_s=0)
        chip.inject("overvoltage")

        def poll(hal=hal, monitor=monitor):
            for _ in range(3):
                hal.advance(0.005)
                monitor.update()

        if interrupt(poll, line, light.off) <= line:
            break
        poll()
        assert (light.is_on, chip.state, chip.violations) == (False, "off", []), line
        line += 1
    assert monitor.restarts == 1 and line > 50


@pytest.fixture
def eager_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


class YieldingHAL(MockHAL):
    """Lets other threads in at every wait, as a real sleep does."""

    def sleep_us(self, us):
        time.sleep(0)
        super().sleep_us(us)


def together(*jobs):
    errors, start = [], threading.Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            job()
        except Exception as error:
            errors.append(error)

    threads = [threading.Thread(target=run, args=(job,)) for job in jobs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert errors == []


@pytest.mark.parametrize("part", PARTS)
def test_threads_that_give_any_commands(part, eager_threads):
    commands = [command for name, command in COMMANDS.items() if name != "deinit"]
    for seed in range(15):
        hal, chip, light = rig(part, hal=YieldingHAL())

        def job(choose, level, light=light):
            for _ in range(20):
                choose(commands)(light)
            light.brightness = level

        levels = (0.4, 0.6, 0.8)
        together(*(lambda n=n, s=seed: job(random.Random(s + n).choice, n) for n in levels))
        hal.advance(0.02)
        assert light.brightness in levels and chip.violations == []
        assert chip.current_ma == approx(rig(part, brightness=light.brightness)[1].current_ma)


@pytest.mark.parametrize("part", PARTS)
def test_threads_lose_no_toggle(part, eager_threads):
    hal, chip, light = rig(part, hal=YieldingHAL())
    together(*[lambda: [light.toggle() for _ in range(101)]] * 3)
    assert light.is_on and chip.current_ma == FULL_MA[part] and chip.violations == []


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs Unix signals")
@pytest.mark.parametrize("part", PARTS)
def test_a_real_signal_handler_loses_no_toggle(part):
    hal, chip, light = rig(part)
    handled = []

    def handler(*_):
        light.toggle()
        handled.append(True)
        if len(handled) < 51:
            signal.setitimer(signal.ITIMER_REAL, 3e-4)

    before = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 3e-4)
    try:
        while len(handled) < 51:
            light.toggle()
            light.toggle()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert light.is_on and chip.current_ma == FULL_MA[part] and chip.violations == []
