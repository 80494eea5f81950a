"""Background work as a guest on the board: its sleep, its callbacks and its Ctrl-C."""

import textwrap

import pytest

from tests.effects.tasks import MARKS, PROGRAM

PINS = {"en": 11, "pwm": 12, "fail1": 14, "fail2": 15}
OPENING = f"""
import leddrv, micropython, time
import leddrv.effects.background
import leddrv.effects.follow, leddrv.effects.signals
def free_places():
    for count in range(99):
        try:
            micropython.schedule(abs, 0)
        except RuntimeError:
            return count
with leddrv.BD81A44(brightness=0.5, **{PINS}) as light:
    leddrv.ticker()._rest_ms = 0  # which an earlier test's slow tick has earned
"""


def run(board, body, on_mark=None):
    board.attach("bd81a44", **PINS)
    return board.run(OPENING + textwrap.indent(textwrap.dedent(body), "    "), on_mark)


def test_light_sleep_is_not_cut_short(micropython):
    marks = run(
        micropython,
        """
        def nap():
            mark()
            machine.lightsleep(40)
            mark()
        leddrv.FaultMonitor(light, background=True)
        for ms in (5, 17, 19):  # up to the very moment of a tick
            light.start_fade(1, 9, background=True)
            sleep_ms(ms)
            light.off()
            nap()
        light.on()
        light.deinit()
        nap()
        """,
    )
    naps = [(end.time_ns - start.time_ns) / 1e6 for start, end in zip(marks[::2], marks[1::2])]
    assert len(naps) == 4 and min(naps) >= 39


@pytest.mark.parametrize("source", ["timer", "hard handler"])
def test_off_is_not_lost_while_a_callback_fades_under_a_monitor(micropython, source):
    button = micropython.mcu.gpio[16]
    button.set_input_value(True)
    press = micropython.mcu.clock.create_alarm(lambda: button.set_input_value(False))
    _, end = run(
        micropython,
        f"""
        def dark(_):
            light.off()
        def long(_):
            mark()
            light.fade(0.9, 0.25)
        leddrv.FaultMonitor(light, background=True)
        button = machine.Pin(16, machine.Pin.IN, machine.Pin.PULL_UP)
        if {source == "timer"}:
            timer = machine.Timer(mode=machine.Timer.ONE_SHOT, period=220, callback=dark)
        else:
            button.irq(lambda pin: micropython.schedule(dark, None), button.IRQ_FALLING, hard=True)
        micropython.schedule(long, None)
        for _ in range(9):  # one callback runs in each round
            pass
        mark(light.is_on)
        button.irq(None)
        """,
        lambda index: index or press.schedule(220e6),
    )
    assert (end.value, end.state) == (False, "off") and "Error" not in micropython.output


def test_it_holds_one_place_in_the_queue_however_often_it_is_started(micropython):
    alone, beside, end = run(
        micropython,
        """
        def busy(rounds):
            for _ in range(rounds):
                light.off()
                fades.append(light.start_fade(1, 0.05, background=True))
                sleep_ms(25)
            mark(free_places())
        fades = []
        for rounds in (0, 4):
            micropython.schedule(busy, rounds)
            sleep_ms(5)
        while fades[-1].update():
            sleep_ms(10)
        mark(light.brightness)
        """,
    )
    assert (beside.value, end.value) == (alone.value - 1, 1)


def test_a_slow_sensor_leaves_the_program_three_quarters_of_the_time(micropython):
    marks = run(
        micropython,
        """
        def read():
            mark()
            sleep_ms(15)
            mark()
            reads.append(1)
            return 0.5
        reads = []
        light.start_follow(read, background=True)
        while len(reads) < 3:
            sleep_ms(10)
        """,
    )
    start, stop, again = (mark.time_ns for mark in marks[2:5])
    assert 0.15 < (stop - start) / (again - start) <= 0.25


def test_the_second_ctrl_c_reaches_the_program(micropython):
    reading, dark, stopped = run(
        micropython,
        """
        def read():
            mark()
            sleep_ms(4)
            print("." * 1000)  # in a callback, USB is heard only when a write has to wait
            sleep_ms(120)
        leddrv.FaultMonitor(light, background=True)
        follow = light.start_follow(read, background=True)
        try:
            while follow.update():
                sleep_ms(10)
            mark(light.is_on)
            for _ in range(20):
                sleep_ms(10)
        except KeyboardInterrupt:
            mark()
        """,
        lambda index: index < 2 and micropython.press_ctrl_c(2),
    )
    assert (dark.value, dark.state) == (False, "off")
    assert stopped.time_ns - reading.time_ns < 60e6


def test_a_fade_that_is_started_again_every_10_ms_arrives(micropython):
    (end,) = run(
        micropython,
        """
        for _ in range(10):
            light.start_fade(1.0, 0.03, background=True)
            sleep_ms(10)
        mark(light.brightness)
        """,
    )
    assert end.value > 0.99


@pytest.mark.parametrize("in_a_loop", [False, True])
def test_an_async_callback_gets_its_events(micropython, in_a_loop):
    _, end = run(
        micropython,
        f"""
        import asyncio, sys, leddrv.hal.pause
        if sys.implementation.version < (1, 23) and hasattr(asyncio.core, "cur_task"):
            del asyncio.core.cur_task  # an earlier test's: a fresh board has none
        async def tell(event):
            await asyncio.sleep(0)
            told.append(event.kind)
        async def main():
            for _ in range(30):
                if not told:
                    await asyncio.sleep(0.01)
        told = []
        leddrv.FaultMonitor(light, callback=tell, debounce_s=0, background=True)
        mark()
        if {in_a_loop}:
            asyncio.run(main())
        for _ in range(0 if {in_a_loop} else 30):
            if not told:
                sleep_ms(10)
        mark(told)
        """,
        lambda index: index or micropython.chips[0].inject("overcurrent"),
    )
    assert end.value == ["fault"]


def test_effects_as_tasks(pico):
    chip = pico.attach("bd9206efv", stby=7, en=8)
    opening = "import leddrv\nwith leddrv.BD9206EFV(stby=7, en=8) as light:\n"
    marks = pico.run(opening + textwrap.indent(PROGRAM, "    "))
    assert [mark.value for mark in marks] == MARKS and chip.violations == []
