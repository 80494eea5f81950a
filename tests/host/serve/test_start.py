"""From the command line to the first answer: for a shell, and for systemd."""

import configparser
import json
import os
import re
import shlex
import socket
import subprocess
import sys

import pytest

from leddrv.host.cli import main
from leddrv.host.serve import client, protocol
from tests.hal.blinka import pi
from tests.host.serve.conftest import until

WAITS_FOR_GO = """
import os, time
while not os.path.exists(os.path.expanduser("~/go")):
    time.sleep(0.01)
BD9206EFV = {"stby": 24, "en": 13}
"""
NO_HOME = """
import pwd
del os.environ["HOME"]
pwd.getpwuid = {}.__getitem__
"""
CLOSED_HOME = """
os.environ["HOME"] += "/closed"
os.mkdir(os.environ["HOME"], 0)
if os.getuid() == 0:  # whom no folder keeps out
    os.setuid(65534)
"""
LONG_HOME = "os.environ['HOME'] += '/long' * 30"


def unit():
    parser = configparser.ConfigParser()
    parser.read(pi.ROOT / "leddrv/host/serve/leddrv.service")
    return parser["Service"]


def command(argv, before=""):
    """A command in a process of its own, which has the fixture's socket as the system's."""
    source = f"""
import locale, os, pathlib, shutil
from leddrv.host.cli import main
from leddrv.host.serve import protocol, set_command
protocol.SYSTEM_SOCKET = pathlib.Path({str(protocol.SYSTEM_SOCKET)!r})
{before}
raise SystemExit(main({argv}))"""
    options = {"cwd": pi.ROOT, "capture_output": True, "text": True, "timeout": 60}
    return subprocess.run([sys.executable, "-c", source], **options)


def test_set_waits_for_a_server_that_has_no_socket_yet(service, monkeypatch):
    monkeypatch.setattr(client, "_GRACE_S", 30)
    service.paths = []
    service.spawn(before="import time; time.sleep(0.2)")
    assert main(["set", "40%"]) == 0
    assert client.ask(None, {"command": "get"})["brightness"] == 0.4


def test_a_client_queues_for_a_slow_start_and_systemd_is_told_after_it(service, monkeypatch):
    service.wiring.write_text(WAITS_FOR_GO)
    monkeypatch.setenv("NOTIFY_SOCKET", str(service.home / "notify"))
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(os.environ["NOTIFY_SOCKET"])
        service.spawn()
        until(service.socket.exists)
        with pytest.raises(TimeoutError):
            manager.settimeout(0.3)
            manager.recv(100)
        with service.connect() as early:
            early.sendall(b'{"command": "set", "level": "40%"}\n')
            (service.home / "go").touch()
            manager.settimeout(30)
            assert manager.recv(100) == b"READY=1" and unit()["Type"] == "notify"
            assert json.loads(early.recv(1000))["brightness"] == 0.4


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has abstract sockets")
def test_systemds_socket_may_be_abstract_or_gone(service, monkeypatch):
    monkeypatch.setenv("NOTIFY_SOCKET", f"@{service.home}")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0{service.home}")
        manager.settimeout(30)
        service.start()
        assert manager.recv(100) == b"READY=1"
    service.stop()
    service.start()
    assert service.set("40%") == 0.4 and "cannot tell systemd" in service.stop()


def test_with_no_server_set_gives_up(service):
    done = command(["set", "40%"])
    assert done.returncode == 2 and "no server is listening" in done.stderr


@pytest.mark.parametrize(
    "home", [NO_HOME, CLOSED_HOME, LONG_HOME], ids=["none", "closed", "too long"]
)
def test_a_user_with_no_usable_home_reaches_the_systems_server(service, home):
    service.socket = protocol.SYSTEM_SOCKET
    service.start("--socket", str(service.socket))
    service.home.chmod(0o750)  # for the socket's group
    done = command(["set", "40%"], before=home)
    assert done.returncode == 0 and service.get()["brightness"] == 0.4, done.stderr


def test_a_server_with_no_home_asks_for_paths(service):
    service.paths = []
    server = service.spawn(before="import os" + NO_HOME)
    assert "give --socket and --state" in server.communicate(timeout=30)[1]
    assert server.returncode == 2


def levels_after_a_start(service, sockets, then=()):
    """Start a server on each socket, with no --state. Read its level, set another and stop it."""
    levels = []
    for number, path in enumerate(sockets):
        service.socket, service.paths = path, ["--socket", str(path)]
        service.start()
        levels.append(service.get()["brightness"])
        if number < len(then):
            service.set(then[number])
        service.stop()
    return levels


def test_each_socket_keeps_its_own_level(service):
    sockets = [service.home / "a", service.home / "b", protocol.user_socket()]
    assert levels_after_a_start(service, sockets, then=["20%"]) == [0, 0, 0]
    levels_after_a_start(service, sockets[2:], then=["70%"])
    assert levels_after_a_start(service, sockets) == [0.2, 0, 0.7]


def test_a_released_state_file_opens_on_any_socket_and_stays_as_it_is(service):
    released = protocol.user_folder() / "bd9206efv-mock.json"
    released.parent.mkdir(parents=True)
    content = '{"version": 1, "is_on": true, "last_brightness": 0.4}\n'
    released.write_text(content)
    sockets = [service.home / "a", protocol.user_socket()]
    assert levels_after_a_start(service, sockets, then=["20%"]) == [0.4, 0.4]
    assert released.read_text() == content


@pytest.mark.parametrize(
    "wiring, cause, is_restarted",
    [
        ('BD81A44 = {"en": 25', "SyntaxError", False),
        ('BD81A44 = {"en": D25}', "NameError", False),
        ('BD81A44 = {"enable": 25}', "enable", False),
        ('BD81A44 = {"en": "D99"}', "no pin", False),
        ('BD81A44 = {"en": 24}', "busy", True),
        ('BD1601MUV = {"en": "/no/such/port"}', "serial port", True),
        ("raise OSError(121, 'Remote I/O error')", "Remote I/O", True),
    ],
)
def test_systemd_restarts_only_after_what_may_pass(service, wiring, cause, is_restarted):
    service.wiring.write_text(wiring)
    own = ["--wiring", str(service.wiring), *service.paths]
    flags = [word for word in shlex.split(unit()["ExecStart"]) if word == "--restartable"]
    source = f"""
        from leddrv.host.cli import main
        pi.held.add(24)
        print(main(["serve", *{own}]), main(["serve", *{flags + own}]))
    """
    done = pi.run(source)
    in_a_shell, in_the_unit = done.stdout.split()
    assert in_a_shell == "2" and in_the_unit != "0" and done.stderr.count(cause) >= 2
    assert unit()["Restart"] == "on-failure"
    assert (in_the_unit not in unit()["RestartPreventExitStatus"].split()) == is_restarted


def test_the_mock_has_a_model_for_each_chip_and_a_dac_of_its_own(service):
    service.wiring.write_text(
        "BD9206EFV = dict(stby=(1, 2), dac=object(), dac_reference_v=4, hybrid=True, max_ma=10)"
    )
    service.start()
    service.set("100%")
    currents = re.findall(r"mock: LEDs on, ([\d.]+) mA; on, ([\d.]+) mA", service.stop())
    assert [float(ma) for ma in currents[-1]] == pytest.approx([10, 10], rel=0.01)
