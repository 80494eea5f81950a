"""Chooses the files that a board gets: the whole library, or as much as its flash has room for."""

import argparse
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

from leddrv.host.deploy import device_files, library, mpy
from leddrv.host.deploy.room import Room
from leddrv.host.deploy.shipped import EVER_SHIPPED
from leddrv.host.deploy.target import Target
from leddrv.host.errors import UserError

# Optional parts must leave this much: a block each for wiring.py and main.py, and one more,
# since littlefs frees a file's block only after it has written the new version.
_PROGRAM_BYTES = 3 * 4096


class Choice(NamedTuple):
    chips: list[str]
    files: dict[str, bytes]  # by path on the board
    note: str


class Chooser:
    """`wiring` is the wiring file to write, by its path, or is empty."""

    def __init__(self, target: Target, args: argparse.Namespace, wiring: Mapping[str, bytes]):
        self._target, self._args, self._wiring = target, args, dict(wiring)
        self.folder = f"{target.lib}/leddrv"
        names = (each for name in EVER_SHIPPED for each in (name, mpy.renamed(name)))
        self.ours = {f"{self.folder}/{name}" for name in names}
        self.room = Room(target, self.ours)
        self._installed = {*map(library.part_of, self.room.present(self.ours) & self.ours)}

    def choose(self) -> Choice:
        """Raises `UserError` if nothing fits. Only --only takes a chip or a part off the board."""
        args, every = self._args, list(device_files.chips())
        if args.only:
            chips = _chips({*args.only, *(args.chip or ())})
            if self._target.runtime != "micropython" or args.source or not chips:
                raise UserError("--only is for MicroPython, needs a chip, and excludes --source")
            return self._only(chips, {*args.only} - {*chips})
        # Chips that are already there share files with the new ones, so they are updated too.
        least = _chips({*self._installed, *(args.chip or ())}) or every
        form: library.Form = "source" if args.source else "compiled" if args.mpy else "built"
        for chips in [least] if args.chip or least == every else [every, least]:
            version = self._target.mpy_version
            made = library.for_board(self._target.runtime, chips, version, form, args.mpy_cross)
            files = self._on_board(made.files) | self._wiring
            if not (lacking := self.room.lacks(files)):
                return Choice(chips, files, made.note)
        if not args.source and (small := self._compact(least)):
            parts = [part for part in small.parts if part in self._installed]
            if not (lacking := self._lacks(small, parts)):
                for part in small.parts:
                    files = self._on_board(small.having([*parts, part]))
                    lacks = self.room.lacks(files, spare=_PROGRAM_BYTES)
                    if not lacks and not self._lacks(small, [*parts, part]):
                        parts.append(part)
                return self._choice(least, small, parts)
        raise self._refusal(lacking, _chips(args.chip or least))

    def _only(self, chips: list[str], parts: set[str]) -> Choice:
        small = library.compact(chips, self._target.mpy_version, self._args.mpy_cross)
        if unknown := parts - small.parts.keys():
            raise UserError(f"--only {min(unknown)}: choose a chip, or {', '.join(small.parts)}")
        if lacking := self._lacks(small, parts):
            raise self._refusal(lacking, chips)
        return self._choice(chips, small, parts)

    def _compact(self, chips: list[str]) -> library.Library | None:
        with suppress(mpy.NoCompiler):
            if self._target.runtime == "micropython":
                return library.compact(chips, self._target.mpy_version, self._args.mpy_cross)
        return None

    def _on_board(self, files: Mapping[str, bytes]) -> dict[str, bytes]:
        return {f"{self.folder}/{name}": content for name, content in files.items()}

    def _lacks(self, small: library.Library, parts: Collection[str]) -> int:
        return self.room.lacks(self._on_board(small.having(parts)) | self._wiring)

    def _choice(self, chips: list[str], small: library.Library, parts: Collection[str]) -> Choice:
        files = small.having(parts)
        left_out = [part for part, names in small.parts.items() if not names <= files.keys()]
        note = (
            f"To save flash, these parts were left out: {', '.join(left_out)}. If an ImportError "
            f"names one, deploy with --only {' '.join(chips)} and the parts that you need"
        )
        return Choice(chips, self._on_board(files) | self._wiring, note if left_out else "")

    def _refusal(self, lacking: int, chips: list[str]) -> UserError:
        size = f"{-(-lacking // 1024)} kB"
        cures = [f"delete {size} of your files from it"] if lacking <= self.room.others() else []
        smalls = {chip: self._compact([chip]) for chip in chips}
        if fit := [chip for chip, small in smalls.items() if small and not self._lacks(small, ())]:
            instead = "leave out --source, and " if self._args.source else ""
            cures.append(f"{instead}keep just one chip with --only {' or --only '.join(fit)}")
        cure = ", or ".join(cures) or "freeze leddrv into the firmware, as docs/install.md says"
        return UserError(f"{self._target.name} lacks {size} of room, so nothing was copied: {cure}")


def _chips(names: Collection[str]) -> list[str]:
    return [chip for chip in device_files.chips() if chip in names]
