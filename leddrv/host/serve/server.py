"""Answers clients. A request is one line of JSON, and so is each reply."""

import asyncio
import json
import logging
import signal
import socket
import time
from contextlib import suppress
from typing import Any

from leddrv.host.errors import UserError
from leddrv.host.serve import systemd
from leddrv.host.serve.lamp import Lamp
from leddrv.host.serve.protocol import STOPPING, fade_seconds, percent

_FRAME_S = 0.01
_LONGEST_REQUEST = 1024
_REQUEST_S = 2  # for the whole line, so that a trickle of bytes buys no time
_ARRIVAL_S = 5  # the longest that a reply waits for the chip
_KEYS = {"get": {"command"}, "watch": {"command"}, "set": {"command", "level", "fade_s"}}
_log = logging.getLogger(__name__)


def stop_on_signals() -> asyncio.Event:
    """An event that is set by the signals that ask a program to end."""
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as SIGHUP is under nohup
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop


async def serve(listener: socket.socket, lamp: Lamp, stop: asyncio.Event) -> None:
    """Answer clients and keep the lamp going, until `stop` is set."""
    server = _Server(lamp)
    clients = await asyncio.start_unix_server(server.talk, sock=listener, limit=_LONGEST_REQUEST)
    level = percent(lamp.status()["brightness"])
    _log.info("%s is at %s; listening on %s", lamp.part, level, listener.getsockname())
    systemd.tell_ready()
    updates = asyncio.create_task(server.keep_updating())
    updates.add_done_callback(lambda _: stop.set())
    await stop.wait()
    clients.close()
    updates.cancel()
    with suppress(asyncio.CancelledError):
        await updates


class _Server:
    def __init__(self, lamp: Lamp) -> None:
        self._lamp = lamp
        self._requested = asyncio.Event()
        self._updated = asyncio.Event()
        self._sets = 0  # how many there have been

    async def keep_updating(self) -> None:
        while True:
            self._lamp.update()
            self._updated.set()  # this wakes the watchers that are waiting now
            self._updated.clear()
            self._requested.clear()
            wait_s = self._lamp.wait_s
            if wait_s is not None and wait_s <= _FRAME_S:
                await asyncio.sleep(_FRAME_S)
            else:
                with suppress(asyncio.TimeoutError):
                    await asyncio.wait_for(self._requested.wait(), wait_s)

    async def talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            request = await _read_request(reader)
            if request["command"] == "watch":
                await self._watch(reader, writer)
                return
            reply = await self._answer(request)
        except UserError as error:
            reply = {"error": str(error)}
        except (ConnectionError, asyncio.CancelledError):
            reply = {"error": STOPPING}
        writer.write(_line(reply))  # it fits the kernel's buffer: no wait
        writer.close()

    async def _watch(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        writer.transport.set_write_buffer_limits(0)  # so drain() waits while any byte is unsent
        status = self._lamp.status()
        writer.write(_line(status))
        sending = asyncio.create_task(self._send_changes(writer, status))
        with suppress(ConnectionError, asyncio.CancelledError):
            while await reader.read(_LONGEST_REQUEST):  # until the client hangs up
                pass
        sending.cancel()
        writer.transport.abort()

    async def _send_changes(self, writer: asyncio.StreamWriter, sent: dict[str, Any]) -> None:
        """Nothing is queued for a watcher that is not reading. It gets the latest status later."""
        with suppress(ConnectionError, UserError):  # the watcher has gone, or the server stops
            while True:
                await writer.drain()
                while (status := self._lamp.status()) == sent:
                    await self._updated.wait()
                writer.write(_line(sent := status))

    async def _answer(self, request: dict[str, Any]) -> dict[str, Any]:
        lamp = self._lamp
        if request["command"] == "set":
            fade_s = fade_seconds(request.get("fade_s", 0))
            self._requested.set()  # first, since a pin error is a change too
            lamp.set(request.get("level"), fade_s)
            self._sets += 1
            if not fade_s:
                await self._arrive()
        return lamp.status()

    async def _arrive(self) -> None:
        """Wait for the chip's start-up, unless a later request takes the light."""
        lamp, deadline = self._lamp, time.monotonic() + _ARRIVAL_S
        mine = self._sets
        lamp.update()
        while lamp.dimmer.is_arriving and self._sets == mine and time.monotonic() < deadline:
            await asyncio.sleep(_FRAME_S)
        if lamp.failure and self._sets == mine:
            raise UserError(lamp.failure)


def _line(reply: dict[str, Any]) -> bytes:
    return json.dumps(reply).encode() + b"\n"


async def _read_request(reader: asyncio.StreamReader) -> dict[str, Any]:
    try:
        request = json.loads(await asyncio.wait_for(reader.readuntil(b"\n"), _REQUEST_S))
    except asyncio.TimeoutError:
        raise UserError(f"the request did not arrive within {_REQUEST_S} s") from None
    except asyncio.LimitOverrunError:
        raise UserError(f"the request is longer than {_LONGEST_REQUEST} bytes") from None
    except (asyncio.IncompleteReadError, ValueError, RecursionError):
        raise UserError("the request is not a line of JSON") from None
    if not isinstance(request, dict) or request.get("command") not in list(_KEYS):
        raise UserError('the request must be an object whose "command" is "get", "set" or "watch"')
    if unknown := request.keys() - _KEYS[request["command"]]:
        raise UserError(f"the request has unknown keys: {sorted(unknown)}")
    return request
