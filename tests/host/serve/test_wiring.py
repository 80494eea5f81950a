"""What the server makes of a wiring file, and of the machine that it starts on."""

import shlex
import subprocess

import pytest

from leddrv.host.cli import main
from tests.hal.blinka import pi
from tests.host.serve.test_start import unit


def start_on_a_pi(service, before=""):
    source = f"""
        from leddrv.host.cli import main
        {before}
        main(["serve", "--start", "on", "--wiring", {str(service.wiring)!r}, *{service.paths}])
    """
    service.processes.append(pi.start(source))
    service.ready(service.processes[-1])


@pytest.mark.parametrize(
    "source",
    [
        "from my_pins import EN, STBY",
        "import board\nEN, STBY = board.D13, board.D25",
    ],
)
def test_a_file_that_passes_wiring_is_served(service, source):
    (service.home / "my_pins.py").write_text("EN, STBY = 'D13', 'D25'")
    service.wiring.write_text(source + "\nBD9206EFV = dict(stby=STBY, en=EN)")
    assert main(["wiring", str(service.wiring), "--board", "raspberry_pi_5"]) == 0
    service.start()
    assert service.set("40%") == 0.4 and "LEDs on" in service.stop()
    start_on_a_pi(service)
    assert service.get()["current_ma"] > 0
    service.stop()


@pytest.mark.parametrize(
    "before, kind", [("", "hardware"), ("pi.hardware_pwm.clear()", "software")]
)
def test_the_log_says_which_pwm_it_got(service, before, kind):
    start_on_a_pi(service, before)
    assert f"\n{kind} PWM at " in "\n" + service.stop()


def test_the_unit_stays_stopped_with_no_command_or_no_group(tmp_path):
    command = shlex.split(unit()["ExecStart"])[:2]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    exit_group = "216"  # systemd.exec(5), "Process Exit Codes"
    assert {str(done.returncode), exit_group} <= set(unit()["RestartPreventExitStatus"].split())
    assert "leddrv" in done.stderr
