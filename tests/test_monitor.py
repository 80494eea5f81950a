import asyncio

import pytest
from pytest import approx

from leddrv import BD81A44, FaultMonitor
from leddrv.mock import MockHAL
from tests.rig import rig, times

BOTH = ("FAIL1", "FAIL2")
# fault: (flags in the end, a word of their meaning, strings that the chip keeps lit)
FLAGGED = {
    "overvoltage": (("FAIL1",), "overvoltage", 0),
    "overcurrent": (("FAIL1",), "overcurrent", 0),
    "led_open": (BOTH, "open string", 3),
    "led_short": (("FAIL2",), "shorted LEDs", 3),
    "output_short": (("FAIL2",), "output", 0),
    "led_pin_short": (BOTH, "LED pin", 0),
}


class Bench:
    def __init__(self, duty=0.5, light_options=None, **options):
        self.hal, self.chip, self.light = rig("BD81A44", **(light_options or {}))
        self.light.duty = duty
        self.events, self.at = [], {}
        self.monitor = FaultMonitor(self.light, callback=self.note, **options)

    def note(self, event):
        self.events.append(event)
        self.at[event.kind] = self.hal.now

    def poll(self, seconds, interval_s=0.01):
        end = self.hal.now + seconds
        while self.hal.now < end:
            self.hal.advance(interval_s)
            before = self.hal.now
            self.monitor.update()
            assert self.hal.now - before < 1e-4

    @property
    def kinds(self):
        return [event.kind for event in self.events]


def test_every_fault_is_covered():
    assert set(Bench().chip.FAULTS) == {*FLAGGED, "undervoltage", "overheat"}


@pytest.mark.parametrize("fault", FLAGGED)
def test_a_passing_fault_ends_in_recovery(fault):
    bench = Bench()
    bench.chip.inject(fault, 0.4)
    bench.poll(3)
    flags, word, _ = FLAGGED[fault]
    assert bench.kinds[-3:] == ["fault", "restart", "recovered"]
    assert bench.events[-3].flags == flags and word in repr(bench.events[-3])
    assert (bench.monitor.state, bench.monitor.restarts, bench.chip.strings) == ("ok", 0, 4)
    assert bench.chip.current_ma == approx(25, rel=1e-3) and bench.chip.violations == []


@pytest.mark.parametrize("give_up", ["off", "run"])
@pytest.mark.parametrize("fault", FLAGGED)
def test_a_lasting_fault_ends_as_the_user_chose(fault, give_up):
    bench = Bench(give_up=give_up)
    bench.chip.inject(fault)
    bench.poll(20)
    chip = bench.chip
    assert [kind for kind in bench.kinds if kind != "fault"] == ["restart"] * 3 + ["gave_up"]
    starts = [time / 1e6 for time in times(bench.hal, "EN", True)]
    gaps = [later - time for time, later in zip(starts, starts[1:])]
    assert gaps == approx([0.5 + 0.15, 1 + 0.15, 2 + 0.15], abs=0.15)  # back-off and detection
    assert bench.light.is_on == (give_up == "run") and bench.monitor.state == "gave_up"
    lit = chip.strings if chip.current_ma else 0
    assert lit == (FLAGGED[fault][2] if give_up == "run" else 0) and chip.violations == []


@pytest.mark.parametrize("seconds, after", [(0.4, "on"), (None, "stopped")])
def test_heat_raises_no_flag_and_is_left_to_the_chip(seconds, after):
    bench = Bench()
    bench.chip.inject("overheat", seconds)
    bench.poll(3)
    assert (bench.events, bench.chip.state) == ([], after)


def test_at_1_percent_a_shorted_string_is_never_called_recovered():
    bench = Bench(duty=0.01)
    bench.chip.inject("led_short")
    bench.poll(60, 0.05)
    assert "recovered" not in bench.kinds and bench.kinds[-1] == "gave_up"


def test_recovery_waits_for_the_detection_time_at_the_present_duty():
    bench = Bench(duty=1)
    bench.chip.inject("led_open", 0.1)
    bench.poll(0.6)
    assert bench.kinds == ["fault", "restart"]
    bench.light.duty = 0.01
    bench.poll(20)
    assert 13 < bench.at["recovered"] - bench.at["restart"] < 14  # 130 ms of PWM high at 1 %


@pytest.mark.parametrize("fault", ["overvoltage", "overcurrent"])
def test_passing_overloads_at_a_dim_level_each_end_in_recovery(fault):
    bench = Bench()
    bench.light.brightness = 0.001
    for _ in range(5):
        bench.chip.inject(fault, 0.01)
        bench.poll(3)
    assert bench.kinds == ["fault", "restart", "recovered"] * 5 and bench.chip.state == "on"


def test_a_light_that_is_only_ever_on_for_a_moment_recovers_too():
    bench = Bench(backoff_s=0)
    for _ in range(5):
        bench.chip.inject("overvoltage", 0.01)
        for _ in range(5):
            bench.poll(0.2)
            bench.light.restart()
    assert bench.kinds == ["fault", "restart", "recovered"] * 5


@pytest.mark.parametrize("fault, word", [("overvoltage", "overvoltage"), ("led_short", "shorted")])
def test_both_flags_on_one_pin(fault, word):
    hal = MockHAL()
    wiring = {"en": "EN", "pwm": "PWM", "fail1": "FAIL", "fail2": "FAIL"}
    chip = hal.attach("bd81a44", **wiring)
    light, events = BD81A44(**wiring, hal=hal, brightness=1), []
    monitor = FaultMonitor(light, callback=events.append, debounce_s=0)
    hal.advance(0.01)
    assert light.faults == ()
    chip.inject(fault)
    hal.advance(0.2)
    monitor.update()
    assert light.faults == events[0].flags == BOTH and word in events[0].meaning


def test_a_dip_between_two_late_updates_is_no_proof():
    bench = Bench(duty=1)
    bench.chip.inject("led_short")
    bench.poll(0.7)
    bench.light.duty = 0.001
    bench.hal.advance(5)
    bench.light.duty = 1
    bench.monitor.update()
    assert bench.kinds == ["fault", "restart"]


def test_cancelling_a_fade_within_a_restart_keeps_its_level():
    bench = Bench(duty=1, light_options={"discharge_ms": 100})
    fade = bench.light.start_fade(0, 1)
    bench.chip.inject("overcurrent", 0.1)
    while "restart" not in bench.kinds:
        bench.poll(0.01)
        fade.update()
    fade.cancel()
    assert bench.light.brightness == approx(0.47, abs=0.02) and bench.chip.state == "on"


def test_a_glitch_is_debounced():
    bench = Bench()
    for flag_is_low in (True, True, False, True, False):
        bench.chip.output = lambda pin, low=flag_is_low: int(not low)
        bench.poll(0.009, 0.009)
    assert bench.events == []
    bench.chip.output = lambda pin: 0
    bench.poll(0.04)
    assert bench.kinds == ["fault"] and bench.monitor.flags == BOTH


@pytest.mark.parametrize("after_s", [0.2, 0.55, 0.7, 0.9])
def test_it_never_relights_what_the_user_switched_off(after_s):
    bench = Bench(light_options={"discharge_ms": 100})  # so that 0.55 s is inside the restart
    bench.chip.inject("led_open")
    bench.poll(after_s)
    bench.light.off()
    starts = times(bench.hal, "EN", True)
    bench.poll(10)
    assert times(bench.hal, "EN", True) == starts and "recovered" not in bench.kinds


def test_the_callback_may_switch_the_light_off():
    hal, chip, light = rig("BD81A44", brightness=0.5)
    monitor = FaultMonitor(light, callback=lambda event: light.off(), backoff_s=0)
    chip.inject("overvoltage")
    for _ in range(50):
        hal.advance(0.01)
        monitor.update()
    assert chip.state == "off" and len(times(hal, "EN", True)) == 1


def test_switching_on_after_it_gave_up_starts_afresh():
    bench = Bench(retries=0)
    bench.chip.inject("led_open", 0.1)
    bench.poll(1)
    bench.light.on()
    bench.poll(1)
    assert bench.kinds == ["fault", "gave_up", "recovered"]


def test_a_dim_restart_keeps_the_start_duty_without_blocking():
    bench = Bench(duty=0.001)
    bench.chip.inject("overcurrent", 0.1)
    bench.poll(0.9)
    assert bench.kinds == ["fault", "restart"]
    assert bench.chip.current_ma == approx(0.05, rel=0.02) and bench.chip.violations == []


def test_under_asyncio_a_fade_carries_on_through_a_restart():
    bench = Bench()
    bench.chip.inject("overvoltage", 0.1)

    async def main():
        task = asyncio.create_task(bench.monitor.run())
        await bench.light.fade_async(1, 2)
        assert bench.chip.current_ma == 50
        bench.light.deinit()
        await task

    asyncio.run(main())
    assert bench.kinds == ["fault", "restart", "recovered"] and bench.chip.violations == []


def test_an_async_callback_runs_without_holding_up_the_monitor():
    hal, chip, light = rig("BD81A44", brightness=1)
    chip.inject("overvoltage", 0.1)
    kinds = []

    async def slow(event):
        await hal.sleep_async(5)
        kinds.append(event.kind)

    async def main():
        monitor = FaultMonitor(light, callback=slow)
        task = asyncio.create_task(monitor.run())
        await hal.sleep_async(2)
        assert (monitor.state, light.faults, kinds) == ("ok", (), [])
        await hal.sleep_async(5)
        task.cancel()

    asyncio.run(main())
    assert kinds == ["fault", "restart", "recovered"]


def test_polling_can_go_on_after_the_callback_raises():
    hal, chip, light = rig("BD81A44", brightness=1)
    chip.inject("overvoltage", 0.1)
    monitor, errors = FaultMonitor(light, callback=lambda event: {}[event.kind]), []
    while hal.now < 2:
        hal.advance(0.01)
        try:
            monitor.update()
        except KeyError as error:
            errors += error.args
    assert errors == ["fault", "restart", "recovered"] and chip.current_ma == 50


def test_cancelling_it_within_a_restart_finishes_the_restart():
    bench = Bench(light_options={"discharge_ms": 100})
    bench.chip.inject("overvoltage", 0.1)

    async def main():
        task = asyncio.create_task(bench.monitor.run())
        await bench.hal.sleep_async(0.58)
        assert bench.chip.state == "off"
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)

    asyncio.run(main())
    assert bench.chip.state == "on" and bench.chip.violations == []


@pytest.mark.parametrize("cancelled", ["monitor", "fade"])
def test_cancelling_within_a_restart_does_not_block_the_loop(cancelled):
    bench = Bench(duty=0.002, light_options={"discharge_ms": 100})
    hal, light, gaps = bench.hal, bench.light, []
    bench.chip.inject("overvoltage", 0.1)

    async def main():
        task = asyncio.create_task(bench.monitor.run())
        if cancelled == "fade":
            task = asyncio.create_task(light.fade_async(0.005, 60))
        while not bench.monitor.restarts:
            await hal.sleep_async(0.002)
        task.cancel()
        for _ in range(200):
            before = hal.now
            await hal.sleep_async(0.002)
            gaps.append(hal.now - before)
        assert task.cancelled()

    asyncio.run(main())
    assert max(gaps) < 0.003 and light.duty == approx(0.002, rel=0.05)
    assert bench.chip.state == "on" and bench.chip.violations == []


def test_a_fade_in_that_is_cancelled_within_a_restart_stays_lit():
    bench = Bench(duty=0)
    fade = bench.light.start_fade(1, 2)
    bench.chip.inject("overcurrent", 0.1)
    while not bench.monitor.restarts:
        bench.poll(0.01)
        fade.update()
    fade.cancel()
    assert bench.chip.state == "on" and bench.light.brightness == approx(
        bench.hal.now / 2, abs=0.02
    )


def test_it_does_not_pull_a_rarely_updated_fade_back():
    bench = Bench(duty=0)
    bench.poll(1)
    fade = bench.light.start_fade(1, 60)
    for _ in range(10):
        bench.poll(0.2)
        fade.update()
    highs = [high for _, pin, high, _ in bench.hal.events if pin == "PWM"]
    assert len(highs) > 2 and highs == sorted(highs)


@pytest.mark.parametrize("flag", ["fail1", "fail2"])
def test_one_flag_alone_may_still_mean_an_open_string(flag):
    hal, chip, light = rig("BD81A44", ["en", "pwm", flag], brightness=1)
    events = []
    monitor = FaultMonitor(light, callback=events.append, debounce_s=0)
    chip.inject("led_open")
    hal.advance(0.01)
    monitor.update()
    assert events[0].flags == (flag.upper(),) and "open string" in events[0].meaning


@pytest.mark.parametrize(
    "options", [{"retries": -1}, {"backoff_s": "1"}, {"give_up": "retry"}, {"debounce_s": -1}]
)
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        Bench(**options)


def test_it_needs_a_bd81a44_with_a_flag():
    with pytest.raises(TypeError, match="BD81A44"):
        FaultMonitor(rig("BD9206EFV")[2])
    with pytest.raises(RuntimeError, match="fail1 or fail2"):
        FaultMonitor(rig("BD81A44", ["en", "pwm"])[2])


@pytest.mark.parametrize("wrap_at_s", [0.01, 0.3, 0.7])
def test_the_wrap_of_the_ticks_changes_nothing(wrap_at_s):
    def story(uptime_s):
        bench = Bench(light_options={"hal": MockHAL(uptime_s=uptime_s)})
        bench.chip.inject("overvoltage", 0.4)
        bench.poll(2)
        return bench.at

    assert "recovered" in story(0)
    assert story(2**29 / 1000 - wrap_at_s) == story(0)


def test_the_back_off_stops_doubling_at_64_times():
    bench = Bench(retries=9, backoff_s=0.05)
    bench.chip.inject("overvoltage")
    bench.poll(15)
    starts = [time / 1e6 for time in times(bench.hal, "EN", True)]
    gaps = [later - earlier for earlier, later in zip(starts, starts[1:], strict=False)]
    assert gaps == approx([0.05 * n for n in (1, 2, 4, 8, 16, 32, 64, 64, 64)], abs=0.1)


def test_with_no_limit_on_retries_it_outlasts_a_long_short():
    bench = Bench(retries=None, backoff_s=0.001)
    bench.chip.inject("output_short", 40)
    bench.poll(42)
    assert bench.kinds.count("restart") > 100 and "gave_up" not in bench.kinds
    assert (bench.monitor.state, bench.chip.state) == ("ok", "on")
