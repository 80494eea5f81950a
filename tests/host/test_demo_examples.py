"""`leddrv demo --examples`. test_wheel.py runs it away from the checkout."""

import errno
from pathlib import Path

import pytest

from leddrv.host.cli import main
from tests.host.deploy.folders import contents
from tests.manual import ROOT

EXAMPLES = {path.name: path.read_bytes() for path in ROOT.glob("examples/*.py")}


def test_it_writes_every_example_and_runs_no_demo(tmp_path, capsys):
    folder, count = tmp_path / "new/deeper", len(EXAMPLES)
    assert main(["demo", "--examples", str(folder)]) == 0
    assert contents(folder) == EXAMPLES and "fade_loop.py" in EXAMPLES
    assert capsys.readouterr().out == f"wrote {count} of {count} examples to {folder}\n"


def test_it_overwrites_nothing_and_names_what_it_left(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("by_hand.py").write_text("mine")
    Path("fade_loop.py").write_bytes(EXAMPLES["fade_loop.py"])
    Path("handheld.py").mkdir()
    Path("night_clock.py").symlink_to("nowhere")
    assert main(["demo", "--examples", "."]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "left alone: by_hand.py differs from the example",
        "left alone: fade_loop.py is up to date",
        "left alone: handheld.py differs from the example",
        "left alone: night_clock.py differs from the example",
        f"wrote {len(EXAMPLES) - 4} of {len(EXAMPLES)} examples to .",
    ]
    assert Path("by_hand.py").read_text() == "mine" and not Path("nowhere").exists()


@pytest.mark.parametrize(
    "folder, message",
    [
        ("", "--examples needs the name of a folder"),
        ("file", "cannot write the examples to file: it is not a folder"),
        ("file/inside", "cannot write the examples to file/inside: Not a directory"),
    ],
)
def test_a_bad_folder_is_named(folder, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_text("mine")
    assert main(["demo", "--examples", folder]) == 2
    assert capsys.readouterr() == ("", f"leddrv demo: {message}\n")
    assert contents(tmp_path) == {"file": b"mine"}


def test_a_full_disk_leaves_no_half_example(tmp_path, capsys, monkeypatch):
    def write_half(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert main(["demo", "--examples", str(tmp_path)]) == 2
    assert "No space left" in capsys.readouterr().err and contents(tmp_path) == {}
