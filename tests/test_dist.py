"""What `make` installs and builds, and the installers that take the board's files from there."""

import io
import os
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from types import SimpleNamespace

import pytest
from mpremote import mip

from leddrv import __version__
from tests import unix_port
from tests.host.deploy.folders import contents, library_of
from tools import dist

ROOT = Path(__file__).parent.parent
MANUAL = (ROOT / "docs/install.md").read_text("utf-8")
each_runtime = pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])

# circup fetches its list of bundles even to install from a path, so it is given an empty list.
# --offline stops its checks for newer versions, and the hook stops whatever is left.
CIRCUP = """
import os, sys

def refuse(event, args):
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.connect"):
        print("circup tried to use the network", flush=True)
        os._exit(3)

sys.addaudithook(refuse)
from circup import main, shared

assert shared.DATA_DIR.startswith(os.environ["HOME"])
os.makedirs(shared.DATA_DIR, exist_ok=True)
with open(shared.BUNDLE_CONFIG_OVERWRITE, "w") as bundles:
    bundles.write("{}")
main()
"""
BOOT_OUT = (
    "Adafruit CircuitPython 10.2.1 on 2026-01-01; Raspberry Pi Pico with rp2040\n"
    "Board ID:raspberry_pi_pico\n"
)


def for_board(runtime):
    return library_of(runtime, "mpy" if runtime == "micropython" else "py")


@pytest.fixture
def built(tmp_path):
    command = [sys.executable, "-m", "tools.dist", tmp_path / "dist"]
    env = os.environ | {"PATH": ""}  # so that CircuitPython's compiler is not found
    subprocess.run(command, cwd=ROOT, env=env, check=True, capture_output=True)
    return tmp_path / "dist"


@each_runtime
def test_the_folder_and_the_zip_hold_only_the_boards_files(built, runtime, tmp_path):
    with zipfile.ZipFile(built / f"leddrv-{__version__}-{runtime}.zip") as archive:
        archive.extractall(tmp_path / "drive")
    files = contents(tmp_path / "drive")
    assert files == contents(built / runtime) == for_board(runtime)
    assert not re.search("host|mock|blinka", " ".join(files))
    (core,) = (content for name, content in files.items() if "leddrv/__init__" in name)
    assert (b"digitalio" in core) == (runtime == "circuitpython")


def test_a_second_build_drops_stale_files_and_packs_none_of_the_users(built, monkeypatch):
    folder = built / "circuitpython"
    (folder / "lib/leddrv/stale.py").touch()
    (folder / "code.py").write_text("mine")
    monkeypatch.setenv("PATH", "")
    dist.write(built)
    with zipfile.ZipFile(built / f"leddrv-{__version__}-circuitpython.zip") as archive:
        packed = {name for name in archive.namelist() if not name.endswith("/")}
    assert packed == set(for_board("circuitpython"))
    assert contents(folder) == for_board("circuitpython") | {"code.py": b"mine"}


def test_the_romfs_image_holds_the_micropython_form(built):
    script = """
        import binascii, os
        def walk(folder):
            for name, kind, *_ in os.ilistdir(folder):
                path = folder + "/" + name
                if kind == 0x4000:
                    walk(path)
                else:
                    print(path, binascii.crc32(open(path, "rb").read()))
        walk("/rom")
    """
    listed = unix_port.run(script, (built / f"leddrv-{__version__}.romfs").read_bytes())
    files = contents(built / "micropython/lib")
    expected = {f"/rom/{name} {zlib.crc32(content)}" for name, content in files.items()}
    assert set(listed.splitlines()) == expected


@pytest.fixture(scope="module")
def image():
    return dist.romfs(dist.files_for("micropython").files)


@pytest.mark.parametrize(
    "part, enable, dimmed", [("BD6581GU", 3, 6), ("BD9206EFV", 7, 8), ("BD81A44", 11, 12)]
)
def test_a_pwm_chip_lights_from_romfs(part, enable, dimmed, image):
    script = f"""
        import leddrv, machine
        with leddrv.{part}({unix_port.WIRINGS[part]}) as light:
            light.fade(1.0, 0.01)
            light.duty = 0.25
            print(machine.levels[{enable}], machine.levels[{dimmed}])
        print(sum(machine.levels), leddrv.__file__)
    """
    *levels, file = unix_port.run(script, image).split()
    assert list(map(float, levels)) == pytest.approx([1, 0.25, 0], abs=0.001)
    assert file.startswith("/rom/leddrv/")


def test_a_bd1601muv_lights_from_romfs(image):
    script = """
        import machine, sys, time
        class Stopped:  # so that a busy computer cannot spoil a train
            sleep_ms, sleep_us, ticks_ms = time.sleep_ms, time.sleep_us, time.ticks_ms
            ticks_us = lambda: 0
        sys.modules["time"] = Stopped
        import leddrv
        with leddrv.BD1601MUV(en=2, brightness=1.0) as light:
            print(machine.levels[2], machine.rises[2])
        print(machine.levels[2])
    """
    assert unix_port.run(script, image).split() == ["1", "64", "0"]  # an edge for each step


def test_the_manuals_circup_command_installs_and_upgrades(built, tmp_path):
    drive, home = tmp_path / "drive", tmp_path / "home"
    drive.mkdir()
    (drive / "boot_out.txt").write_text(BOOT_OUT)
    (drive / "code.py").write_text("mine")
    wanted = contents(drive) | for_board("circuitpython")
    (arguments,) = re.findall(r"^circup (install [^#\n]+)", MANUAL, re.MULTILINE)
    command = [sys.executable, "-c", CIRCUP, "--offline", "--path", drive, *arguments.split()]
    env = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    env["HOME"] = str(home)

    def install():
        result = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
        return contents(drive)

    assert install() == wanted
    (drive / "lib/leddrv/__init__.py").write_text("older")
    (drive / "lib/leddrv/stale.py").touch()
    assert install() == wanted


def test_the_manuals_github_command_installs_every_file(monkeypatch):
    def read_checkout(url):
        return io.BytesIO((ROOT / url.split("/OWNER/REPOSITORY/HEAD/")[1]).read_bytes())

    monkeypatch.setattr("urllib.request.urlopen", read_checkout)
    written = {}
    board = SimpleNamespace(
        fs_exists=lambda path: True,
        fs_writefile=lambda path, data, **options: written.update({path: data}),
    )
    state = SimpleNamespace(transport=board, did_action=lambda: 0, ensure_raw_repl=lambda: 0)
    packages = re.findall(r"^mpremote mip install (github:\S+)", MANUAL, re.MULTILINE)
    options = {"index": None, "target": "lib", "mpy": False}
    mip.do_mip(state, SimpleNamespace(command=["install"], packages=packages, **options))
    assert written == library_of("micropython", "source")


@pytest.mark.parametrize(
    "target, extra",
    [("demo", "plot"), ("dist", "dist"), ("test", "test"), ("lint", "test"), ("bench", "test")],
)
def test_a_make_target_installs_only_its_own_extra(target, extra, tmp_path):
    for name in ("Makefile", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    command = ["make", "--dry-run", target]
    plan = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert "-m venv .venv" in plan and re.findall(r'"\.\[(.*)\]"', plan) == [extra]
    assert ("adafruit-blinka==9" in plan) == (target == "test")
