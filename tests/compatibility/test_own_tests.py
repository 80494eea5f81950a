"""The quick ones of each release's own tests, run on the working tree."""

import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests import released

FILES = {
    "8ef57e2": """drivers/test_bd*.py drivers/test_user_outputs.py
        test_mock.py host/test_cli.py""",
    "639a1dc": "test_bd*.py mock/test_hal.py host/test_cli.py host/test_wiring_file.py",
    "4cf440b": """test_bd*.py test_backlight.py test_pwm_backlight.py test_analog.py test_monitor.py
        effects/test_f*.py effects/test_signals.py mock/test_hal.py host/test_cli.py
        host/design/test_ratings.py host/wiring/test_parts.py""",
}
SWEEPS = "65_by_65 or stall_at_any_pulse"
# Those that expect a wrong result, and what is right. docs/upgrading.md tells the user.
RRT_ENDS = dict.fromkeys(
    [
        "test_dark_is_en_low_so_the_pwm_low_latch_never_runs_out",
        "test_sync_runs_from_before_en_rises_until_after_it_falls",
    ],
    "3.6 and 41 kOhm on RT put the oscillator out of its range, as design always said",
)
CORRECTED = {
    "8ef57e2": {
        "test_shdeten_level": "SHDETEN is low while EN is, or it is above VREG",
        **RRT_ENDS,
    },
    "639a1dc": {
        "test_the_start_duty_follows_start_ms": "only as far as a smaller, legal CSS",
        "test_leden_and_shdeten_are_high_only_while_vreg_is_up_and_around_all_pulses": "RRT again",
        **RRT_ENDS,
    },
    "4cf440b": {
        "test_a_fade_that_replaces_a_blink_starts_from_the_users_level": "that jump was a flash",
        "test_each_part_of_the_topology_is_rated": "a boost's fuse must protect its parts",
        "test_the_coil_is_rated_for_its_peak": "a boost's coil must outlast its fuse",
        "test_each_pin_has_its_required_part": "a capacitor needs its voltage rating",
        "test_a_converter_lists_its_stage_and_names_its_figure": "so do those of the stage",
    },
}


@pytest.mark.parametrize("commit", released.COMMITS)
def test_only_those_of_a_corrected_result_fail(commit, tmp_path):
    for name in ("tests", "boards"):
        shutil.copytree(released.tree(commit) / name, tmp_path / name)
    shutil.copytree(released.ROOT / "leddrv", tmp_path / "leddrv")
    files = [sorted(tmp_path.glob(f"tests/{pattern}")) for pattern in FILES[commit].split()]
    assert all(files)
    options = "--junitxml=result.xml", "-k", f"not ({SWEEPS})"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *options, *sum(files, [])],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    cases = list(ElementTree.parse(tmp_path / "result.xml").iter("testcase"))
    failed = {case.get("name").partition("[")[0] for case in cases if len(case)}  # or skipped
    assert len(cases) > 100 and failed == set(CORRECTED[commit]), done.stdout
