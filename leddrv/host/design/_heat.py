"""The part of a report on heat that is the same for each package with a derating line."""

from collections.abc import Callable

from leddrv.host.design._options import Option
from leddrv.host.design._report import Report

AMBIENT = Option("--ambient", "C", "highest air temperature (default: 25)")


def allowance(
    report: Report,
    ambient: float | None,
    coldest: float,
    needs: dict[str, object],
    allowed_at: Callable[[float], float],
    board: str,
) -> float | None:
    """Open the section. Return the watts allowed, or None if the dissipation `needs` more."""
    report.section("Heat")
    report.limit("the ambient temperature", ambient, "C", coldest, 85)
    air = 25 if ambient is None else ambient
    known = report.has("dissipation", needs)
    if known or ambient is not None:
        report.show("allowed dissipation", allowed_at(air), "W", f"at {air:g} C, on {board}")
    return allowed_at(air) if known else None
