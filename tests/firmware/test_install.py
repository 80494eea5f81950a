"""mip and `leddrv deploy` for real, then a driver from what they installed."""

import json
import re
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import partialmethod

import pytest
from mpremote.transport_serial import SerialTransport

from leddrv.host.cli import main
from leddrv.host.deploy import device_files
from leddrv.host.deploy.remote import connect
from tests import released
from tests.emulator import ROOT, Console, Pico, images, missing, write_littlefs
from tests.host.deploy.folders import contents, fill, library_of

pytestmark = pytest.mark.xdist_group("install")

# `rp2040py`, with a USB host that polls less often. At the default of every 10 us, the firmware
# spends most of its time on empty packets.
EMULATOR = """
from rp2040py.cli import main
from rp2040py.peripherals.usb import RPUSBController as USB
done = USB.endpoint_read_done
USB.endpoint_read_done = lambda usb, endpoint, data: done(usb, endpoint, data, 10 if data else 500)
main()
"""


def an_image(runtime):
    """One image is enough, and one for the Pico itself knows the board file's pin names."""
    found = [image for image in images(runtime) if "pico" in image.name.lower()]
    return found[-1] if found else pytest.skip(missing(runtime))


def wait_for_prompt(port):
    """The emulator listens before the firmware has booted, and mpremote would not wait."""
    heard = b""
    with socket.create_connection(("127.0.0.1", port), timeout=1) as link:
        for _ in range(120):
            link.sendall(b"\r")
            with suppress(TimeoutError):
                while b">>> " not in heard and (data := link.recv(1024)):
                    heard += data
                break
    assert b">>> " in heard


@pytest.fixture
def boot(tmp_path, monkeypatch):
    """Returns a function that boots MicroPython on some files and gives its port on loopback."""
    image, started = an_image("micropython"), []
    flash, log = tmp_path / "flash.img", tmp_path / "emulator.log"
    # mpremote waits 10 s for an answer, which is a fraction of a second on the emulated board.
    patient = partialmethod(SerialTransport.exec_raw, timeout=120)
    monkeypatch.setattr(SerialTransport, "exec_raw", patient)

    def start(files):
        write_littlefs(flash, files)
        command = [sys.executable, "-c", EMULATOR, "--log-level", "info", "micropython"]
        command += ["--board", "pico", "--image", image, "--littlefs", flash, "--tcp-port", "0"]
        with log.open("w") as file:
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file, stderr=file)
        started.append(process)
        deadline = time.monotonic() + 60
        while not (found := re.search(r"listening on \D*127\.0\.0\.1:(\d+)\D", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        wait_for_prompt(int(found[1]))
        return f"socket://127.0.0.1:{found[1]}"

    yield start
    for process in started:
        process.kill()
        process.communicate()


def mpremote(port, *args):
    command = [sys.executable, "-m", "mpremote", "connect", port, *args]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def listing(port):
    """The paths of the files under /lib."""
    script = """
import os
def walk(folder):
    for name, kind, *_ in os.ilistdir(folder):
        (walk if kind == 0x4000 else print)(folder + "/" + name)
walk("lib")
"""
    return set(mpremote(port, "exec", script).split())


def listed_for_mip():
    urls = json.loads((ROOT / "package.json").read_text())["urls"]
    return {f"lib/{path}": (ROOT / source).read_bytes() for path, source in urls}


def test_mip_installs_a_working_package_over_a_release_and_the_built_form(boot):
    script = """
from leddrv import BD81A44
with BD81A44(en=11, pwm=12, brightness=1.0) as light:
    print("lit", round(light.current_ma))
"""
    both = released.installed_by_mip() | library_of("micropython", "mpy")
    # Just those that could hide what the script loads, since a full folder is slow here.
    some = re.compile(r"leddrv/(__init__|pwm_backlight|bd81a44|hal/micropython)\.")
    old = {path: both[path] for path in both if some.search(path)}
    port = boot(old)
    output = mpremote(port, "mip", "install", "./package.json", "+", "exec", script)
    assert output.count("Installing: /lib/leddrv/") == len(listed_for_mip())
    assert output.split()[-2:] == ["lit", "50"]
    assert listing(port) == {*old, *listed_for_mip()}


@pytest.mark.parametrize(
    "runtime, form", [("micropython", "py"), ("micropython", "mpy"), ("circuitpython", "py")]
)
def test_all_chips_run_among_the_files_that_the_release_left(runtime, form):
    old = released.installed_by_mip()
    new = library_of(runtime, "source")
    wirings = {
        "BD1601MUV": ({"en": 2}, 30),
        "BD6581GU": ({"rstb": 3, "pwmpow": 4, "pwmdrv": 6}, 20),
        "BD9206EFV": ({"stby": 7, "en": 8}, 20),
        "BD81A44": ({"en": 11, "pwm": 12}, 50),
    }
    files = (released.compiled(old) if form == "mpy" else old) | new
    with closing(Pico(an_image(runtime), files)) as pico:
        for part, (pins, full_ma) in wirings.items():
            pico.unwire()
            chip = pico.attach(part.lower(), **pins)
            lit, dark = pico.run(f"""
                from leddrv import {part}
                with {part}(**{pins}) as light:
                    light.current_ma = {full_ma / 2}
                    light.fade(1.0, 0.002)
                    sleep_ms(16)
                    mark()
                sleep_ms(2)
                mark()
            """)
            assert (lit.current_ma, dark.current_ma) == (pytest.approx(full_ma, rel=0.01), 0), part
            assert chip.violations == []


def test_deploy_over_every_release_leaves_only_its_own_files_and_the_users(boot):
    first, *later = map(released.installed_by_mip, released.COMMITS)
    mine = {"lib/leddrv/mine.py": b"a = 1", "lib/leddrv/hal/mp_mine.py": b"b = 2"}
    # A few files of each, since a full folder is slow here. tests/host/deploy has them all.
    some = re.compile(r"/(__init__|backlight|bd1601muv|micropython|tasks)\.")
    old = released.compiled(first) | {path: each[path] for each in later for path in each}
    port = boot({path: old[path] for path in old if some.search(path)} | mine)
    assert main(["deploy", "--port", port, "--chip", "bd1601muv"]) == 0
    assert listing(port) == {*mine, *library_of("micropython", "mpy", "bd1601muv")}
    script = "import leddrv; print(leddrv.BD1601MUV(en=2, brightness=1.0).step)"
    assert mpremote(port, "exec", script).split() == ["64"]


def test_deploy_compiles_one_chip_over_an_older_install(boot, capsys):
    stale = b"raise ImportError('stale')"
    port = boot({"lib/leddrv/backlight.py": stale, "wiring.py": b"mine = 1"})
    deploy = ["deploy", "--port", port, "--chip", "bd1601muv", "--board", "pico"]
    assert main(deploy) == 2
    assert "--force" in capsys.readouterr().err
    assert main([*deploy, "--force"]) == 0
    assert main(deploy) == 0
    assert "\n0 of " in capsys.readouterr().out
    script = """
import os, leddrv, wiring
with leddrv.BD1601MUV(**wiring.BD1601MUV) as light:
    light.step = 60
    print(light.step, *os.listdir("/lib/leddrv"))
"""
    step, *names = mpremote(port, "exec", script).split()
    assert step == "60" and "bd1601muv.mpy" in names and "bd81a44.mpy" not in names
    assert [name for name in names if "." in name and not name.endswith(".mpy")] == []


def test_a_full_flash_loses_nothing(boot, capsys):
    port = boot({"wiring.py": b"mine = 1", "log.bin": bytes(345 * 4096)})
    assert main(["deploy", "--port", port, "--board", "pico", "--force"]) == 2
    error = capsys.readouterr().err
    assert "nothing was copied: delete" in error and error.count("\n") == 1
    with connect(port) as board:
        assert board.read("wiring.py") == b"mine = 1"
        assert board.names("") == {"log.bin", "wiring.py"}


def test_circuitpython_runs_what_deploy_put_over_a_release(tmp_path):
    image = an_image("circuitpython")
    command = ["-m", "leddrv.host", "deploy", "--drive", tmp_path, "--chip", "bd81a44"]
    released.python(*command, root=released.tree(released.COMMITS[1]))
    assert main(["deploy", "--drive", str(tmp_path), "--chip", "bd81a44", "--board", "pico"]) == 0
    pico = Pico(image, contents(tmp_path))
    try:
        (mark,) = pico.run("""
            import leddrv, wiring
            with leddrv.BD81A44(**wiring.BD81A44) as light:
                light.duty = 1.0
                mark(light.duty)
        """)
    finally:
        pico.close()
    assert mark.value == 1.0 and len(pico.edges) > 1


def plug_in(monkeypatch, pico):
    """Make this board the one at every port, with time enough for a busy computer."""
    console = Console(pico)
    monkeypatch.setattr("serial.serial_for_url", lambda *args, **options: console)
    monkeypatch.setattr("leddrv.host.deploy.remote._TIMEOUT_S", 120)
    return console


def test_circuitpython_is_reached_over_its_serial_port(monkeypatch, tmp_path, capsys):
    fill(tmp_path, {"__init__.py": b"", "hal/a.py": b"value = '\xc2\xb5' * 2\n" + b"#" * 1100})
    monkeypatch.setattr(device_files, "PACKAGE", tmp_path)
    monkeypatch.setattr("leddrv.host.deploy.choose.EVER_SHIPPED", ["hal/a.py", "gone/b.py"])
    old = {"lib/leddrv/__init__.py": b"old", "lib/leddrv/gone/b.py": b"", "Wiring.py": b"mine = 1"}
    old["boot.py"] = b"import storage\nstorage.remount('/')"  # writable, as if it had no drive
    old["program.py"] = b"print('running')\nwhile True: pass"

    def deploy(*args):
        return main(["deploy", "--port", "pico", "--source", *args]), "".join(capsys.readouterr())

    with closing(Pico(an_image("circuitpython"), old)) as pico:
        console = plug_in(monkeypatch, pico)
        console.type(b"import program\x04", b"running")
        code, said = deploy("--board", "feather_m4_express")
        assert code == 2 and "is a raspberry_pi_pico" in said
        code, said = deploy("--board", "pico")
        assert code == 2 and "has been changed" in said
        code, said = deploy("--board", "pico", "--force")
        assert code == 0 and "3 of 3 files" in said, said
        code, said = deploy("--board", "pico")
        assert code == 0 and "0 of 3 files" in said, said
        names = "a.value, wiring.BD1601MUV['en'], *sorted(os.listdir('lib/leddrv'))"
        console.type(b"\x01", b"raw REPL; CTRL-B to exit\r\n>")
        script = f"import os, wiring, leddrv.hal.a as a\nprint({names})\x04"
        assert console.type(script.encode(), b"\x04>").decode() == (
            "OKµµ GP2 __init__.py hal\r\n\x04\x04>"
        )


def test_circuitpython_with_a_drive_is_read_only_over_its_port(monkeypatch, capsys):
    with closing(Pico(an_image("circuitpython"), {})) as pico:
        plug_in(monkeypatch, pico)
        assert main(["deploy", "--port", "pico"]) == 2
    assert re.search("read-only .* use --drive", capsys.readouterr().err)


def test_a_program_that_swallows_ctrl_c_is_named(monkeypatch, capsys):
    program = b"""
import time
print("running")
while True:
    try:
        time.sleep(100)
    except KeyboardInterrupt:
        pass
"""
    with closing(Pico(an_image("micropython"), {"program.py": program})) as pico:
        console = plug_in(monkeypatch, pico)
        monkeypatch.setattr("leddrv.host.deploy.remote._TIMEOUT_S", 1)
        console.type(b"\x02import program\r", b"running")
        pico.wait(5)
        assert main(["deploy", "--port", "pico"]) == 2
    assert "its program will not stop" in capsys.readouterr().err
