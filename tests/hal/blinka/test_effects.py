"""The effects on real Blinka, in real time, with real asyncio and threads."""

import textwrap

import pytest

from tests.hal.blinka.pi import run

# The pins' clock follows the real one. Only one thread at a time may move it.
REAL_TIME = """
import asyncio, threading, time, types, warnings
import leddrv.hal.blinka
from leddrv import FaultMonitor

warnings.filterwarnings("ignore", "PWM is timed by software")  # on Blinka 9
turn, began = threading.RLock(), time.monotonic()
def now_ns():
    with turn:
        hal.advance(max(1e-6, time.monotonic() - began - hal.now))
        return round(hal.now * 1e9)
def sleep(seconds):
    with turn:
        hal.advance(seconds)
    time.sleep(seconds)
leddrv.hal.blinka.time = types.SimpleNamespace(
    sleep=sleep, monotonic_ns=now_ns, perf_counter_ns=now_ns
)
def join():
    for thread in threading.enumerate():
        if thread.name == "leddrv":
            thread.join()
async def awaited(effect):
    await effect
chip = hal.attach("bd81a44", en=22, pwm=12, fail1=5, fail2=6)
light = BD81A44(en=22, pwm=12, fail1=5, fail2=6, brightness=0.5)
def settled_ma():
    sleep(0.02)
    return round(chip.current_ma)
"""
FORMS = {
    "polled": "while effect.update(): time.sleep(0.002)",
    "blocking": "effect.wait()",
    "awaited": "asyncio.run(awaited(effect))",
    "background": "join()",
}


def output(source, path):
    ending = "\nlight.deinit(); join(); print(chip.state, chip.violations, len(pi.held))"
    result = run(REAL_TIME + textwrap.dedent(source) + ending, path=path)
    assert result.stderr == "" and result.stdout.endswith("off [] 0\n"), result
    return result.stdout.splitlines()[:-1]


@pytest.mark.parametrize("form", FORMS)
def test_every_effect(either_blinka, form):
    source = f"""
        print(settled_ma())
        def read():
            if light.brightness == 1:
                effect.cancel()
            return 1
        for start, arguments in (
            (light.start_blink, (0.15, 0.1, 1)),
            (light.start_pulse, (0.4, 1)),
            (light.start_follow, (read, 0.1)),
            (light.start_fade, (0.5, 0.1)),
        ):
            before = len(chip.levels)
            effect = start(*arguments, background={form == "background"})
            {FORMS[form]}
            print(settled_ma(), len(chip.levels) > before)
    """
    half, *after = output(source, either_blinka)
    assert 9 <= int(half) < 25  # CIE's 18.4 % of 50 mA, on top of the shortest pulse
    assert after == [f"{ma} True" for ma in (half, half, 50, half)]


@pytest.mark.parametrize("background", [False, True])
def test_the_monitor_carries_a_fade_through_a_restart(either_blinka, background):
    source = f"""
        events = []
        async def main():
            monitor = FaultMonitor(
                light, callback=events.append, backoff_s=0.01, background={background}
            )
            if not {background}:
                watch = asyncio.create_task(monitor.run())
            fade = asyncio.create_task(light.fade_async(1, 0.4))
            with turn:
                chip.inject("overcurrent")
            while not events:
                await asyncio.sleep(0.005)
            with turn:
                chip.clear()
            await fade
            while monitor.state != "ok":
                await asyncio.sleep(0.01)
        asyncio.run(asyncio.wait_for(main(), 20))
        print(events[0].kind, events[-1].kind, settled_ma())
    """
    assert output(source, either_blinka) == ["fault recovered 50"]
