"""The one timer behind background=True, on each port."""

import sys
from itertools import count

import pytest
from pytest import approx

from leddrv import BD1601MUV, BD6581GU
from leddrv.mock import MockHAL
from tests.hal.micropython.ports import PORTS
from tests.hal.ports import install
from tests.interrupting import interrupt


@pytest.fixture
def hal():
    return MockHAL(write_us=4)


def running():
    return sys.modules["machine"].Timer.running


@pytest.mark.parametrize("name", [name for name in PORTS if name != "mp-nrf"])
def test_two_lights_share_one_timer_until_the_last_job_ends(hal, monkeypatch, name):
    backend = install(name, hal, monkeypatch)
    chips = hal.attach("bd6581gu", pwmdrv=3), hal.attach("bd1601muv", en=5)
    lights = BD6581GU(pwmdrv=3, hal=backend), BD1601MUV(en=5, hal=backend)
    for to, currents in (1, [20, 30]), (0, [0, 0]):
        assert running() == []
        for light, seconds in zip(lights, (0.1, 0.3)):
            light.start_fade(to, seconds, background=True)
        for _ in range(2):
            assert len(running()) == 1
            hal.advance(0.2)
        assert [chip.current_ma for chip in chips] == approx(currents, rel=0.02)
    assert running() == [] and [chip.violations for chip in chips] == [[], []]


@pytest.mark.parametrize("minor", [22, 23, 24, 25, 28])
@pytest.mark.parametrize(
    "chip, last", [("ESP32", (1, 1)), ("ESP32S3", (1, 1)), ("ESP32C3", (1, 0)), ("ESP32C6", (1, 0))]
)
def test_an_esp32_gives_its_last_timer(hal, monkeypatch, minor, chip, last):
    backend = install("mp-esp32", hal, monkeypatch, chip=chip, version=(1, minor, 0))
    backend.ticker().start(lambda: True, 20)
    assert [timer.hardware for timer in running()] == [last]


def test_an_esp32_c2_gives_its_only_timer(hal, monkeypatch):
    install("mp-esp32", hal, monkeypatch, chip="ESP32C2").ticker().start(lambda: True, 20)
    assert [timer.hardware for timer in running()] == [(0, 0)]


@pytest.mark.parametrize("name, changes", [("mp-nrf", {}), ("mp-samd", {"platform": "unheard-of"})])
def test_other_ports_refuse_before_a_pin_moves(hal, monkeypatch, name, changes):
    light = BD6581GU(pwmdrv=3, brightness=0.5, hal=install(name, hal, monkeypatch, **changes))
    hal.advance(0.1)
    before = list(hal.events)
    with pytest.raises(RuntimeError, match=r"update\(\) or asyncio"):
        light.start_blink(background=True)
    hal.advance(1)
    assert hal.events == before and light.brightness == 0.5


@pytest.mark.parametrize("busy", [False, True])
@pytest.mark.parametrize("intruder", ["tick", "start"])
def test_start_may_be_interrupted_before_any_line(hal, monkeypatch, busy, intruder):
    ticker = install("mp-samd", hal, monkeypatch).ticker()
    done = []

    def start(name):
        ticker.start(lambda: bool(done.append(name)), 20)

    start("earlier")
    tick = running()[0].fire  # one may still be in the scheduler's queue after deinit()
    for line in count():
        hal.advance(0.1)
        done.clear()
        if busy:
            start("earlier")
        second = tick if intruder == "tick" else lambda: start("second")
        if interrupt(lambda: start("first"), line, second) <= line:
            break
        assert len(running()) <= 1
        hal.advance(0.1)
        assert sorted(done) == ["earlier"] * busy + ["first"] + ["second"] * (intruder == "start")
        assert running() == []
    assert line >= 3


def test_the_last_job_may_start_another(hal, monkeypatch):
    ticker = install("mp-samd", hal, monkeypatch).ticker()
    done = []
    ticker.start(lambda: ticker.start(lambda: done.append("second"), 20), 20)
    hal.advance(0.1)
    assert done == ["second"] and running() == []
