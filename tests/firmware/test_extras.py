"""Fades, fault supervision and analog dimming on real firmware."""

from pytest import approx

from tests.firmware.pins import connect, edges_of, need_asyncio


def test_a_blocking_fade_shows_at_least_30_levels_in_0_3_s(board):
    chip, pins = connect(board, "BD6581GU")
    start, end = board.run(f"""
        import leddrv.fade
        with leddrv.BD6581GU(**{pins}) as light:
            mark()
            light.fade(0.95, 0.3)
            mark(light.brightness == 0.95)
    """)
    edges = edges_of(board, pins["pwmdrv"])
    widths = [round((fell - rose) / 1000) for rose, fell in zip(edges[::2], edges[1::2])]
    assert widths == sorted(widths) and len(set(widths)) >= 30
    # On nrf, the first write and the last can each wait for the end of a 5 ms period.
    slack_s = 0.025 if board.port == "nrf" else 0.015
    assert (end.time_ns - start.time_ns) / 1e9 == approx(0.3, abs=slack_s) and end.value
    assert chip.violations == []


def test_a_polled_fade_down_on_bd1601muv(board):
    chip, pins = connect(board, "BD1601MUV")
    marks = board.run(f"""
        import leddrv.fade
        with leddrv.BD1601MUV(brightness=0.8, **{pins}) as light:
            fade = light.start_fade(0, 0.05)
            while fade.update():
                mark(light.step)
            mark(light.step)
    """)
    steps = [mark.step for mark in marks]
    assert steps == [mark.value for mark in marks] == sorted(steps, reverse=True)
    assert len(set(steps)) > 5 and steps[-1] == 0 and chip.violations == []


def test_a_polled_monitor_restarts_the_chip_after_a_fault(board):
    chip, pins = connect(board, "BD81A44", "fail1", "fail2")
    _, end = board.run(
        f"""
        import leddrv
        events = []
        with leddrv.BD81A44(brightness=1, **{pins}) as light:
            monitor = leddrv.FaultMonitor(light, callback=events.append, backoff_s=0, debounce_s=0)
            mark()
            for _ in range(30):
                monitor.update()
                sleep_ms(4)
            mark([event.kind for event in events])
        """,
        on_mark=lambda index: index or chip.inject("overcurrent", 0.01),
    )
    assert end.value[:2] == ["fault", "restart"] and end.current_ma == approx(50, rel=0.01)
    assert (chip.state, chip.violations) == ("off", [])


def test_async_fade_and_monitor_with_the_flags_driven_by_the_model(board):
    need_asyncio(board)
    chip, pins = connect(board, "BD81A44", "fail1", "fail2", discharge_ms=30)
    chip.inject("led_open")
    *events, end = board.run(f"""
        import asyncio, leddrv.fade, leddrv.effects.coroutines
        turns = 0
        async def tell(event):
            mark((event.kind, event.flags))
        async def main(light, monitor):
            global turns
            watch = asyncio.create_task(monitor.run(0.002))
            fade = asyncio.create_task(light.fade_async(0.6, 0.05))
            while monitor.state != "gave_up" or not fade.done():
                turns += light.duty == 0
                await asyncio.sleep(0.002)
            watch.cancel()
            await asyncio.sleep(0.005)
        with leddrv.BD81A44(discharge_ms=30, **{pins}) as light:
            monitor = leddrv.FaultMonitor(
                light, callback=tell,
                retries=1, backoff_s=0.01, debounce_s=0.002, give_up="run",
            )
            asyncio.run(main(light, monitor))
            mark((turns, light.brightness == 0.6))
    """)
    kinds = ["fault", "restart", "fault", "gave_up"]
    assert [event.value for event in events] == [(kind, ("FAIL1", "FAIL2")) for kind in kinds]
    assert end.value[0] >= 4 and end.value[1]  # the loop turned while EN was discharging
    assert (end.state, end.strings, chip.violations) == ("on", 3, [])


def test_analog_dimming_through_an_mcp4725(pico):
    chip = pico.attach("bd9206efv", stby=7, en=8)
    given = pico.attach_mcp4725(chip)
    bus = {
        "micropython": "i2c = machine.I2C(0, scl=21, sda=20)",
        "circuitpython": "import busio; i2c = busio.I2C(board.GP21, board.GP20)",
    }
    marks = pico.run(f"""
        import leddrv
        {bus[pico.runtime]}
        with leddrv.BD9206EFV(stby=7, en=8, dac=leddrv.MCP4725(i2c), dac_reference_v=3.3) as light:
            light.on()
            for ma in (10, 30):
                light.full_scale_ma = ma
                sleep_ms(3)
                mark()
        if hasattr(i2c, "try_lock"):
            i2c.deinit()
    """)
    assert [mark.current_ma for mark in marks] == approx([10, 30], abs=0.01)
    assert given == approx([2, 1, 3], abs=0.001) and chip.violations == []
