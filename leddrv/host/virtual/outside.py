"""Keeps the libraries that a script calls from threads, processes, connections and real waits."""

import _thread
import errno
import functools
import queue
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from leddrv.host.virtual.bench import Bench

_SOCKET = "bind connect getaddrinfo gethostbyaddr gethostbyname getnameinfo sendmsg sendto"
_NETWORK = {f"socket.{name}" for name in _SOCKET.split()}
_PROCESS = {"os.exec", "os.fork", "os.posix_spawn", "os.system", "subprocess.Popen"}
_confined = threading.local()


def confine(bench: Bench) -> None:
    """For the rest of this thread's life. Other threads go on as before."""
    _add_hook()
    _confined.bench = bench


@contextmanager
def threads_guarded() -> Iterator[None]:
    """Not every version of Python has an audit event for a new thread."""

    def guarded(start: Callable[..., Any]) -> Callable[..., Any]:
        def checked(*args: Any, **options: Any) -> Any:
            if hasattr(_confined, "bench"):
                _confined.bench.refuse("a thread")
            return start(*args, **options)

        return checked

    with (
        patch.object(_thread, "start_new_thread", guarded(_thread.start_new_thread)),
        patch.object(threading.Thread, "start", guarded(threading.Thread.start)),
    ):
        yield


@contextmanager
def waits_simulated() -> Iterator[None]:
    """A script with no thread may still sleep on an Event or a Queue, for a callback to end."""
    real_wait, real_get = threading.Event.wait, queue.Queue.get

    def wait(event: threading.Event, timeout: float | None = None) -> bool:
        if not hasattr(_confined, "bench"):
            return real_wait(event, timeout)
        _confined.bench.wait(timeout, event.is_set)
        return event.is_set()

    def get(items: "queue.Queue[Any]", block: bool = True, timeout: float | None = None) -> Any:
        if hasattr(_confined, "bench") and block and timeout is not None:
            _confined.bench.wait(timeout, items.qsize)
            block = False
        return real_get(items, block, timeout)

    with patch.object(threading.Event, "wait", wait), patch.object(queue.Queue, "get", get):
        yield


@functools.cache
def _add_hook() -> None:
    sys.addaudithook(_audit)


def _audit(event: str, args: tuple[Any, ...]) -> None:
    if event in _PROCESS and hasattr(_confined, "bench"):
        _confined.bench.refuse("another process")
    if event in _NETWORK and hasattr(_confined, "bench"):
        if event != "socket.bind":  # which urllib3 tries on import, to see if there is IPv6
            _confined.bench.use_stand_in("the network", answers=True)
        raise OSError(errno.ENETUNREACH, "the network is not simulated")
