import pytest
from hypothesis import settings

from tests import rig

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def drivers_earn_no_remarks():
    """A chip that a driver ran on the rig ends with no advice and nothing undecided."""
    rig.chips.clear()
    yield
    remarks = [found for chip in rig.chips for found in chip.advice + chip.undecided]
    assert remarks == []
