"""What someone gets who installs the wheel, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from leddrv.host.deploy import device_files

ROOT = Path(__file__).parents[3]
pytestmark = pytest.mark.xdist_group("wheel")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked."""
    folder = tmp_path_factory.mktemp("wheel")
    skip = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "tests")
    shutil.copytree(ROOT, folder / "source", ignore=skip)
    build = [sys.executable, "-m", "build", "--no-isolation", "-o", folder, folder / "source"]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def installed(site):
    """Returns a function that runs the installed command."""
    # -S leaves out .pth files, and so the checkout's editable install.
    paths = [str(site), sysconfig.get_path("purelib")]
    start = f"import sys; sys.path += {paths}; from leddrv.host.cli import main; sys.exit(main())"

    def run(*args):
        command = [sys.executable, "-I", "-S", "-c", start, *map(str, args)]
        return subprocess.run(command, cwd=site.parent, capture_output=True, text=True)

    return run


def test_the_demo_runs(installed):
    result = installed("demo")
    assert (result.returncode, result.stdout.count("no datasheet rule broken")) == (0, 4)


def test_deploy_has_the_device_files_and_the_board_files(installed, tmp_path):
    result = installed("deploy", "--drive", tmp_path, "--board", "pico")
    assert result.returncode == 0, result.stderr
    wiring = (ROOT / "boards/pico_circuitpython.py").read_bytes()
    assert (tmp_path / "wiring.py").read_bytes() == wiring
    library = tmp_path / "lib/leddrv"
    names = sorted(path.relative_to(library).as_posix() for path in library.rglob("*.py"))
    assert names == device_files.select("circuitpython", device_files.chips())


def test_the_wheel_has_every_module_and_stub(site):
    sources = [path.relative_to(ROOT) for path in ROOT.glob("leddrv/**/*.py*")]
    wanted = [path for path in sources if path.suffix in (".py", ".pyi")]
    assert wanted and [path for path in wanted if not (site / path).exists()] == []
