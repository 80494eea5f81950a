"""The releases, taken from git, for tests that compare with one or upgrade from one."""

import ast
import functools
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
COMMITS = ("8ef57e2", "639a1dc", "4cf440b")
COMMIT = COMMITS[0]


@functools.cache
def _unpacked(commit):
    try:
        command = ["git", "archive", "--format=zip", commit]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    folder = tempfile.TemporaryDirectory()
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder.name)
    return folder


def tree(commit=COMMIT):
    """A folder that holds the release. Skips the test if git cannot give it."""
    if _unpacked(commit) is None:
        pytest.skip(f"needs git, and a clone with the released commit {commit}")
    return Path(_unpacked(commit).name)


def python(*args, root=None):
    """What Python prints when it runs with the release, or the tree at `root`, as its leddrv."""
    root = root or tree()
    command = [sys.executable, *map(str, args)]
    env = os.environ | {"PYTHONPATH": str(root)}
    result = subprocess.run(command, cwd=root, env=env, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def installed_by_mip(commit=COMMIT):
    """Path on the board: content, for the release's package.json. The first lists every runtime."""
    urls = json.loads((tree(commit) / "package.json").read_text())["urls"]
    return {f"lib/{path}": (tree(commit) / source).read_bytes() for path, source in urls}


@functools.cache
def deployed(commit, runtime):
    """Path on the board: content, as the release's own `leddrv deploy` gives them."""
    script = f"""
from leddrv.host.deploy import device_files, library
mpy_version = {6 if runtime == "micropython" else None}
print(library.for_board({runtime!r}, device_files.chips(), mpy_version).files)
"""
    files = ast.literal_eval(python("-c", script, root=tree(commit)))
    return {f"lib/leddrv/{name}": content for name, content in files.items()}


def compiled(files):
    """The same files as .mpy."""
    import mpy_cross

    result = {}
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "module.py")
        for path, content in files.items():
            source.write_bytes(content)
            assert mpy_cross.run("-s", path.removeprefix("lib/"), str(source)).wait() == 0
            result[path.removesuffix(".py") + ".mpy"] = source.with_suffix(".mpy").read_bytes()
    return result
