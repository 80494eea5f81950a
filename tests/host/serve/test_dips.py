"""A BD81A44 whose supply is low for as long as a file exists. The server's waits are shortened."""

import time

import pytest

from tests.host.serve.conftest import until

SUPPLY = """
import os, leddrv
from leddrv.host.serve import lamp, live_mock
leddrv.FaultMonitor.__init__.__kwdefaults__["backoff_s"] = 0.01
lamp._FIRST_REST_S, lamp._LONGEST_REST_S = 0.1, 0.4
catch_up = live_mock.LiveMock.catch_up
def with_supply(mock):
    catch_up(mock)
    is_low = os.path.exists(os.path.expanduser("~/low"))
    (mock._models[0].inject if is_low else mock._models[0].clear)("undervoltage")
live_mock.LiveMock.catch_up = with_supply
"""


@pytest.fixture
def low(service):
    service.wiring.write_text('BD81A44 = {"en": 1, "pwm": 2, "fail1": 3, "fail2": 4}')
    service.start(before=SUPPLY)
    service.set("90%")
    return service.home / "low"


def log_until(service, text):
    lines = []
    while not lines or text not in lines[-1]:
        lines.append(service.processes[-1].stderr.readline())
        assert lines[-1] and len(lines) < 200, lines
    return "".join(lines)


def test_the_light_comes_back_after_each_dip_by_slower_and_slower_tries(service, low):
    for rests in ([0.2, 0.4, 0.4], []):
        low.touch()
        assert "restart 3" in log_until(service, "trying again in 0.1 s")
        for rest in rests:
            log = log_until(service, "trying again")
            assert f"in {rest} s" in log and "restart" not in log
        low.unlink()
        assert "LEDs on" in log_until(service, "recovered")
        status = service.get()
        assert (status["brightness"], status["monitor"], status["faults"]) == (0.9, "ok", [])
    service.stop()


@pytest.mark.parametrize("fading_out", [False, True])
def test_a_light_that_was_set_off_stays_off(service, low, fading_out):
    if fading_out:
        service.set("off", "--fade", "1000s")
    low.touch()
    log_until(service, "gave up")
    if not fading_out:
        service.set("off")
    low.unlink()
    time.sleep(0.8)  # twice the longest rest
    assert not service.get()["is_on"]


def test_a_fade_goes_on_after_a_dip(service, low):
    service.set("100%", "--fade", "1000s")
    low.touch()
    log_until(service, "gave up")
    low.unlink()
    until(lambda: service.get()["is_on"])
    assert service.get()["brightness"] < 0.95
