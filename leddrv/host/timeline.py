"""Mock pin events and model verdicts, in words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from leddrv.mock import Model, Violation
from leddrv.mock.models.violation import format_value

Event = tuple[int, str | int, int, int]  # as in MockHAL.events
Level = tuple[float, float | None, str]  # as in Model.levels

SHOWN_A_RULE = 3  # findings; any more are counted

_TRAIN_GAP_NS = 100_000  # edges closer than this on one pin are told as one train
_RAMP_GAP_NS = 30_000_000  # and so are levels that move one way, as in a fade
_SEEN_S = 0.001  # a current that lasts less is part of a train


def pin_changes(events: Sequence[Event]) -> Iterator[tuple[int, str]]:
    """(nanoseconds, what a pin did), with each pulse train and each ramp on one line."""
    for pin, group in groupby(events, key=lambda event: event[1]):
        run: list[Event] = []
        for event in group:
            if run and not _continues(run, event):
                yield run[0][0], f"{pin} {_describe(run)}"
                run = []
            run.append(event)
        yield run[0][0], f"{pin} {_describe(run)}"


def _continues(run: list[Event], event: Event) -> bool:
    time, _, high, period = event
    last = run[-1]
    if period != last[3] or period == 1:
        return period == last[3] and time - last[0] <= _TRAIN_GAP_NS
    return _ramps(time - last[0], run[0][2], last[2], high)


def _ramps(gap_ns: float, first: float, last: float, value: float) -> bool:
    return gap_ns <= _RAMP_GAP_NS and (last - first) * (value - last) >= 0


def seen_levels(model: Model) -> list[Level]:
    """The model's levels, without the steps of a train."""
    ends = [level[0] for level in model.levels[1:]] + [float("inf")]
    seen = [level for level, end in zip(model.levels, ends) if end - level[0] >= _SEEN_S]
    return [next(alike) for _, alike in groupby(seen, key=lambda level: level[1:])]


def level_changes(levels: Sequence[Level]) -> Iterator[tuple[int, str]]:
    """(nanoseconds, what the LEDs did), with a ramp on one line."""
    runs: list[list[Level]] = []
    for time, ma, state in levels:
        if ma and runs and runs[-1][-1][1] and runs[-1][-1][2] == state:
            (_, first, _), (last_time, last, _) = runs[-1][0], runs[-1][-1]
            if _ramps((time - last_time) * 1e9, first or 0, last or 0, ma):
                runs[-1].append((time, ma, state))
                continue
        runs.append([(time, ma, state)])
    for run in runs:
        (start, first, state), (end, last, _) = run[0], run[-1]
        text = format_current(first)
        if len(run) > 1:
            text += f" to {format_current(last)} in {format_value(end - start, 's')}"
        yield round(start * 1e9), f"{text}, {state}"


def _describe(train: list[Event]) -> str:
    end, _, high, period = train[-1]
    span = format_value((end - train[0][0]) / 1e9, "s")
    if period > 1:
        frequency, width = format_value(1e9 / period, "Hz"), format_value(high / 1e9, "s")
        percent = f"{100 * high / period:.3g} %"
        if len(train) == 1:
            return f"pulses at {frequency}, high {width} ({percent})"
        return f"pulses at {frequency}, {100 * train[0][2] / period:.3g} % to {percent} in {span}"
    level = "high" if high else "low"
    if len(train) == 1:
        return level
    rises = sum(event[2] for event in train)
    return f"{rises} rising edge{'s' * (rises != 1)} in {span}, then {level}"


def format_current(ma: float | None) -> str:
    return "? mA" if ma is None else f"{ma:.4g} mA"


def by_rule(findings: Sequence[Violation]) -> list[list[Violation]]:
    """The findings of each rule, in the order that the rules first came up."""
    rules: dict[str, list[Violation]] = {}
    for found in findings:
        rules.setdefault(found.rule, []).append(found)
    return list(rules.values())


def verdict(model: Model, name: str) -> list[str]:
    """The closing lines for one chip: its violations, and then its advice."""
    count = len(model.violations)
    result = f"{count} violation{'s' * (count != 1)}" if count else "no datasheet rule broken"
    if all(ma == 0 for _, ma, _ in model.levels):
        result += ", and it never lit" if count else ", but it never lit"
    return [f"{name}: {result}", *_listed(model.violations, ""), *_listed(model.advice, "advice: ")]


def _listed(findings: Sequence[Violation], grade: str) -> Iterator[str]:
    for alike in by_rule(findings):
        for found in alike[:SHOWN_A_RULE]:
            yield f"  {grade}{found!r}"
        if len(alike) > SHOWN_A_RULE:
            more = len(alike) - SHOWN_A_RULE
            yield f"  {grade}and {more} more of this rule, the last at {alike[-1].time:.6f} s"
