"""The sample rate that the times of some changes fit."""

from collections import Counter
from itertools import pairwise

_TRAIN = 8  # phases
_STEPS = (1, 1.2, 1.25, 1.5, 1.5625, 1.6, 2, 2.4, 2.5, 3, 3.125, 4, 4.8, 5, 6, 6.25, 8)
_USUAL_RATES = [round(step * 10**power) for power in range(4, 9) for step in _STEPS]


def slowest_rate(times: list[int]) -> float:
    """The slowest usual rate that these nanoseconds fit. The true one is no slower."""
    fitting = (rate for rate in _USUAL_RATES if _fits(times, rate))
    return next((rate for rate in fitting if not _is_the_signals_own(times, rate)), 1e9)


def _is_the_signals_own(times: list[int], rate: int) -> bool:
    """Whether this is the pace of a train, and not of the samples, which never keep step with one.

    Sampled that coarsely, a long run of one-sample phases would have some of two samples in it.
    """
    gaps = Counter(round((b - a) * rate / 1e9) for a, b in pairwise(times))
    return gaps[1] >= max(_TRAIN, gaps.total() / 2) and not gaps[2]


def _fits(times: list[int], rate: int) -> bool:
    """Whether these nanoseconds are whole samples apart, but for rounding to 1 ns."""
    slack = rate if 10**9 % rate else 0
    return all(((time - times[0]) * rate + slack) % 10**9 <= 2 * slack for time in times)
