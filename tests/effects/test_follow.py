import asyncio
import math
import random

import pytest
from pytest import approx

from tests.effects.forms import spells
from tests.rig import FULL_MA, PARTS, rig


class Sensor:
    def __init__(self, value, noise=0):
        self.value, self._noise, self._random = value, noise, random.Random(1)

    def __call__(self):
        if isinstance(self.value, Exception):
            raise self.value
        return self.value + self._random.uniform(-1, 1) * self._noise if self._noise else self.value


@pytest.mark.parametrize("part", PARTS)
def test_it_moves_at_its_pace_never_backwards_and_ends_on_the_reading(part):
    hal, chip, light = rig(part)
    sensor = Sensor(0.8)
    light.start_follow(sensor, seconds=2, background=True)
    hal.advance(1)
    assert light.brightness == approx(0.5, abs=0.011)
    hal.advance(1)
    currents = [ma for _, ma in spells(chip)]
    assert light.brightness == 0.8 and currents == sorted(currents) and len(currents) > 30
    sensor.value = 0.3
    hal.advance(0.5)
    assert light.brightness == approx(0.55, abs=0.011)
    hal.advance(1)
    assert light.brightness == 0.3 and chip.violations == []


@pytest.mark.parametrize("centre", [0.005, 0.5, 0.995])
@pytest.mark.parametrize("part", PARTS)
def test_noise_as_large_as_the_deadband_causes_no_hunting(part, centre):
    hal, _, light = rig(part)
    light.start_follow(Sensor(centre, noise=0.02), background=True)
    hal.advance(2)
    seen = []
    for _ in range(1000):
        hal.advance(0.02)
        seen.append(light.brightness)
    moves = [b - a for a, b in zip(seen, seen[1:]) if a != b]
    assert len(moves) <= 2 and len({move > 0 for move in moves}) <= 1  # one correction at most
    assert light.brightness == approx(centre, abs=0.02)


@pytest.mark.parametrize("change, moves", [(0.015, False), (-0.015, False), (0.03, True)])
def test_only_a_change_beyond_the_deadband_counts(change, moves):
    hal, _, light = rig("BD9206EFV")
    sensor = Sensor(0.5)
    light.start_follow(sensor, background=True)
    hal.advance(1)
    sensor.value += change
    hal.advance(2)
    assert (light.brightness != 0.5) == moves and abs(light.brightness - sensor.value) <= 0.02


@pytest.mark.parametrize("part", PARTS)
def test_readings_are_clamped_and_a_slow_dusk_ends_dark(part):
    hal, chip, light = rig(part, brightness=0.6)
    sensor = Sensor(math.inf)
    light.start_follow(sensor, background=True)
    hal.advance(1)
    assert chip.current_ma == FULL_MA[part]
    for sensor.value in [n / 200 for n in range(200, -5, -1)]:
        hal.advance(0.05)
    hal.advance(2)
    assert (chip.state, chip.violations) == ("off", [])


def test_on_goes_to_the_level_that_was_followed():
    hal, _, light = rig("BD9206EFV")
    sensor = Sensor(0.1)
    light.start_follow(sensor, background=True)
    hal.advance(1)
    assert light.last_brightness == 0.1
    sensor.value = 0
    hal.advance(1)
    assert not light.is_on
    light.on()
    assert light.brightness == 0.1


def test_a_sensor_that_fails_during_a_start_does_not_keep_the_light_dark(capsys):
    hal, chip, light = rig("BD81A44", discharge_ms=200)
    sensor = Sensor(0.5)
    light.start_follow(sensor, seconds=0, background=True)
    hal.advance(0.05)
    sensor.value = OSError("bus")
    hal.advance(0.3)
    assert (
        light.brightness == 0.5
        and chip.current_ma == approx(light.current_ma, rel=1e-4)
        and chip.state == "on"
    )


@pytest.mark.parametrize(
    "bad, error", [(OSError("bus"), OSError), (math.nan, ValueError), (None, TypeError)]
)
def test_a_bad_reading_comes_out_of_update_and_the_light_waits_where_it_is(bad, error):
    hal, _, light = rig("BD9206EFV")
    sensor = Sensor(1)
    effect = light.start_follow(sensor)
    hal.advance(0.3)
    effect.update()
    level, sensor.value = light.brightness, bad
    hal.advance(0.5)
    with pytest.raises(error):
        effect.update()
    assert light.brightness == level
    sensor.value = 1
    hal.advance(0.01)
    assert effect.update() and light.brightness == approx(level + 0.01, abs=0.003)


async def awaiting(effect):
    await effect


@pytest.mark.parametrize("run", [lambda e: e.wait(), lambda e: asyncio.run(awaiting(e))])
def test_a_bad_reading_ends_a_wait_with_the_light_where_it_is(run):
    hal, chip, light = rig("BD9206EFV")
    sensor = Sensor(1)
    hal.at(0.3, lambda: setattr(sensor, "value", OSError("bus")))
    effect = light.start_follow(sensor)
    with pytest.raises(OSError, match="bus"):
        run(effect)
    assert not effect.update() and light.brightness == approx(0.3, abs=0.01) and chip.state == "on"


def test_in_the_background_a_run_of_bad_readings_is_printed_once(capsys):
    hal, _, light = rig("BD9206EFV", brightness=0.4)
    sensor = Sensor(OSError("bus"))
    light.start_follow(sensor, background=True)
    hal.advance(1)
    assert light.brightness == 0.4 and capsys.readouterr().err.count("bus") == 1
    sensor.value = 0.9
    hal.advance(1)
    assert light.brightness == 0.9


@pytest.mark.parametrize("options", [{"read": 0.5}, {"seconds": -1}, {"deadband": 2}])
def test_bad_arguments(options):
    _, _, light = rig("BD9206EFV")
    with pytest.raises((ValueError, TypeError), match=f"^{next(iter(options))} must be"):
        light.start_follow(**{"read": Sensor(1), **options})


def test_fast_polling_reads_the_sensor_once_a_millisecond():
    hal, _, light = rig("BD9206EFV", brightness=0.5)
    readings = []
    follow = light.start_follow(lambda: readings.append(hal.now) or 0.5)
    for _ in range(1000):
        hal.advance(0.0001)
        follow.update()
    assert len(readings) == approx(100, abs=1)


def test_a_cancelled_follow_reads_no_more_while_the_chip_finishes_its_start():
    hal, _, light = rig("BD81A44", discharge_ms=100)
    readings = []
    light.on()
    light.off()
    follow = light.start_follow(lambda: readings.append(hal.now) or 0.01)

    async def main():
        task = asyncio.ensure_future(follow)
        await hal.sleep_async(0.12)
        task.cancel()
        await hal.sleep_async(0.006)
        cancelled_at = hal.now
        assert follow.update()
        while follow.update():
            await hal.sleep_async(0.002)
        assert readings[-1] < cancelled_at

    asyncio.run(main())
