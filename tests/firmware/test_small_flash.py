"""`leddrv deploy` to boards with little room: 95 kB on a pyboard, and 64 kB on an nRF52840."""

import ast
from contextlib import closing

import pytest
from pytest import approx

import leddrv
from leddrv.host.cli import main
from tests import released
from tests.emulator import Console, boot
from tests.firmware.conftest import NRF, STM32, each_image
from tests.firmware.pins import connect, has_pwm
from tests.rig import FULL_MA, PARTS

PROGRAM = {"program.py": b"# a small program of the user's\n" * 60}


@pytest.fixture
def deploy(monkeypatch):
    def run(board, *options):
        console = Console(board)
        monkeypatch.setattr("serial.serial_for_url", lambda *args, **options: console)
        monkeypatch.setattr("leddrv.host.deploy.remote._TIMEOUT_S", 120)  # for a busy computer
        assert main(["deploy", "--port", "emulated", *options]) == 0
        board.soft_reset()

    return run


def assert_lights(board, part):
    """The chip fades in and goes dark, and the user's program is still there."""
    board.unwire()
    chip, pins = connect(board, part)
    lit, dark = board.run(f"""
        import leddrv
        with leddrv.{part}(**{pins}) as light:
            light.fade(1, 0.02)
            sleep_ms(16)
            mark(leddrv.__version__)
        sleep_ms(2)
        mark(open("program.py", "rb").read())
    """)
    assert (lit.current_ma, dark.current_ma) == (approx(FULL_MA[part]), 0)
    assert (lit.value, dark.value) == (leddrv.__version__, PROGRAM["program.py"])
    assert chip.violations == []


@pytest.mark.parametrize("image", each_image(STM32))
def test_deploy_updates_the_last_release_on_a_pyboard(image, deploy):
    script = """
from leddrv.host.deploy import device_files, library
print(library.for_board("micropython", device_files.chips(), 6).files)
"""
    files = ast.literal_eval(
        released.python("-c", script, root=released.tree(released.COMMITS[-1]))
    )
    # One byte more, so that every file has to be replaced. There is no room for two of each.
    old = {f"lib/leddrv/{name}": content + b"\0" for name, content in files.items()}
    with closing(boot(image, old | PROGRAM)) as board:
        deploy(board)
        for part in PARTS if has_pwm(board) else ["BD1601MUV"]:
            assert_lights(board, part)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("image", each_image(NRF))
def test_deploy_fits_one_chip_beside_a_program_on_an_nrf52840(image, deploy, part):
    with closing(boot(image, PROGRAM)) as board:
        deploy(board, "--chip", part.lower())
        assert_lights(board, part)
