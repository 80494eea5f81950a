"""Folders that stand in for boards."""

from pathlib import Path

from leddrv.host.cli import main


def mount(name):
    root = Path("media", name).resolve()
    root.mkdir(parents=True)
    (root / "boot_out.txt").write_text("Adafruit CircuitPython")
    return root


def deploy(*args):
    assert main(["deploy", *args]) == 0


def contents(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def fill(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
