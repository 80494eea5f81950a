"""Testing whole device scripts, with the fixture that leddrv installs. Run it with pytest."""

from pathlib import Path

HERE = Path(__file__).parent


def test_the_button_switches_the_light_on(leddrv_simulate):
    run = leddrv_simulate(HERE / "asyncio_button.py", wiring="pico", seconds=3, presses=["GP16@1"])
    assert run.current_ma(at=0.9) == 0
    assert run.chip.current_ma == 50
    assert run.violations == [] and run.warnings == []


def test_the_cluster_dims_at_dusk(leddrv_simulate):
    dusk = ["GP26=1.0@1", "GP26=0.0@4", "GP27=1.0@0", "GP28=0.23@0"]  # the knob is up, at 26 C
    run = leddrv_simulate(HERE / "instrument_cluster.py", wiring="pico", seconds=6, analog=dusk)
    assert run.current_ma(at=1) > 45
    assert 0.9 < run.current_ma(at=6) < 1.1  # its floor


def test_the_panel_comes_back_after_a_fault(leddrv_simulate):
    script = HERE / "fault_monitor.py"
    run = leddrv_simulate(script, wiring="pico", seconds=3, faults=["led_open@0.3+300ms"])
    assert run.printed[-1] == "recovered after 1 restart(s)"
    assert run.chip.state == "on"
