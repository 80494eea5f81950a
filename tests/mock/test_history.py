import pytest

from tests.rig import rig


@pytest.mark.parametrize("part", ["BD81A44", "BD9206EFV"])
def test_current_begins_with_the_first_pulse(part):
    hal, chip, light = rig(part)
    for _ in range(2):
        began = hal.now
        light.brightness = 0.5
        hal.advance(0.3)
        pulse = next(ns / 1e9 for ns, _, _, period in hal.events if period > 1 and ns > began * 1e9)
        assert next(time for time, ma, _ in chip.levels if ma and time > began) == pulse
        light.off()
        hal.advance(0.0123)
