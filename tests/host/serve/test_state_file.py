"""The state file on a disk that is full, and after a kill."""

import errno
import os
import signal
import stat

import pytest

from leddrv.host.serve import state
from tests.host.serve.conftest import until


@pytest.mark.parametrize("failing", ["os.fsync", "shutil.copymode"])
def test_a_failed_save_is_tried_again_and_leaves_nothing(tmp_path, monkeypatch, caplog, failing):
    tries = []

    def full_at_first(*args, **options):
        tries.append(args)
        if len(tries) <= 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(failing, full_at_first)
    monkeypatch.setattr(state, "_RETRY_S", 0.01)
    path = tmp_path / "state"
    path.write_text("damaged")
    file = state.StateFile(path)
    file.load()
    file.save_soon(state.Level(True, 0.2))
    until(lambda: "0.2" in path.read_text())
    assert sorted(os.listdir(tmp_path)) == ["state", "state.kept-1"]
    assert caplog.text.count("No space left") == 1


def test_the_draft_of_a_killed_save_is_removed_and_no_other_file(service):
    (service.home / ".old.state").touch()
    server = service.start(before="import os; os.fsync = lambda _: os.kill(os.getpid(), 9)")
    service.run("set", "30%")
    assert server.wait(30) == -signal.SIGKILL and len(list(service.home.glob(".*.state"))) == 2
    service.start()
    assert [path.name for path in service.home.glob(".*.state")] == [".old.state"]


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_the_mode_is_kept(tmp_path, mode):
    path = tmp_path / "state"
    path.touch()
    path.chmod(mode)
    file = state.StateFile(path)
    file.save_soon(state.Level(True, 0.2))
    file.flush()
    assert file.load() == (True, 0.2) and stat.S_IMODE(path.stat().st_mode) == mode


def test_a_loop_of_links_is_a_message(service):
    service.state.symlink_to(service.state)
    service.start()
    assert service.set("30%") == 0.3
    log = service.stop()
    assert "cannot write the state file" in log and "symbolic links" in log
    assert service.state.is_symlink()
