"""The sample rate that the times of some changes fit."""

_STEPS = (1, 1.2, 1.25, 1.5, 1.5625, 1.6, 2, 2.4, 2.5, 3, 3.125, 4, 4.8, 5, 6, 6.25, 8)
_USUAL_RATES = [round(step * 10**power) for power in range(4, 9) for step in _STEPS]


def slowest_rate(times: list[int]) -> float:
    """The slowest usual rate that these nanoseconds fit. The true one is no slower."""
    return next((rate for rate in _USUAL_RATES if _fits(times, rate)), 1e9)


def _fits(times: list[int], rate: int) -> bool:
    """Whether these nanoseconds are whole samples apart, but for rounding to 1 ns."""
    slack = rate if 10**9 % rate else 0
    return all(((time - times[0]) * rate + slack) % 10**9 <= 2 * slack for time in times)
