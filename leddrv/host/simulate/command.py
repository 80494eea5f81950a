"""The flags of `leddrv simulate`, and its run."""

import argparse
import re
from collections import Counter
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from leddrv.host import boards, units
from leddrv.host.charts.chart import Chart
from leddrv.host.charts.recording import draw, flag_events, lanes
from leddrv.host.errors import OK, RULE_BROKEN, UserError
from leddrv.host.outputs import check_path
from leddrv.host.simulate.bench import PARTS, Bench
from leddrv.host.simulate.script import compile_file, describe, run_script
from leddrv.host.simulate.vcd import write_vcd
from leddrv.host.timeline import level_changes, pin_changes, verdict
from leddrv.mock.models import model_class

_TAIL_S = 0.5  # watched after the script has ended, for rules that take time to break
_PRESS_S = 0.1
_Notes = list[tuple[int, str]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT", help="a MicroPython or CircuitPython program")
    add("--wiring", metavar="FILE", help="your wiring file, or a board's name")
    add("--seconds", default="10", metavar="TIME", help="stop after this simulated time (10)")
    add(
        "--fault",
        action="append",
        default=[],
        metavar="[CHIP.]FAULT@TIME[+LENGTH]",
        help="inject a fault, for good or for a while; repeatable",
    )
    add(
        "--press",
        action="append",
        default=[],
        metavar="PIN@TIME[+LENGTH]",
        help="press a button on an input, for 0.1 s by default; repeatable",
    )
    add("--vcd", type=Path, metavar="FILE", help="write the pins for PulseView or GTKWave")
    add("--plot", type=Path, metavar="FILE", help="draw a timing chart (.png, .svg or .pdf)")
    faults = "".join(f"\n  {part}: {', '.join(model_class(part).FAULTS)}" for part in PARTS)
    parser.epilog = (
        f"faults:{faults}\n\nexample:\n"
        "  leddrv simulate main.py --wiring wiring.py --fault led_open@1.5+200ms --plot run.png"
    )


def run(args: argparse.Namespace) -> int:
    seconds = _time(args.seconds, "--seconds")
    wiring_path = None if args.wiring is None else boards.find(args.wiring)
    wiring, settings = _load_wiring(wiring_path) if wiring_path else (None, {})
    for path in filter(None, (args.vcd, args.plot)):
        check_path(path, args.script, wiring_path or args.script)
    chart = Chart(args.plot) if args.plot else None
    bench = Bench(settings)
    notes: _Notes = []
    faults = [_plan_fault(text, bench, notes, seconds) for text in args.fault]
    buttons = [_plan_press(text, bench, notes, seconds) for text in args.press]

    outcome = run_script(args.script, wiring, bench, seconds)
    ending = "time is up" if outcome.stopped else "the script has ended"
    notes += [(time, f"> {line}") for time, line in outcome.printed] + [(bench.now_ns, ending)]
    if not outcome.stopped:
        last_s = max([bench.now, *(at for _, _, at in faults)])
        bench.advance(min(seconds, last_s + _TAIL_S) - bench.now)
    _report(args, bench, notes, chart)

    if outcome.error:
        raise UserError(outcome.error)
    if not bench.chips:
        source = wiring_path or "a --wiring file"
        raise UserError(f"{args.script} used no leddrv driver, and no pin from {source}")
    for pin in buttons:
        if not bench.was_read(pin):
            raise UserError(f"--press: the script never read {pin}")
    for part, fault, _ in faults:
        if not any(part in (None, c.part) and fault in c.model.FAULTS for c in bench.chips):
            raise UserError(f"--fault: the script used no {part or 'chip'} that can have {fault}")
    return RULE_BROKEN if any(chip.model.violations for chip in bench.chips) else OK


def _load_wiring(path: Path) -> tuple[ModuleType, dict[str, dict[str, Any]]]:
    module = ModuleType("wiring")
    code = compile_file(path)
    try:
        exec(code, vars(module))
    except Exception as error:
        raise UserError(describe(error, path)) from None
    settings = {part: vars(module)[part] for part in PARTS if part in vars(module)}
    if not settings or not all(isinstance(values, dict) for values in settings.values()):
        raise UserError(f'{path} must hold a dict for each chip, such as BD1601MUV = {{"en": 2}}')
    return module, settings


def _time(text: str, flag: str, least: float = 1e-9) -> float:
    try:
        seconds = units.parse(text, "s")
    except ValueError as error:
        raise UserError(f"{flag}: {error}") from None
    if not least <= seconds <= 1e8:
        raise UserError(f"{flag}: the time must be from {least:g} to 1e8 s, not {text}")
    return seconds


def _moment(text: str, flag: str, limit_s: float) -> tuple[str, float, float | None]:
    """Split NAME@TIME[+LENGTH]."""
    match = re.fullmatch(r"([^@]+)@([^+]+)(?:\+(.+))?", text)
    if not match:
        raise UserError(f"{flag} takes NAME@TIME or NAME@TIME+LENGTH, not {text!r}")
    at = _time(match[2], flag, least=0)
    if at >= limit_s:
        raise UserError(f"{flag} {text} comes after the end at {limit_s:g} s; raise --seconds")
    return match[1], at, _time(match[3], flag) if match[3] else None


def _plan_fault(
    text: str, bench: Bench, notes: _Notes, limit_s: float
) -> tuple[str | None, str, float]:
    name, at, length = _moment(text, "--fault", limit_s)
    chip, _, fault = name.lower().rpartition(".")
    part = chip.upper() or None
    if part not in (None, *PARTS):
        raise UserError(f"--fault: no chip {chip}; there are {', '.join(PARTS).lower()}")
    known = sorted({f for p in PARTS if part in (None, p) for f in model_class(p).FAULTS})
    if fault not in known:
        raise UserError(f"--fault: no fault {fault!r}; there are {', '.join(known)}")
    bench.at(at, partial(bench.start_fault, part, fault, length))
    notes.append((round(at * 1e9), f"fault {fault} begins"))
    if length:
        notes.append((round((at + length) * 1e9), f"fault {fault} ends"))
    return part, fault, at + (length or 0)


def _plan_press(text: str, bench: Bench, notes: _Notes, limit_s: float) -> Any:
    name, at, length = _moment(text, "--press", limit_s)
    pin = bench.find(name)
    bench.at(at, partial(bench.press, pin))
    bench.at(at + (length or _PRESS_S), partial(bench.release, pin))
    notes.append((round(at * 1e9), f"{name} is pressed"))
    return pin


def _report(args: argparse.Namespace, bench: Bench, notes: _Notes, chart: Chart | None) -> None:
    counts = Counter(chip.part for chip in bench.chips)
    models, labels, events = {}, {}, list(bench.events)
    for number, chip in enumerate(bench.chips, 1):
        name = chip.part if counts[chip.part] == 1 else f"{chip.part}#{number}"
        models[name] = chip.model
        prefix = f"{name} " if len(bench.chips) > 1 else ""
        for role, pin in chip.pins.items():
            labels[pin] = f"{prefix}{role.upper()} ({pin})"
        inverted = [chip.pins[role] for role in chip.inverted]
        events[:0] = [(0, pin, 1, 1) for pin in inverted]  # pulled up until it is driven
        for time, pin, level, period in flag_events(chip.model, chip.pins):
            events.append((time, pin, level ^ (pin in inverted), period))
    pins = lanes(events, labels)

    lines = [note for note in notes if note[0] <= bench.now_ns]
    for label, segments in pins.items():
        lines += pin_changes([(time, label, high, period) for time, high, period in segments[1:]])
    for name, model in models.items():
        lines += [(time, f"{name} LEDs {text}") for time, text in level_changes(model)]
        lines += [(round(v.time * 1e9), f"{name} VIOLATION {v.rule}") for v in model.violations]
    lines.sort(key=lambda line: line[0])
    for time, text in lines:
        print(f"{time / 1e9:11.6f} s  {text}")
    for name, model in models.items():
        print(*verdict(model, name), sep="\n")

    last = max([lines[-1][0], *(event[0] for event in events)])
    end_ns = min(bench.now_ns, last + max(last // 20, 20_000_000))
    if args.vcd:
        write_vcd(args.vcd, lanes(events, {pin: str(pin) for pin in labels}), bench.now_ns)
    if chart:
        draw(chart, args.script.name, pins, models, end_ns)
