"""The "uart" engine: its bytes and breaks, turned into edges for the chip model."""

import os
from types import SimpleNamespace

import pytest
import serial

from leddrv import BD81A44, BD1601MUV
from leddrv.hal import blinka
from leddrv.hal.blinka import uart
from leddrv.mock import MockHAL
from tests.hal.blinka import pi

PORT = "/dev/ttyAMA0"


class Transmitter:
    """Stands in for serial.Serial. Bytes go out as 8N1, but only once they are flushed."""

    def __init__(self, hal, baudrate):
        self._hal, self._bit_s, self._queue, self._break = hal, 1 / baudrate, b"", False
        self._tx = hal.output("TX", 1)

    def _set_break(self, on):
        assert not self._queue, "a break would cut these bytes"
        self._break = on
        self._hal.advance(20e-6)
        self._tx.value(not on)

    break_condition = property(lambda self: self._break, _set_break)

    def write(self, data):
        assert not self._break
        self._queue += data

    def flush(self):
        for byte in self._queue:
            self._hal.advance(0.003 if byte % 2 else 0)  # the scheduler may leave any gap
            for level in [0, *(byte >> bit & 1 for bit in range(8)), 1]:
                self._tx.value(level)
                self._hal.advance(self._bit_s)
        self._queue = b""


@pytest.fixture(autouse=True)
def fresh(monkeypatch):
    monkeypatch.setattr(uart, "_ports", {})
    monkeypatch.setattr(blinka, "at_exit", None)


@pytest.fixture
def chip(monkeypatch):
    hal = MockHAL(write_us=0)
    clock = SimpleNamespace(sleep=hal.advance, monotonic_ns=lambda: round(hal.now * 1e9))
    monkeypatch.setattr(blinka, "time", clock)
    monkeypatch.setattr(serial, "Serial", lambda path, baud, **_: Transmitter(hal, baud))
    return hal.attach("bd1601muv", en="TX", step=9)


def test_all_65_by_65_moves(chip):
    light = BD1601MUV(en=PORT)
    assert (light.engine, chip.step) == ("uart", 0)
    for start in range(65):
        for end in range(65):
            light.step = start
            light.step = end
            assert chip.step == end, (start, end)
    assert chip.violations == []


def test_the_break_outlasts_deinit_and_the_port_can_be_used_again(chip):
    for _ in range(2):
        with BD1601MUV(en=PORT, engine="uart", brightness=1):
            assert chip.step == 64
        assert chip.state == "off"
    assert [ma for _, ma, _ in chip.levels].count(0) == 3 and chip.violations == []


def test_real_pyserial_sends_the_frames_to_a_pseudo_terminal():
    reader, writer = os.openpty()
    with BD1601MUV(en=os.ttyname(writer)) as light:
        light.step = 14  # one edge from the break, then 5 + 5 + 3
        assert os.read(reader, 16) == b"\x55\x55\xf5"
    uart._ports.popitem()[1].close()
    os.close(reader)
    os.close(writer)


@pytest.fixture
def terminal():
    reader, writer = os.openpty()
    yield os.ttyname(writer)
    for port in uart._ports.values():
        port.close()
    os.close(reader)
    os.close(writer)


def test_a_port_is_busy_while_another_process_lives(terminal):
    script = f"light = BD1601MUV(en={terminal!r}); light.step = 9; print(light.step, flush=True)"
    with pi.start(script + "; input()", pi=False) as first:
        assert first.stdout.readline() == "9\n"
        with pytest.raises(OSError, match=f"{terminal} is busy"):
            BD1601MUV(en=terminal)
        first.kill()
    assert pi.run(script, pi=False).stdout == "9\n"


def test_a_port_has_one_light_at_a_time_under_any_name(terminal, tmp_path):
    alias = tmp_path / "serial0"
    alias.symlink_to(terminal)
    with BD1601MUV(en=terminal), pytest.raises(OSError, match="busy"):
        BD1601MUV(en=str(alias))
    with BD1601MUV(en=str(alias), brightness=1) as light:
        assert light.step == 64


def test_mistakes_are_named(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="cannot open the serial port .*ttyNone"):
        BD1601MUV(en=str(tmp_path / "ttyNone"))
    with pytest.raises(ValueError, match="engine 'bitbang'"):
        BD1601MUV(en=PORT, engine="bitbang")
    with pytest.raises(TypeError, match="en must be"):
        BD81A44(en=PORT)

    def refuse(path, baudrate, **options):
        raise serial.SerialException(13, "could not open port")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(PermissionError, match="usermod -aG dialout"):
        BD1601MUV(en=PORT)
