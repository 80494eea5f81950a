"""CircuitPython's PWMOut and state machine, after a change of the CPU's clock."""

from itertools import pairwise

import pytest
from pytest import approx


@pytest.fixture
def circuitpython(pico):
    if pico.runtime != "circuitpython":
        pytest.skip("for CircuitPython")
    return pico


@pytest.mark.parametrize(
    "chip, pin, options",
    [("BD9206EFV", "en", "brightness=0.5"), ("BD1601MUV", "en", "brightness=1, phase_ns=20_000")],
)
def test_restart_doubles_the_cycles_when_the_clock_doubles(circuitpython, chip, pin, options):
    """The emulator keeps its speed whatever the clock is set to, so its time counts cycles."""
    circuitpython.attach(chip.lower(), **{pin: 2})
    marks = circuitpython.run(f"""
        import leddrv, time
        from microcontroller import cpu
        first = cpu.frequency
        try:
            with leddrv.{chip}({pin}=2, {options}) as light:
                time.sleep(0.01)
                mark()
                cpu.frequency = 2 * first
                light.restart()
                time.sleep(0.01)
                mark()
        finally:
            cpu.frequency = first
    """)
    rises = [time for time, gpio, level in circuitpython.edges if gpio == 2 and level]
    before, after = ([b - a for a, b in pairwise(rises) if b < m.time_ns][-1] for m in marks)
    assert after == approx(2 * before, rel=0.03)
