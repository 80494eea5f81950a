"""Blinks, pulses and follows on real firmware, in every form, and their examples."""

from contextlib import closing

import pytest
from pytest import approx

from tests.emulator import ROOT, Pico
from tests.firmware.pins import connect, need_asyncio
from tests.firmware.test_examples import run_example, wire
from tests.firmware.test_install import an_image
from tests.rig import FULL_MA, peak_ma

HALF = (66 / 116) ** 3  # of full current, at a CIE lightness of 50
LOAD = "import leddrv, leddrv.fade, leddrv.effects.signals, leddrv.effects.follow"
FORMS = {
    "polled": "while effect.update(): sleep_ms(2)",
    "blocking": "effect.wait()",
    "awaited": "import asyncio; asyncio.run(awaited(effect))",
    "background": "while effect.update(): pass",
}
STARTS = {
    "blink": "start_blink(0.02, 0.02, 2, low=0.2, background=background)",
    "pulse": "start_pulse(0.08, 1, low=0.2, background=background)",
    "follow": "start_follow(read, 0.1, background=background)",
}


def play(board, part, kind, form):
    if form == "awaited":
        need_asyncio(board)
    chip, pins = connect(board, part, "fail1", "fail2")
    start, end = board.run(f"""
        {LOAD}
        {"import asyncio, leddrv.effects.coroutines" if form == "awaited" else ""}
        async def awaited(effect):
            await effect
        def read():
            if light.brightness == 1:
                effect.cancel()
            return 7
        background = {form == "background"}
        with leddrv.{part}(brightness=0.5, **{pins}) as light:
            sleep_ms(12)
            mark()
            effect = light.{STARTS[kind]}
            {FORMS[form]}
            sleep_ms(12)
            mark(light.brightness)
        sleep_ms(2)
    """)
    full = FULL_MA[part]
    seen = [ma / full for time, ma, _ in chip.levels if time > start.time_ns / 1e9]
    if kind == "follow":
        assert end.value == 1 and end.current_ma == approx(full, rel=0.01)
        assert any(HALF + 0.05 < share < 0.95 for share in seen)
    else:
        assert end.value == 0.5 and end.current_ma == approx(HALF * full, abs=full / 40)
        assert max(seen) > (0.99 if kind == "blink" else 0.4)
        assert end.time_ns - start.time_ns > 80e6
    assert (chip.state, chip.violations) == ("off", []) and "Traceback" not in board.output


@pytest.mark.parametrize(
    "part, kind, form",
    [
        ("BD1601MUV", "blink", "polled"),
        ("BD6581GU", "blink", "blocking"),
        ("BD81A44", "blink", "awaited"),
        ("BD9206EFV", "pulse", "polled"),
        ("BD81A44", "pulse", "blocking"),
        ("BD1601MUV", "pulse", "awaited"),
        ("BD6581GU", "follow", "polled"),
        ("BD1601MUV", "follow", "blocking"),
        ("BD9206EFV", "follow", "awaited"),
    ],
)
def test_in_the_foreground(board, part, kind, form):
    play(board, part, kind, form)


@pytest.mark.parametrize(
    "part, kind", [("BD1601MUV", "blink"), ("BD6581GU", "pulse"), ("BD9206EFV", "follow")]
)
def test_behind_a_busy_loop(board_with_timer, part, kind):
    play(board_with_timer, part, kind, "background")


def test_the_monitor_carries_a_fade_through_a_restart_behind_a_busy_loop(board_with_timer):
    chip, pins = connect(board_with_timer, "BD81A44", "fail1", "fail2")
    _, end = board_with_timer.run(
        f"""
        import leddrv, leddrv.fade
        events = []
        with leddrv.BD81A44(brightness=0.5, **{pins}) as light:
            leddrv.FaultMonitor(
                light, callback=events.append, backoff_s=0, debounce_s=0, background=True
            )
            fade = light.start_fade(1.0, 0.25, background=True)
            mark()
            while fade.update():
                pass
            sleep_ms(12)
            mark([event.kind for event in events])
        sleep_ms(25)
        """,
        on_mark=lambda index: index or chip.inject("overcurrent", 0.035),
    )
    assert end.value[:2] == ["fault", "restart"] and end.current_ma == approx(50, rel=0.01)
    assert (chip.state, chip.violations) == ("off", [])


def test_a_fade_out_that_is_started_again_and_again_ends_dark(board):
    chip, pins = connect(board, "BD9206EFV")
    start, end = board.run(f"""
        {LOAD}
        with leddrv.BD9206EFV(brightness=0.5, **{pins}) as light:
            sleep_ms(6)  # the model needs three pulses to tell the duty
            mark()
            for _ in range(16):
                light.start_fade(0, 0.012)
                sleep_ms(5)
            mark(light.last_brightness)
    """)
    assert start.current_ma > 0 and (end.current_ma, end.value, chip.violations) == (0, 0.5, [])


def test_circuitpython_refuses_the_background_before_a_pin_moves():
    with closing(Pico(an_image("circuitpython"))) as pico:
        pico.run("import leddrv; light = leddrv.BD1601MUV(en=2, brightness=0.5)")
        pico.unwire()
        with pytest.raises(AssertionError, match=r"RuntimeError.*update\(\) or asyncio"):
            pico.run("light.start_fade(1, 1, background=True)")
        assert pico.edges == []


def test_the_notification_example(pico, tmp_path):
    chip = wire(pico)["BD6581GU"]
    source = (ROOT / "examples/notification_pulse.py").read_text()
    (tmp_path / "hurried.py").write_text(source.replace("seconds=0.8", "seconds=0.06"))
    before, after = run_example(pico, tmp_path / "hurried.py")
    assert before.currents[1] == approx(20 * (56 / 116) ** 3, abs=0.2)
    assert after.currents[1] == approx(before.currents[1], rel=0.001)
    assert peak_ma(chip) > 12 and (chip.state, chip.violations) == ("off", [])
