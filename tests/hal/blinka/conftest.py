import sys
from pathlib import Path

import pytest


@pytest.fixture
def blinka9():
    folder = Path(sys.prefix, "blinka9")
    assert folder.is_dir(), f"pip install --no-deps --target {folder} adafruit-blinka==9.2.0"
    return [folder]


@pytest.fixture(params=[9, 10])
def either_blinka(request):
    return request.getfixturevalue("blinka9") if request.param == 9 else []
