"""One whole simulation, as both the command and the pytest fixture do it."""

import sys
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from leddrv.host import boards
from leddrv.host.boards.wiring_file import WiringFile, board_of, copied_from
from leddrv.host.errors import UserError
from leddrv.host.simulate.script import Outcome, run_script
from leddrv.host.simulate.stimuli import Stimuli
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.circuit import Chip
from leddrv.host.virtual.modules import SIMULATED
from leddrv.host.virtual.trial import try_out
from leddrv.host.virtual.wiring import load_wiring

_PROVIDED = {"leddrv", "uasyncio", "umachine", "utime", "wiring", *SIMULATED}
_TAIL_S = 0.5  # watched after the script has ended, for rules that take time to break


@dataclass(frozen=True)
class Run:
    """All that happened. ended_ns: when the script ended, or was stopped."""

    script: Path
    wiring: Path | None
    bench: Bench
    stimuli: Stimuli
    outcome: Outcome
    ended_ns: int

    @property
    def chips(self) -> dict[str, Chip]:
        """By part; two of a kind are "BD81A44#1" and "BD81A44#2"."""
        counts = Counter(chip.part for chip in self.bench.chips)
        return {
            chip.part if counts[chip.part] == 1 else f"{chip.part}#{number}": chip
            for number, chip in enumerate(self.bench.chips, 1)
        }

    def check_complete(self) -> None:
        """Raises `UserError` unless the run has earned a verdict."""
        if self.outcome.error:
            raise UserError(self.outcome.error)
        if not self.bench.chips:
            source = self.wiring or "a --wiring file"
            raise UserError(f"{self.script} used no leddrv driver, and no pin from {source}")
        self.stimuli.check_felt()

    def strict_failures(self) -> list[str]:
        """What a strict run does not let pass, beyond violations."""
        advice = {
            f"{name}'s advice: {found.rule}": None
            for name, chip in self.chips.items()
            for found in chip.model.advice
        }
        return [*(f"a stand-in for {name}" for name in self.outcome.stand_ins), *advice]


def find_wiring(script: Path, wiring: str | None) -> Path | None:
    """The file that `wiring` names, or without it the wiring.py beside the script, if any."""
    if wiring is not None:
        return boards.find(wiring)
    beside = script.with_name("wiring.py") if script.name else script
    return beside if beside.is_file() else None


def simulate(
    script: Path,
    wiring: str | None,
    seconds: float,
    faults: Iterable[str],
    presses: Iterable[str],
    analog: Iterable[str],
    board: str | None = None,
    exact_vset: bool = False,
    nvm: bytes = b"",
    stand_ins: Collection[str] = (),
) -> Run:
    """Run the script. Bad arguments raise `UserError`; what the script raises is in the Run."""
    for name in stand_ins:
        if not name.isidentifier() or name in _PROVIDED | sys.stdlib_module_names:
            raise UserError(f"--stand-in takes a top-level module that is missing, not {name!r}")
    path = find_wiring(script, wiring)
    board = board_of(wiring, board)
    wired = load_wiring(path, board, wiring is not None, stand_ins) if path else None
    bench = Bench(wired.chips if wired else {}, board, exact_vset)
    bench.vendor_modules.update(stand_ins)
    if not isinstance(nvm, bytes | bytearray) or len(nvm) > len(bench.nvm):
        raise UserError(f"nvm must be bytes, and no more than the board's {len(bench.nvm)}")
    bench.nvm[: len(nvm)] = nvm
    stimuli = Stimuli(bench, seconds)
    for text in faults:
        stimuli.add_fault(text)
    for text in presses:
        stimuli.add_press(text)
    stimuli.set_analog(analog)

    outcome = run_script(script, wired.module if wired else None, bench, seconds)
    ended_ns = bench.now_ns
    if not outcome.stopped and not outcome.error:
        times = [mark.end_ns or mark.start_ns for mark in stimuli.marks if mark.kind == "fault"]
        last_s = max([ended_ns, *times]) / 1e9
        bench.advance(max(0, min(seconds, last_s + _TAIL_S) - bench.now))
    if wired and not board and not outcome.error:
        outcome.warnings.extend(_refused_by_origin(wired, bench))
    return Run(script, path, bench, stimuli, outcome, ended_ns)


def _refused_by_origin(wired: WiringFile, bench: Bench) -> Iterator[str]:
    """What the board whose file was copied would refuse. The copy may be for another by now."""
    if origin := copied_from(wired.path):
        for part in sorted(wired.chips.keys() & {chip.part for chip in bench.chips}):
            try:
                try_out(part, wired.chips[part], origin)
            except (TypeError, ValueError) as error:
                yield f"{part} would fail with --board {origin}, as {wired.path} is titled: {error}"
