"""The `leddrv_simulate` fixture. pytest loads this wherever leddrv is installed, so it is light."""

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from leddrv.host.testing import Simulate


@pytest.fixture(scope="session")
def leddrv_simulate() -> "Simulate":
    """Runs a device script on mock pins and virtual time: see leddrv.host.testing.simulate."""
    from leddrv.host.testing import simulate

    return simulate
