"""Dimmer on real firmware: in each form, and with its level kept through a reset."""

from contextlib import closing

import pytest
from pytest import approx

from tests.emulator import Pico
from tests.firmware.conftest import RP2, each_image
from tests.firmware.pins import connect, need_asyncio
from tests.rig import FULL_MA

HALF = (66 / 116) ** 3  # of full current, at a CIE lightness of 50
RUN = """
def run(ms):
    for _ in range(ms // 10):
        dimmer.update()
        sleep_ms(10)
"""
AWAIT = """
import asyncio, leddrv.effects.coroutines
async def awaited(ms):
    task = asyncio.create_task(dimmer.run())
    await asyncio.sleep(ms / 1000)
    task.cancel()
    await asyncio.sleep(0.02)
def run(ms):
    asyncio.run(awaited(ms))
"""


def idles_and_wakes(board, part, source, background=False):
    chip, pins = connect(board, part)
    board.run(source)
    marks = board.run(f"""
        import leddrv, leddrv.sensor
        with leddrv.{part}(**{pins}) as light:
            dimmer = leddrv.Dimmer(
                light, sensor=lambda: 0.5, dim_after_s=0.25, dim_to=0.25, off_after_s=0.45,
                fade_s=0.03, background={background},
            )
            for state in "on", "dimmed", "asleep":
                run(20)
                while dimmer.state != state:
                    run(20)
                run(80)
                mark((dimmer.state, light.brightness))
            assert dimmer.wake()
            dimmer.adjust(-0.5)
            run(80)
            mark((dimmer.state, light.brightness))
    """)
    expected = [("on", 0.5), ("dimmed", 0.25), ("asleep", 0), ("on", 0.25)]
    assert [mark.value for mark in marks] == expected
    assert marks[0].current_ma / FULL_MA[part] == approx(HALF, abs=0.02)
    assert marks[2].state == "off" and chip.violations == []


def test_polled(board):
    idles_and_wakes(board, "BD1601MUV", RUN)


def test_awaited(pico):
    need_asyncio(pico)
    idles_and_wakes(pico, "BD9206EFV", AWAIT)


def test_in_the_background(board_with_timer):
    idles_and_wakes(board_with_timer, "BD9206EFV", "run = sleep_ms", background=True)


def test_the_board_sleeps_once_the_light_is_off(micropython):
    (mark,) = micropython.run("""
        import leddrv, time
        with leddrv.BD9206EFV(stby=7, en=8) as light:
            dimmer = leddrv.Dimmer(light, dim_after_s=60, fade_s=0, background=True)
            sleep_ms(60)
            light.off()
            began = time.ticks_ms()
            machine.lightsleep(200)
            mark(time.ticks_diff(time.ticks_ms(), began))
    """)
    assert mark.value >= 199


@pytest.mark.parametrize("image", each_image(*RP2))
def test_the_level_is_kept_through_a_reset(image):
    with closing(Pico(image)) as pico:
        stores = ["'level.json'"]
        if pico.runtime == "circuitpython":
            stores.append("microcontroller.nvm")
        opening = f"""
            import leddrv
            if {pico.runtime == "circuitpython"}:
                import microcontroller
            light = leddrv.BD1601MUV(en=2)
            dimmers = [
                leddrv.Dimmer(light, store=store, store_at=5, fade_s=0)
                for store in [{", ".join(stores)}]
            ]
        """
        if pico.runtime == "circuitpython":
            pico.run("import storage; storage.remount('/', readonly=False)")
        pico.run(opening)
        pico.run("""
            for dimmer in dimmers:
                for dimmer.level in 0.9, 0.5:  # the second write replaces the first
                    dimmer.save()
            light.deinit()
        """)
        assert "cannot store" not in pico.output
        pico.soft_reset()
        chip = pico.attach("BD1601MUV", en=2)
        pico.run("assert 'leddrv' not in __import__('sys').modules")
        pico.run(opening)
        (mark,) = pico.run("""
            levels = [dimmer.level for dimmer in dimmers]
            dimmers[-1].update()
            sleep_ms(5)
            dimmers[-1].update()
            mark(levels)
        """)
        assert mark.value == [0.5] * len(stores) and chip.step == round(1 + 63 * HALF)
