"""`Client` and `get --watch`."""

import re
import subprocess
import sys
import time
from itertools import islice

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


def test_get_watch_prints_a_line_at_each_change(service):
    service.start()
    argv = [sys.executable, "-m", "leddrv.host", "get", "--watch", "--socket", service.socket]
    watcher = subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    service.processes.insert(0, watcher)
    assert watcher.stdout.readline() == "0%\n"
    for level, line in [("40%", "40%\n"), ("40%", None), ("off", "0%\n")]:
        service.set(level)
        assert not line or watcher.stdout.readline() == line
    service.stop()
    assert watcher.wait(30) == 2 and "has stopped" in watcher.stderr.read()


# The smallest socket buffer fills after a few replies. The server logs what it has to keep itself.
SMALL_BUFFER = """
import asyncio, logging, socket
write = asyncio.StreamWriter.write
def spy(writer, data):
    writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)
    write(writer, data)
    logging.info("unsent %d", writer.transport.get_write_buffer_size())
asyncio.StreamWriter.write = spy
"""


def test_a_watcher_that_stops_reading_holds_up_nothing_and_later_gets_the_latest(service):
    service.start(before=SMALL_BUFFER)
    client = Client(service.socket)
    stalled, gone = client.watch(), client.watch()
    assert next(stalled) == next(gone)
    gone.close()
    for percent in range(1, 101):
        assert client.set(f"{percent}%")["brightness"] == percent / 100
        time.sleep(0.002)
    assert any(reply["brightness"] == 1 for reply in islice(stalled, 20))
    unsent = map(int, re.findall(r"unsent (\d+)", service.stop()))
    assert 0 < max(unsent) < 300  # one reply


def test_a_fade_too_short_to_count_is_at_once(service):
    service.start()
    assert Client(service.socket).set(0.4, fade_s=1e-320)["brightness"] == 0.4
    assert "failed" not in service.stop()


STOPS_AT_A_REQUEST = """
import asyncio, signal
readuntil = asyncio.StreamReader.readuntil
async def never(*args):
    await readuntil(*args)  # or the server might close before the client has sent
    signal.raise_signal(signal.SIGTERM)
    await asyncio.Event().wait()
asyncio.StreamReader.readuntil = never
"""


def test_a_request_that_meets_a_stop_is_a_lost_server_and_no_refusal(service):
    service.start(before=STOPS_AT_A_REQUEST)
    with pytest.raises(ConnectionError, match="is stopping"):
        next(Client(service.socket).watch())
