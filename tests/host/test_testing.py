"""The pytest fixture."""

import inspect
import os
import subprocess
import sys
import time

import pytest
from pytest import approx

import leddrv
from leddrv.host import testing
from leddrv.host.testing import SimulationError
from tests.test_examples import ROOT

PLUGIN = "leddrv.host.pytest_plugin"


@pytest.fixture
def run(leddrv_simulate, tmp_path):
    def run(source, **options):
        (tmp_path / "main.py").write_text("import time\nfrom leddrv import *\n" + source)
        return leddrv_simulate(tmp_path / "main.py", **options)

    return run


def test_what_a_run_gives(run, capsys):
    done = run("a, b = BD1601MUV(en=1), BD1601MUV(en=2)\ntime.sleep(1)\nb.step = 32\nprint('lit')")
    assert (done.printed, done.warnings, done.violations, done.ended) == (["lit"], [], [], True)
    assert [done.current_ma(at, "BD1601MUV#2") for at in (0.9, 1.1)] == [0, 15]
    assert done.chips["BD1601MUV#1"].state == "off" and capsys.readouterr() == ("", "")
    with pytest.raises(LookupError, match="choose one"):
        done.current_ma(1)
    with pytest.raises(ValueError, match="from 0 to 1.5"):
        done.current_ma(2, "BD1601MUV#2")


def test_a_broken_rule_is_returned(run):
    source = "import machine\nen = machine.Pin(2, machine.Pin.OUT, value=1)\n"
    done = run(source + "en.off(); time.sleep_us(300); en.on()", wiring="pico")
    assert [found.measured for found in done.violations] == [approx(300e-6, rel=0.02)]


@pytest.mark.parametrize(
    "source, options, message",
    [
        ("BD1601MUV(en=2)\n1 / 0", {}, "ZeroDivisionError"),
        ("BD1601MUV(en=2)\nimport machine; machine.I2S(0, sck=2)", {}, "not simulated"),
        ("BD1601MUV(en=2)", {"presses": "GP16@1"}, "never read GP16"),
        ("BD1601MUV(en=2)", {"presses": [(16, 1)]}, "must be strings"),
        ("BD1601MUV(en=2)", {"seconds": -1}, "seconds"),
        ("BD1601MUV(en=2)", {"wiring": "no.py"}, "neither a file"),
        ("", {}, "used no leddrv driver"),
    ],
)
def test_a_run_that_proves_nothing_raises(run, source, options, message):
    with pytest.raises(SimulationError, match=message):
        run(source, **options)


def test_nothing_is_left_for_the_next_run(run, tmp_path):
    (tmp_path / "counter.py").write_text("runs = 0")
    (tmp_path / "wiring.py").write_text("BD81A44 = {'en': 11, 'pwm': 12}")
    source = (
        "import counter, wiring\ncounter.runs += 1\nprint(counter.runs, time.monotonic())\n"
        "light = BD81A44(**wiring.BD81A44)\nwiring.BD81A44.clear()\n"
        "light.start_pulse(seconds=0.2, background=True)\ntime.sleep(9)"
    )
    before = list(sys.path), sys.stdout, leddrv.BD81A44.__init__
    first = run(source, seconds=0.5)
    assert run(source, seconds=0.5, faults=["overheat@0.1"]).chip.current_ma == 0
    with pytest.raises(SimulationError):
        run("import counter\ncounter.runs = 5\nraise OSError")
    again = run(source, seconds=0.5)
    assert not first.ended and len(first.chip.levels) > 10
    assert (again.printed, again.chip.levels) == (first.printed, first.chip.levels)
    assert before == (sys.path, sys.stdout, leddrv.BD81A44.__init__)
    assert sys.modules["time"] is time and not {"counter", "wiring", "machine"} & set(sys.modules)


def test_the_fixtures_type_is_the_functions():
    declared = list(inspect.signature(testing.Simulate.__call__).parameters.values())
    assert declared[1:] == list(inspect.signature(testing.simulate).parameters.values())


def test_the_plugin_loads_nothing_until_it_is_used():
    source = f"import sys, {PLUGIN}; print(*sorted(m for m in sys.modules if 'leddrv.' in m))"
    loaded = subprocess.check_output([sys.executable, "-c", source], text=True, cwd=ROOT).split()
    ours = [name for name in loaded if name.startswith("leddrv.")]
    assert ours == ["leddrv.host", "leddrv.host.moved", PLUGIN]


@pytest.mark.parametrize("options", [[], ["-p", PLUGIN]])
def test_the_example_finds_the_fixture_by_its_entry_point(tmp_path, options):
    """The metadata is written here, so that it is pyproject.toml's of today."""
    table = (ROOT / "pyproject.toml").read_text().partition("[project.entry-points.pytest11]\n")[2]
    info = tmp_path / "leddrv-0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: leddrv\nVersion: 0\n")
    (info / "entry_points.txt").write_text("[pytest11]\n" + table.split("\n")[0].replace('"', ""))
    (tmp_path / "pytest.ini").touch()
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-c", "pytest.ini", *options]
        + [ROOT / "examples/test_my_script.py"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])},
        capture_output=True,
        text=True,
    )
    assert "3 passed" in result.stdout, result.stdout + result.stderr
