"""The lists of device files and board files. Run as a module, this rewrites them."""

import json
import runpy
from itertools import combinations
from pathlib import Path

import pytest

from leddrv import __version__
from leddrv.host import boards
from leddrv.host.deploy import build, device_files, library, shipped
from tests import released

ROOT = Path(__file__).parent.parent
FIX = "out of date: run `.venv/bin/python -m tests.test_packaging`"
MANIFEST = '''\
"""Freezes leddrv into MicroPython firmware. Written by `python -m tests.test_packaging`."""

# ruff: noqa: F821

metadata(description="Drivers for ROHM backlight chips", version="{version}", license="MIT")

package(
    "leddrv",
    files=[
{files}
    ],
)
'''
SHIPPED = '''\
"""Everything that has ever shipped, by which deploy tells its files from the user's.

`python -m tests.test_packaging` adds the new ones. Keep the old: a board may still hold them.
"""

# The names of device files
EVER_SHIPPED = (
{files}
)

# boards.digest() of each version of each board file
BOARD_DIGESTS = (
{digests}
)
'''


def for_micropython():
    return device_files.select("micropython", device_files.chips())


def test_the_device_files_are_all_of_the_package_but_mock_and_host():
    package = ROOT / "leddrv"
    names = [path.relative_to(package).as_posix() for path in package.rglob("*.py")]
    assert device_files.every() == sorted(n for n in names if not n.startswith(("mock/", "host/")))


def test_package_json():
    urls = [[f"leddrv/{name}"] * 2 for name in for_micropython()]
    package = json.loads((ROOT / "package.json").read_text())
    assert package == {"version": __version__, "urls": urls}, FIX


def test_manifest():
    seen = {}
    tools = {"metadata": seen.update, "package": lambda name, files: seen.update({name: files})}
    runpy.run_path(str(ROOT / "manifest.py"), tools)
    assert (seen["version"], seen["leddrv"]) == (__version__, for_micropython()), FIX


def device_names():
    names = {*device_files.every(), *build.joined("micropython"), *build.joined("circuitpython")}
    for count in range(1, len(device_files.chips()) + 1):
        for chips in combinations(device_files.chips(), count):
            names |= {*map(library.flat, build.joined("micropython", chips))}
    return names


def test_deploy_knows_the_name_of_every_device_file():
    assert device_names() <= set(shipped.EVER_SHIPPED), FIX


@pytest.mark.parametrize("commit", released.COMMITS)
def test_deploy_has_forgotten_no_released_file(commit):
    names = {path.removeprefix("lib/leddrv/") for path in released.installed_by_mip(commit)}
    assert names <= set(shipped.EVER_SHIPPED)


def board_digests(root):
    return {boards.digest(path.read_bytes()) for path in (root / "boards").glob("[!_.]*.py")}


def test_deploy_knows_every_board_file():
    assert board_digests(ROOT) <= set(shipped.BOARD_DIGESTS), FIX


def rewrite():
    ever = sorted({*shipped.EVER_SHIPPED, *device_names()})
    lines = "\n".join(f'    "{name}",' for name in ever)
    known = sorted({*shipped.BOARD_DIGESTS, *board_digests(ROOT)})
    digests = "\n".join(f'    "{digest}",' for digest in known)
    Path(shipped.__file__).write_text(SHIPPED.format(files=lines, digests=digests))
    names = for_micropython()
    urls = ",\n".join("    " + json.dumps([f"leddrv/{name}"] * 2) for name in names)
    package = f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}\n'
    (ROOT / "package.json").write_text(package)
    files = "\n".join(f'        "{name}",' for name in names)
    (ROOT / "manifest.py").write_text(MANIFEST.format(version=__version__, files=files))


if __name__ == "__main__":
    rewrite()
