"""Decides which modules share a file on a board: those that are always loaded together.

Most of that follows from the imports. The tables add what an import does not show. A name in
them that is not one of the runtime's files is skipped.
"""

from collections.abc import Collection, Mapping
from pathlib import PurePosixPath

from leddrv.host.deploy import device_files, imports

CORE = "__init__.py"
# Modules that a manual has named. They import from a board, as do those that the package exports.
NAMED = (
    *("backlight.py", "pwm_backlight.py", "fade.py"),
    *("effects/follow.py", "effects/signals.py", "hal/__init__.py"),
)
# littlefs searches a folder in the order of the names, and takes three times as long to reach the
# last as the first. So a file that most lights need at their start gets an early name.
EARLY = {"pwm_backlight.py": "_pwm.py"}

# File: those that go into it.
TOGETHER = {
    CORE: [
        *("checks.py", "curve.py", "output.py", "hal/pins.py"),
        *("hal/micropython/__init__.py", "hal/circuitpython/__init__.py"),
    ],
    "sequencer.py": ["lock.py", "request.py", "chip.py"],
    "pwm_backlight.py": ["pwm_output.py", "hal/lines.py", "hal/micropython/machine_pwm.py"],
    "bd1601muv.py": ["hal/micropython/engines.py", "hal/circuitpython/engines.py"],
    # Each gets a copy of the rounding, which is one line, so that it costs no file of its own.
    "hal/micropython/timers.py": ["hal/counters.py", "hal/rounding.py"],
    "hal/circuitpython/timers.py": ["hal/rounding.py"],
    "hal/truncating.py": ["hal/rounding.py"],
    "hal/circuitpython/pwm_out.py": ["hal/duty_cycle.py"],
    "limit.py": ["restart.py"],
    "several.py": ["hal/group.py"],
    "background.py": ["hal/micropython/shared_timer.py"],
    # Each gets a copy of Task, which is small and has no state, so neither loads the other.
    "monitor.py": ["task.py"],
    "fade.py": ["task.py", "effects/shape.py", "effects/fade.py", "effects/runner.py"],
}
# The same in the compact form, which is for a small flash, where any file takes a block of 4 kB.
COMPACT = {
    CORE: ["restart.py", "limit.py"],
    "fade.py": ["hal/clash.py"],
    "pwm_backlight.py": ["hal/micropython/timers.py", "hal/counters.py"],
    "bd1601muv.py": ["hal/micropython/bitbang.py", "errors.py"],
    "bd81a44.py": ["faults.py", "straps.py", "sync.py"],
    "effects/signals.py": ["effects/follow.py"],
}


def public(sources: Mapping[str, str]) -> set[str]:
    """The files whose modules keep their names on a board."""
    return {*NAMED, *imports.graph(sources, lazy=True).get(CORE, ())}


def groups(
    sources: Mapping[str, str], runtime: str, compact_for: Collection[str] = ()
) -> dict[str, list[str]]:
    """File on the board: the files that go into it, in the order in which they must run.

    compact_for: the chips, if the compact form is wanted.
    """
    eager, every = (imports.graph(sources, lazy) for lazy in (False, True))
    extra = COMPACT if compact_for else {}
    hints = {name: {*TOGETHER.get(name, ()), *extra.get(name, ())} & {*sources} for name in sources}
    loads = {name: eager[name] | hints[name] for name in sources}

    core = {*imports.reach(loads, [CORE])}
    # CircuitPython mostly compiles on the board, where a core in one file would need 80 kB free.
    if runtime == "micropython":
        chips = compact_for or device_files.chips()
        core |= set.intersection(*({*imports.reach(loads, [f"{chip}.py"])} for chip in chips))
    apart = sources.keys() - core - set().union(*hints.values())
    members = {name: {name, *hints[name]} - core for name in sorted(apart)} | {CORE: core}

    kept = public(sources)
    while move := _next_move(members, eager, every, kept):
        members[move[1]] |= members.pop(move[0])

    named = {}
    for host in sorted(members, key=lambda name: (name.count("/"), name)):
        name, path = EARLY.get(host, host), PurePosixPath(host)
        # Each folder on the way to a module costs a look-up, and two blocks of littlefs.
        is_too_deep = host.count("/") > (0 if compact_for else 1)
        if is_too_deep and host not in kept and path.stem != "__init__":
            name = f"_{path.name}"
            name = f"_{path.parent.name}{name}" if name in named else name
        named[name] = [
            each for each in imports.reach(eager, members[host]) if each in members[host]
        ]
    return named


def _next_move(
    members: Mapping[str, set[str]], eager: imports.Graph, every: imports.Graph, kept: set[str]
) -> tuple[str, str] | None:
    """A group and the one to merge it into: its only user, or one that it imports in turn."""
    loaded = {host: imports.reach(eager, names) for host, names in members.items()}
    for guest, names in members.items():
        others = members.keys() - {guest}
        users = {host for host in others if any(names & {*every[each]} for each in members[host])}
        for host in sorted(users) if guest not in kept | {CORE} else ():
            is_circular = not (members[host] - names).isdisjoint(loaded[guest])
            if guest in loaded[host] and (users == {host} or is_circular):
                return guest, host
    return None
