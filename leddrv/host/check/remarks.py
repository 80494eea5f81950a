"""What a report says of the capture and of how it was judged, beside the findings."""

from typing import Any

from leddrv.host import units
from leddrv.host.check.circuit import default_values, flag
from leddrv.host.check.findings import Causes, Grade
from leddrv.host.check.job import Job
from leddrv.host.check.readers.histogram import MAX_VOLTS
from leddrv.host.check.report import counted
from leddrv.host.chips.profile import Findings
from leddrv.mock.models.violation import format_value

_FINE_NS = 50  # samples this close together miss no pulse that any chip takes


def facts(job: Job) -> dict[str, Any]:
    """The head of the JSON."""
    pins = job.ties | {pin: probe.name for pin, probe in job.probes.items()}
    return {
        "capture": str(job.path),
        "start": job.feed.start_ns / 1e9,
        "end": job.feed.end_ns / 1e9,
        "edges": job.feed.edges,
        "resolution": job.capture.resolution_ns / 1e9,
        "pins": {pin: pins[pin] for pin in job.chip.model.pin_names() if pin in pins},
        "circuit": default_values(job.chip) | job.circuit,
    }


def heading(job: Job) -> list[str]:
    """The same facts, for the text."""
    span = format_value((job.feed.end_ns - job.feed.start_ns) / 1e9, "s")
    ties = {pin: f"{pin.upper()} tied {'high' if to else 'low'}" for pin, to in job.ties.items()}
    known = [f"{pin.upper()} on {to.name}{_swing(job, pin)}" for pin, to in job.probes.items()]
    known += [text for pin, text in ties.items() if pin not in job.assumed]
    assumed = [ties[pin] for pin in job.assumed] + [
        f"{flag(name)} {units.format_value(value)}"
        for name, value in default_values(job.chip).items()
        if value and name not in job.circuit
    ]
    lines = [
        f"{job.path}: {counted(job.feed.edges, 'edge')} in {span}, {job.capture.timing}",
        "Pins: " + ", ".join(known),
    ]
    return lines + ["Assumed: " + ", ".join(assumed)] * bool(assumed)


def _swing(job: Job, pin: str) -> str:
    levels = (volts for volts in job.volts.get(pin, ()) if volts is not None)
    ends = [f"{round(v, 2) + 0.0:g} V" if abs(v) < MAX_VOLTS else "off the scale" for v in levels]
    return f" ({' to '.join(ends)})" if ends else ""


def notes(job: Job, causes: Causes) -> list[str]:
    capture, chip, cures = job.capture, job.chip, job.feed.cures | job.volts_judge.cures
    broken, advised, unsure = (causes.rules(grade) for grade in Grade)
    found = Findings(broken, advised, unsure, job.circuit, capture.resolution_ns)
    lines = job.volts_judge.hints() + capture.notes + job.feed.notes
    if job.drop_ns:
        limit = format_value(job.drop_ns / 1e9, "s")
        lines.append(f"--glitch dropped {counted(job.glitches.count, 'pulse')} under {limit}.")
    lines += chip.first_notes(found)
    lines += dict.fromkeys(cures[rule] for rule in unsure if rule in cures)
    unsure = [rule for rule in unsure if rule not in cures]
    if unsure:
        sample = format_value(capture.resolution_ns / 1e9, "s")
        lines.append(
            "A rule is undecided where it depends on what came before the capture, or on less than "
            f"one sample{f' ({sample})' * bool(capture.resolution_ns)}. "
            "Start recording while the chip is off, and sample faster."
        )
    if unsure and not capture.rate_known and capture.resolution_ns > 1:
        lines.append("The file gives no sample rate. With --rate, more may be decided.")
    if broken and capture.rate_guessed and capture.resolution_ns > _FINE_NS:
        lines.append("The file gives no sample rate. With --rate, missed pulses are allowed for.")
    lines += chip.last_notes(found)
    if job.assumed:
        names = ", ".join(pin.upper() for pin in job.assumed)
        lines.append(f"Not probed, so taken as tied and not judged: {names}.")
    return lines
