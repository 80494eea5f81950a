"""A state file that a release wrote opens, whole. The first release has no service."""

import pytest

from tests import released
from tests.host.serve.conftest import service  # noqa: F401

WRITE = """
import pathlib, sys
from leddrv.host.serve.state import Level, StateFile
file = StateFile(pathlib.Path(sys.argv[1]))
file.save_soon(Level(sys.argv[2] == "True", 0.375))
file.flush()
"""


@pytest.mark.parametrize(
    "wired_in, saved_by, is_on",
    [("8ef57e2", "639a1dc", True), ("639a1dc", "639a1dc", False), ("4cf440b", "4cf440b", True)],
)
def test_the_service_comes_back_at_the_stored_level(service, wired_in, saved_by, is_on):  # noqa: F811
    released.python("-c", WRITE, service.state, is_on, root=released.tree(saved_by))
    stored = service.state.read_bytes()
    service.wiring = released.tree(wired_in) / "boards/raspberry_pi_5.py"
    service.start("--chip", "bd9206efv")
    now = service.get()
    assert (now["is_on"], now["last_brightness"]) == (is_on, 0.375)
    service.stop()
    assert service.state.read_bytes() == stored
