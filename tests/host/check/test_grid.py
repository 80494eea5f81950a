from itertools import accumulate

import pytest

from leddrv.host.check.readers.grid import slowest_rate


@pytest.mark.parametrize(
    "gaps_us, rate",
    [
        ([12, 322, 14, 58, 14, 66], 500e3),
        ([5] * 9 + [10] + [5] * 8, 200e3),  # a train that slips against the samples
        ([5] * 9 + [300] + [5] * 8, 400e3),  # one that never does was sampled faster
    ],
)
def test_the_slowest_rate_that_explains_the_times(gaps_us, rate):
    assert slowest_rate([us * 1000 for us in accumulate([0, *gaps_us])]) == rate
