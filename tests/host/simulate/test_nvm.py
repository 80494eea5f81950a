"""`microcontroller.nvm`, against CircuitPython 10.2.1's source, and a Dimmer's file."""

from pathlib import Path

import pytest

from leddrv.host.testing import SimulationError, simulate

LIGHT = "import leddrv, wiring\nlight = leddrv.BD1601MUV(**wiring.BD1601MUV)\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, board="pico_circuitpython", **options):
        Path("main.py").write_text(LIGHT + source)
        return simulate("main.py", wiring=board, strict=True, **options)

    return run


@pytest.mark.parametrize(
    "board, printed",
    [
        ("pico", "4096 255"),
        ("feather_m4_express", "8192 255"),
        ("feather_nrf52840", "8192 255"),
        ("esp32_devkitc", "8192 0"),
    ],
)
def test_a_new_boards_size_and_content(run, board, printed):
    source = "from microcontroller import nvm\nprint(len(nvm), nvm[-1])"
    assert run(source, f"{board}_circuitpython").printed == [printed]


def test_it_keeps_what_is_written_through_deep_sleep(run):
    source = """import alarm
from microcontroller import nvm
print(list(nvm[:4]))
nvm[0] = 7
nvm[1:3] = b"ab"
print(list(nvm[:4]))
alarm.exit_and_deep_sleep_until_alarms()
"""
    first = run(source)
    assert first.printed == ["[255, 255, 255, 255]", "[7, 97, 98, 255]"]
    assert run(source, nvm=first.nvm).printed[0] == "[7, 97, 98, 255]"
    assert run(source).printed == first.printed


@pytest.mark.parametrize(
    "line, error",
    [
        ("nvm[0:2] = b'abc'", "ValueError: Slice and value different lengths"),
        ("nvm[0:2] = [1, 2]", "NotImplementedError: array/bytes required"),
        ("nvm[0:2] = array.array('H', [1])", "ValueError: Array values should be single"),
        ("nvm[::2]", "NotImplementedError: only slices with step=1"),
        ("nvm[0] = 256", "ValueError"),
        ("nvm[4096]", "IndexError"),
        ("list(nvm)", "TypeError"),
    ],
)
def test_what_the_firmware_refuses(run, line, error):
    with pytest.raises(SimulationError, match=error):
        run(f"import array\nfrom microcontroller import nvm\n{line}")


def test_blinka_has_none(run):
    with pytest.raises(SimulationError, match="cannot import name 'nvm'"):
        run("from microcontroller import nvm", "raspberry_pi_5")


@pytest.mark.parametrize("nvm", [bytes(4097), "text"], ids=["too long", "text"])
def test_a_bad_start_is_named(run, nvm):
    with pytest.raises(SimulationError, match="nvm must be bytes, and no more than .* 4096"):
        run("", nvm=nvm)


def test_a_dimmers_file_is_where_the_run_began_and_is_all_that_it_writes(run, tmp_path):
    source = """import time
dimmer = leddrv.Dimmer(light, level=0.5, store="level.json", background=True)
print(dimmer.level)
dimmer.level = 0.25
time.sleep(3)
"""
    assert [run(source, "pico_micropython").printed for _ in range(2)] == [["0.5"], ["0.25"]]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["level.json", "main.py"]
