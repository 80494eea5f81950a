"""`Client` and `get --watch`."""

import pytest

from leddrv.host.client import Client


def test_a_client_sets_gets_and_watches_through_a_restart(service):
    service.start()
    client = Client(str(service.socket))
    changes = client.watch()
    assert next(changes) == client.get()
    for level, brightness, state in [(0.4, 0.4, "on"), ("+10%", 0.5, "on"), ("OFF", 0, "off")]:
        reply = client.set(level)
        assert (reply["brightness"], reply["state"]) == (brightness, state)
        assert reply in changes
    service.stop()
    with pytest.raises(ConnectionError, match="has stopped"):
        next(changes)
    service.start()
    assert client.get()["level"] == 0.5
    for level in (40, -0.1, True, None, float("nan"), "0.4"):
        with pytest.raises(ValueError, match="must be from 0"):
            client.set(level)
