import random
from itertools import pairwise
from types import SimpleNamespace

import pytest
from pytest import approx

from tests.dimmer.bench import FORMS, Bench
from tests.rig import PARTS, peak_ma


def following(reading, part="BD9206EFV", form="polled", **options):
    room = SimpleNamespace(reading=reading, noise=0, random=random.Random(1))

    def read():
        if isinstance(room.reading, Exception):
            raise room.reading
        return room.reading + room.noise * room.random.uniform(-1, 1)

    return room, Bench(part, form, sensor=read, **options)


@pytest.mark.parametrize("form", FORMS)
def test_it_shows_the_level_times_the_reading_but_not_under_the_floor(form):
    room, bench = following(0.5, form=form, level=0.8, floor=0.1)
    assert bench.run(1) == 0.4 and peak_ma(bench.chip) == bench.chip.current_ma
    room.reading = -3
    assert bench.run(5) == 0.1
    room.reading = 7
    assert (bench.run(10), bench.dimmer.level) == (0.8, 0.8)


def test_a_small_steady_change_is_reached():
    room, bench = following(0.024)
    bench.run(1)
    room.reading = 0.005
    assert bench.run(10) == 0.005


def test_dusk_is_a_glide():
    room, bench = following(0.2)
    bench.run(1)

    def darken():
        room.reading -= 0.15 / 6000

    currents = bench.trace(120, darken)
    assert all(0.995 < later / earlier <= 1 for earlier, later in pairwise(currents))
    assert bench.light.brightness == approx(0.05, abs=0.002)


@pytest.mark.parametrize("noise", [0.002, 0.05])
@pytest.mark.parametrize("part", PARTS)
def test_noise_does_not_make_it_hunt(part, noise):
    room, bench = following(0.5, part)
    room.noise = noise
    bench.run(10)
    moves = [b > a for a, b in pairwise(bench.trace(60)) if a != b]
    assert sum(a != b for a, b in pairwise(moves)) == 0
    assert bench.light.brightness == approx(0.5, abs=noise / 2)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("interlude", ["notification", "sleep"])
def test_it_follows_again_afterwards(interlude, form):
    room, bench = following(0.5, form=form)
    bench.run(1)
    if interlude == "sleep":
        bench.light.off()
        bench.hal.advance(5)
        bench.light.on()
    else:
        bench.light.start_pulse(0.5, 2).wait()
    room.reading = 0.9
    assert (bench.run(10), bench.dimmer.level) == (0.9, 1)


def test_waking_in_a_dark_room_does_not_flash_at_the_old_reading():
    room, bench = following(1, off_after_s=1)
    bench.run(2)
    room.reading, asleep = 0.1, bench.hal.now
    bench.dimmer.wake()
    assert bench.run(0.9) == 0.1 and peak_ma(bench.chip, asleep) == bench.chip.current_ma


@pytest.mark.parametrize("bad", [OSError("bus"), float("nan")])
def test_a_failing_sensor_is_reported_once_and_the_light_stays(bad, capsys):
    room, bench = following(0.5)
    bench.run(1)
    room.reading = bad
    assert bench.run(2) == 0.5 and capsys.readouterr().out.count("sensor has failed") == 1
    bench.dimmer.level = 0.5
    assert bench.run(1) == 0.25
