"""What every emulated board offers: pins wired to the chip models, and scripts run on its REPL."""

import ast
import textwrap

from leddrv.mock import make_model

MARK_PIN = 22
_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"

# Gives every script `sleep_ms()`, and `mark(value)`, which reports a value along with what the
# chip models hold at that moment.
_PRELUDE = {
    "micropython": """
        import machine
        from time import sleep_ms
        _mark = machine.Pin({pin!r}, machine.Pin.OUT, value=0)
        _marked = False
        def mark(value=None):
            global _marked
            _marked = not _marked
            _mark(_marked)
            print("mark", repr(value))
    """,
    "circuitpython": """
        import board, digitalio, time
        _mark = digitalio.DigitalInOut(board.{name})
        _mark.switch_to_output()
        _marked = False
        def sleep_ms(ms):
            time.sleep(ms / 1000)
        def mark(value=None):
            global _marked
            _marked = _mark.value = not _marked
            print("mark", repr(value))
    """,
}


class Mark:
    """What the script reported, and what the first chip held just then."""

    def __init__(self, time_ns, chips):
        self.time_ns = time_ns
        self.value = None
        self.currents = [chip.current_ma for chip in chips]
        if chips:
            self.current_ma, self.state = chips[0].current_ma, chips[0].state
            self.step = getattr(chips[0], "step", None)
            self.strings = getattr(chips[0], "strings", None)


class Console:
    """A board's serial port, with as much of pyserial's interface as mpremote uses."""

    def __init__(self, board):
        self._board, self._heard = board, bytearray()
        board.listen(self._heard.extend)

    def write(self, data):
        self._board.send(data)

    def inWaiting(self):
        self._board.wait(2, until=lambda: self._heard)
        return len(self._heard)

    def read(self, size):
        self._board.wait(2000, until=lambda: len(self._heard) >= size)
        data = bytes(self._heard[:size])
        del self._heard[:size]
        return data

    def type(self, keys, answer):
        """Send keys, and let the board run until it has printed the answer."""
        self.write(keys)
        self._board.wait(5000, until=lambda: answer in self._heard)
        assert answer in self._heard, self._heard
        return self.read(self._heard.index(answer) + len(answer))

    def isOpen(self):
        return True

    def close(self):
        pass


class Board:
    """A booted board. Time stands still between calls of run() and wait().

    A pin is named as the board's own firmware takes it. `edges` holds (nanoseconds, pin, level).
    An emulator supplies `now`, and the methods down to close(), and calls `_moved()` at each edge.
    """

    port = ""  # as MicroPython names it
    runtime = "micropython"
    mark_pin = MARK_PIN
    mark_name = f"GP{MARK_PIN}"  # the same pin, in CircuitPython's `board`
    pins = ()  # those that can be wired

    def listen(self, callback):
        """Give the callback all bytes that the board prints from now on."""
        raise NotImplementedError

    def send(self, data):
        """Type these bytes on the board's serial port."""
        raise NotImplementedError

    def _step(self):
        """Let a little time pass."""
        raise NotImplementedError

    def _execute(self, source):
        """Run a script to its end. Return what it printed, and its traceback, as bytes."""
        raise NotImplementedError

    def _driven(self, pin):
        """The level to which the board drives a pin, or None if it does not."""
        raise NotImplementedError

    def set_input(self, pin, level):
        raise NotImplementedError

    def close(self):
        raise NotImplementedError

    def unwire(self):
        self.chips, self.edges, self._marks = [], [], []
        self._inputs, self._outputs, self._on_mark = {}, {}, None
        self._set_inverted(set())

    def _set_inverted(self, pins):
        """Put inverters on these. Their `edges` are then those on the chip's side."""
        self._inverted = pins
        self._levels = {pin: self._level(pin, self._driven(pin)) for pin in self.pins}

    def _level(self, pin, driven):
        """A pin that nothing drives is pulled to dark."""
        return int(driven == (0 if pin in self._inverted else 1))

    def attach(self, chip, circuit=None, invert=(), **pins):
        self._set_inverted(self._inverted | {pins[name] for name in invert})
        model = make_model(chip, dict.fromkeys(pins), **(circuit or {}))
        for name, pin in pins.items():
            (self._outputs if name in model.OUTPUTS else self._inputs)[pin] = (model, name)
            if name not in model.OUTPUTS:
                model.edge(self.now, name, self._levels[pin])
        self.chips.append(model)
        if self._outputs:
            self._drive_outputs()
        return model

    def _drive_outputs(self):
        for pin, (model, name) in self._outputs.items():
            model.advance(self.now)
            self.set_input(pin, bool(model.output(name)) ^ (pin in self._inverted))

    def _moved(self, pin, driven):
        level = self._level(pin, driven)
        if level == self._levels[pin]:
            return
        self._levels[pin] = level
        now = self.now
        self.edges.append((now, pin, level))
        if pin in self._inputs:
            model, name = self._inputs[pin]
            model.edge(now, name, level)
        elif pin == self.mark_pin:
            for model in self.chips:
                model.advance(now)
            self._marks.append(Mark(now, self.chips))
            if self._on_mark:
                self._on_mark(len(self._marks) - 1)

    def _run_prelude(self):
        prelude = _PRELUDE[self.runtime].format(pin=self.mark_pin, name=self.mark_name)
        _, error = self._execute(textwrap.dedent(prelude))
        assert not error, error

    def soft_reset(self):
        """Start the interpreter afresh, in the raw REPL."""
        console = Console(self)
        console.type(b"\r\x03\x01", _RAW_PROMPT)
        console.type(b"\x04", _RAW_PROMPT)
        self._run_prelude()

    def wait(self, ms, until=lambda: False):
        """Let the board run by itself for at least this long, or until a condition holds."""
        end = self.now + ms * 1_000_000
        while self.now < end and not until():
            self._step()
        for model in self.chips:
            model.advance(self.now)

    def run(self, source, on_mark=None):
        """Run a script and return its marks. on_mark(index) is called as each one happens."""
        self._marks, self._on_mark = [], on_mark
        out, error = self._execute(textwrap.dedent(source))
        self.output = out.decode()
        if error:
            raise AssertionError(self.output + error.decode())
        for model in self.chips:
            model.advance(self.now)
        values = [line[5:] for line in self.output.splitlines() if line.startswith("mark ")]
        for mark, value in zip(self._marks, values, strict=True):
            mark.value = ast.literal_eval(value)
        return self._marks
