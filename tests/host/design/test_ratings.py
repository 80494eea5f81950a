"""The ratings of the power stage's parts, worked by hand from the datasheets."""

import pytest

from tests.host.design.test_command import design

# 0.22 V / 75 mOhm is 2.933 A, and 2.1 V * (20k + 360k) / 20k is 39.9 V.
PARTS = "bd81a44 --rcs 75m --rovp1 20k --rovp2 360k --vcc 9 --vcc-max 16 --topology"
DOWN, UP, COUT = "D1 and M1 16 V, 2.933 A", "D2 and M2 39.9 V, 2.933 A", "COUT 39.9 V"
FUSE = "fuse 2.933 A (but no higher than the ratings of RCS, L1 and D2)"


def ratings(line):
    block = design(line)[1].partition("Ratings to exceed\n")[2].partition("\n\n")[0]
    return [row.strip() for row in block.splitlines()]


@pytest.mark.parametrize(
    "line, expected",
    [
        (f"{PARTS} buck-boost", [DOWN, UP, COUT]),
        (f"{PARTS} buck", [DOWN, COUT]),
        (f"{PARTS} boost", ["L1 2.933 A", UP, COUT, FUSE]),
        ("bd81a44 --riset 100k", []),
        # Its own example: 130 mV / 70 mOhm, and an overvoltage limit of up to 46.4 V
        ("bd6581gu --rsense 70m", ["SBD and Tr 46.4 V, 1.857 A", "COUT 46.4 V"]),
    ],
)
def test_each_part_of_the_topology_is_rated(line, expected):
    assert ratings(line) == expected


def test_the_coil_is_rated_for_its_peak():
    # 36 V * 0.21 A / (0.8 * 12 V) + 12 V / 22 uH / 300 kHz * 24 / 36 / 2
    line = "bd81a44 --riset 100k --rrt 27k --vcc 12 --vout 24 --inductor 22u --topology"
    assert ratings(f"{line} buck-boost")[0] == "L1 1.394 A"
    # A boost's peak is 0.98 A, but its coil must outlast the fuse: 0.22 V / 0.1 Ohm.
    assert ratings(f"{line} boost --rcs 0.1")[0] == "L1 2.2 A"
    # Example 2, which rounds its steps to reach 1.05 A
    line = "bd6581gu --vin 12 --vout 39 --iout 80m --inductor 4.7u --fsw 1M"
    assert ratings(line)[0] == "L 1.04 A"
