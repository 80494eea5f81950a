import pytest

from tests.emulator import SOURCES, Pico, images, missing


def _boards(*runtimes):
    for runtime in runtimes:
        for image in images(runtime):
            yield pytest.param(image, id=image.stem, marks=pytest.mark.xdist_group(image.stem))
        if not images(runtime):
            yield pytest.param(None, id=runtime, marks=pytest.mark.skip(reason=missing(runtime)))


@pytest.fixture(scope="session")
def booted():
    """One board for each image, booted on first use."""
    boards = {}
    yield boards
    for board in boards.values():
        board.close()


def _board(booted, image):
    if image not in booted:
        booted[image] = Pico(image)
    booted[image].unwire()
    return booted[image]


@pytest.fixture(params=list(_boards(*SOURCES)))
def pico(request, booted):
    return _board(booted, request.param)


@pytest.fixture(params=list(_boards("micropython")))
def micropython(request, booted):
    return _board(booted, request.param)
