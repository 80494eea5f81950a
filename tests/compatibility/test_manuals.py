"""The commands in each release's manual, typed at the working tree."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests import manual, released
from tests.compatibility import probe

# Those that need a board, or a server: see test_state.py
NOT_RUN = r"leddrv (serve|set|get|deploy(?! --list-boards$| --board raspberry_pi_5$))"
PAGES = {
    "8ef57e2": "README check design install simulate",
    "639a1dc": "README boards check design install simulate tutorial",
    "4cf440b": "README boards check design install simulate tutorial",
}


@pytest.mark.parametrize("commit, page", [(c, page) for c in PAGES for page in PAGES[c].split()])
def test_a_pages_commands_end_as_it_says(commit, page, tmp_path, monkeypatch):
    root = released.tree(commit)
    for folder in ("boards", "examples", "tests/host"):
        shutil.copytree(root / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    shutil.copy(next(root.glob("tests/host/**/upic.sr")), tmp_path)
    typed = 0
    for block in manual.blocks(next(root.glob(f"**/{page}.md"))):
        if named := re.match(r"# (\w+\.py)", block.code):
            Path(named[1]).write_text(block.code, "utf-8")
        for command, shown in manual.commands(block) if block.language != "python" else ():
            if command.startswith(("cp boards/", "sed ")):
                subprocess.run(command, shell=True, check=True)
            elif command.startswith("leddrv ") and not re.match(NOT_RUN, command):
                words = shlex.split(re.sub(r" --plot \S+", "", command))  # a chart takes seconds
                code, output = probe.command(*words[1:])
                broken = any(re.search(r": \d+ violations?$", line) for line in shown)
                broken |= "upic" in command  # that capture has a low of 300 us
                assert output and code == int(broken), f"{command}\n{output}"
                typed += 1
    assert typed
