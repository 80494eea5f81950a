"""The boards. A test runs on the newest image of each port and runtime, or on every image if
LEDDRV_ALL_IMAGES is set, as it is by `make firmware`."""

import os
from pathlib import Path

import pytest

from tests.emulator import boot, missing, runnable

TIMEOUT_S = 1200  # an emulated second can take a minute
RP2 = [("micropython", "rp2"), ("circuitpython", "rp2")]
STM32, NRF = ("micropython", "stm32"), ("micropython", "nrf")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.timeout(TIMEOUT_S))


def each_image(*kinds):
    """Parameters for the images of each runtime and port."""
    parameters = []
    for runtime, port in kinds:
        found = runnable(runtime, port)
        for image in found if os.environ.get("LEDDRV_ALL_IMAGES") else found[-1:]:
            group = pytest.mark.xdist_group(image.stem)
            parameters.append(pytest.param(image, id=image.stem, marks=group))
        if not found:
            skip = pytest.mark.skip(reason=missing(runtime, port))
            parameters.append(pytest.param(None, id=f"{runtime}-{port}", marks=skip))
    return parameters


@pytest.fixture(scope="session")
def booted():
    """One board for each image, booted on first use."""
    boards = {}
    yield boards
    for board in boards.values():
        board.close()


def unwired(booted, image):
    """The board of this image, with no chip on it."""
    if image not in booted:
        booted[image] = boot(image)
    elif booted[image].port != "rp2":
        booted[image].unwire()
        booted[image].soft_reset()  # MicroPython on nrf frees its PWM modules in no other way
    booted[image].unwire()
    return booted[image]


def _board_fixture(*kinds):
    @pytest.fixture(params=each_image(*kinds))
    def fixture(request, booted):
        return unwired(booted, request.param)

    return fixture


board = _board_fixture(*RP2, STM32, NRF, ("circuitpython", "stm32"), ("circuitpython", "nrf"))
board_with_timer = _board_fixture(RP2[0], STM32)  # those that have `background=True`
pico = _board_fixture(*RP2)
micropython = _board_fixture(RP2[0])
pyboard = _board_fixture(STM32)
nrf = _board_fixture(NRF)
