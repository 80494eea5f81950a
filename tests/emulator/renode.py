"""A board in Renode, which runs in step with the tests. Link.cs is the other end of the pipes."""

import os
import select
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from tests.emulator.board import Board, Console
from tests.emulator.firmware import renode, version_of

HERE = Path(__file__).parent
NEVER = float("inf")
_SCRIPT_LIMIT_MS = 60_000


class Renode(Board):
    """A chip's class follows the writes to its registers, and works out the pins' levels."""

    platform = ""  # the name of its .repl file
    sources = ("Link.cs",)
    watched = ()  # the peripherals whose writes go to _on_write()
    starting = ("start",)  # Renode's last commands

    def _load(self, image, files):
        """Renode's commands that fill the flash."""
        raise NotImplementedError

    def _gpio(self, pin):
        """A pin's port, by Renode's name for it, and its number there."""
        raise NotImplementedError

    def _on_write(self, peripheral, offset, value):
        raise NotImplementedError

    def _next_edge(self):
        """The next time after `now` at which a PWM may move a pin by itself, or NEVER."""
        raise NotImplementedError

    def __init__(self, image, files=None):
        self.now = 0
        self.version = version_of(image)
        self.folder = Path(tempfile.mkdtemp(prefix="renode"))
        self._process = None
        self.unwire()
        try:
            self._start(self._load(image, files))
            console = Console(self)
            self._follow()
            console.type(b"", b">>> ")
            self.soft_reset()
        except BaseException:
            self.close()
            raise

    def _start(self, loading):
        their_commands, commands = os.pipe()
        events, their_events = os.pipe()
        self._commands, self._events = open(commands, "w"), open(events)
        source = self.folder / "Peripherals.cs"
        source.write_text("".join((HERE / name).read_text() for name in self.sources))
        script = [
            f"include @{source}",
            "mach create",
            f"machine LoadPlatformDescription @{shutil.copy(HERE / self.platform, self.folder)}",
            "logLevel 3",
            "emulation SetGlobalAdvanceImmediately true",  # a sleep takes no real time
            f'link Open "/dev/fd/{their_commands}" "/dev/fd/{their_events}"',
            *loading,
            *(f'link Watch sysbus.{name} "{name}"' for name in self.watched),
            *self.starting,
        ]
        (self.folder / "board.resc").write_text("\n".join(script) + "\n")
        prefix = renode()
        (self.folder / "platforms").symlink_to(prefix / "share/renode-cli/platforms")
        activated = {
            "CONDA_PREFIX": str(prefix),
            "DOTNET_ROOT": f"{prefix}/lib/dotnet",
            "LD_LIBRARY_PATH": f"{prefix}/lib",
            "DOTNET_CLI_TELEMETRY_OPTOUT": "1",
            "XDG_CONFIG_HOME": str(self.folder),
            "TMPDIR": str(self.folder),
        }
        with open(self.folder / "log", "w") as log:
            self._process = subprocess.Popen(
                [prefix / "bin/renode", "--console", "--disable-gui", "--plain", "board.resc"],
                cwd=self.folder,
                env=os.environ | activated,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=(their_commands, their_events),
            )
        os.close(their_commands)
        os.close(their_events)
        # A script that fails leaves Renode at its prompt, with the pipes open and silent.
        while not select.select([self._events], [], [], 0.2)[0]:
            if "There was an error" in self._log():
                raise RuntimeError("Renode did not start:\n" + self._log())

    def _log(self):
        return (self.folder / "log").read_text()

    def _binary(self, content, address):
        """The command that puts these bytes into memory."""
        path = self.folder / f"{address:x}.bin"
        path.write_bytes(content)
        return f"sysbus LoadBinary @{path} {address:#x}"

    def listen(self, callback):
        self._listener = callback

    def send(self, data):
        self._commands.writelines(f"type {byte}\n" for byte in data)

    def set_input(self, pin, level):
        port, number = self._gpio(pin)
        self._commands.write(f"input {port} {number} {int(level)}\n")

    def _step(self):
        self._drive_outputs()
        self._commands.write("go\n")
        self._commands.flush()
        self._follow()

    def _follow(self):
        """Take in what the board does, until it waits again."""
        for line in self._events:
            time, event, *values = line.split()
            while (edge := self._next_edge()) <= int(time):
                self.now = edge
                self._look()
            self.now = max(self.now, int(time))
            if event == "wait":
                return
            if event == "printed":
                self._listener(bytes([int(values[0])]))
            else:
                getattr(self, f"_on_{event}")(*values)
                self._look()
        raise RuntimeError("Renode has ended:\n" + self._log())

    def _look(self):
        for pin in self.pins:
            self._moved(pin, self._driven(pin))

    def _execute(self, source):
        heard = bytearray()
        self.listen(heard.extend)
        self.send(source.encode() + b"\x04")
        self.wait(_SCRIPT_LIMIT_MS, until=lambda: heard.endswith(b"\x04>"))
        assert heard.startswith(b"OK") and heard.endswith(b"\x04>"), heard
        printed, traceback, _ = bytes(heard[2:]).split(b"\x04")
        return printed, traceback

    def close(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._events.close()
            with suppress(BrokenPipeError):
                self._commands.close()
        shutil.rmtree(self.folder)
