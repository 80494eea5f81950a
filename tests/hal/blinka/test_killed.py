"""Hardware PWM after a kill: real processes and the real PWM package, over one sysfs tree."""

from contextlib import contextmanager

import pytest

from tests.hal.blinka import sysfs
from tests.hal.blinka.pi import run, start

SERVICE = "light = BD81A44(en=22, pwm=12, sync=13); light.duty = 0.25"
STRANGER = "import board, pwmio; out = pwmio.PWMOut(board.D12, frequency=1000, duty_cycle=16384)"
RESTART = """
    chip = hal.attach("bd81a44", en=22, pwm=12, sync=13)
    with BD81A44(en=22, pwm=12, sync=13) as light:
        light.duty = 0.5
        hal.advance(0.01)
        print(round(chip.current_ma), chip.violations)
"""
REFUSED = """
    with raises(OSError, match="busy") as caught:
        BD81A44(en=22, pwm=12)
    assert not pi.kernel.writes and not pi.held
    print(caught.value)
"""


@pytest.fixture
def root(tmp_path):
    sysfs.build(tmp_path)
    return tmp_path


@contextmanager
def running(script, root):
    """A process that has run the script and lives on. It gets SIGKILL at the end."""
    with start(script + "\nprint('up', flush=True); input()", root=root) as process:
        try:
            assert process.stdout.readline() == "up\n", process.stderr.read()
            yield
        finally:
            process.kill()


def exported(root):
    return sorted(path.name for path in (root / sysfs.CHIP).glob("pwm?"))


@pytest.mark.parametrize("model", [4, 5])
def test_a_killed_service_starts_again_and_leaves_nothing_behind(tmp_path, model):
    sysfs.build(tmp_path, model)
    for _ in range(2):
        with running(SERVICE, tmp_path):
            pass
        assert exported(tmp_path) == ["pwm0", "pwm1"]
    assert run(RESTART, root=tmp_path).stdout == "25 []\n"
    assert exported(tmp_path) == [] and list((tmp_path / "lock").iterdir()) == []


def test_the_leftover_ends_its_pulse_before_it_is_disabled(root):
    with running(SERVICE, root):
        pass
    result = run("light = BD9206EFV(en=12); print(pi.kernel.writes[:4])", root=root)
    order = [("duty_cycle", "0"), ("enable", "0"), ("unexport", "0"), ("export", "0")]
    assert result.stdout == f"{order}\n"


def test_a_live_service_keeps_its_channel(root):
    with running(SERVICE, root):
        message = run(REFUSED, root=root).stdout
    assert "still running" in message and "unexport" not in message


def test_a_second_light_in_one_process_is_refused():
    run("""
        light = BD9206EFV(en=12, brightness=0.5)
        with raises(OSError, match="busy"):
            BD9206EFV(en=12)
        light.brightness = 0.6
    """)


def test_another_programs_channel_is_never_taken_and_the_error_gives_the_command(root):
    command = f"echo 0 | sudo tee {root / sysfs.CHIP}/unexport"
    with running(STRANGER, root):
        assert command in run(REFUSED, root=root).stdout
    assert command in run(REFUSED, root=root).stdout
    run("pi.kernel.unexport(0)", root=root)
    assert run(RESTART, root=root).stdout == "25 []\n"


def test_an_old_mark_gives_no_right_to_a_new_export(root):
    with running(SERVICE, root):
        pass
    with running("pi.kernel.unexport(0)\n" + STRANGER, root):
        assert "unexport" in run(REFUSED, root=root).stdout


def test_with_nowhere_to_leave_a_mark_the_light_works_and_a_kill_needs_the_command(root):
    (root / "lock").rmdir()
    with running(SERVICE, root):
        pass
    assert "unexport" in run(REFUSED, root=root).stdout


def test_an_inverted_channel_is_held_until_the_program_ends(tmp_path):
    sysfs.build(tmp_path, 4)
    light = "light = BD81A44(en=22, pwm=12, invert='pwm')\n"
    with running(light + "light.deinit()", tmp_path):
        assert "still running" in run(REFUSED, root=tmp_path).stdout
    script = f"{light}light.deinit(); print(hal.level(12))\n{light}"
    script += "with raises(OSError, match='busy'): BD9206EFV(stby=23, en=12)"
    assert run(script, root=tmp_path).stdout == "1\n"
    assert exported(tmp_path) == [] and list((tmp_path / "lock").iterdir()) == []
