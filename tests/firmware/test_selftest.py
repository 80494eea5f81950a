"""examples/selftest.py on one official image of each runtime, with and without its jumper."""

import re
from contextlib import closing, contextmanager

import pytest
from rp2040py.gpio_pin import GPIOPinState

from tests.emulator import ROOT, SOURCES, Pico, deployed, images, missing
from tests.firmware.test_install import an_image
from tests.host.deploy.folders import library_of

DRIVE, SENSE = 8, 7
RELEASED = (GPIOPinState.INPUT, GPIOPinState.INPUT_PULL_DOWN)


def version(image):
    return [int(part) for part in re.findall(r"(\d+)\.(\d+)\.(\d+)", image.name)[-1]]


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(name, marks=pytest.mark.xdist_group(f"selftest-{name}")) for name in SOURCES
    ],
)
def board(request):
    """The newest Pico image, with the self-test imported. Its own, since tests break its leddrv."""
    runtime = request.param
    picos = [image for image in images(runtime) if "pico" in image.name.lower()]
    if not picos:
        pytest.skip(missing(runtime))
    files = {
        "wiring.py": (ROOT / f"boards/pico_{runtime}.py").read_bytes(),
        "selftest.py": (ROOT / "examples/selftest.py").read_bytes(),
    }
    pico = Pico(max(picos, key=version), deployed(runtime) | files)
    pico.run("import selftest")
    yield pico
    pico.close()


@contextmanager
def wire(pico, level_for):
    """Give SENSE level_for(DRIVE is high), or leave it to its pull for None."""
    sense, state = pico.mcu.gpio[SENSE], []

    def follow(drive, _=None):
        level = level_for(drive == GPIOPinState.HIGH)
        if state != [level]:  # the emulator takes each write for an edge
            state[:] = [level]
            sense.release_input() if level is None else sense.set_input_value(level)
            pico.mcu.pwm.channels[SENSE // 2].gpio_b_changed()  # it omits this, which countio needs

    follow(pico.mcu.gpio[DRIVE].value)
    remove = pico.mcu.gpio[DRIVE].add_listener(follow)
    try:
        yield
    finally:
        remove()
    assert pico.mcu.gpio[DRIVE].value in RELEASED


def lines(pico):
    print(pico.output)
    return dict(line.split(": ", 1) for line in pico.output.splitlines() if ": " in line)


def test_with_the_pins_joined(board):
    with wire(board, lambda high: high):
        board.run("selftest.main()")
    said = lines(board)
    assert "Pico" in said.pop("board") and said.pop("firmware").startswith(board.runtime)
    assert "drives GP8 and measures on GP7" in board.output
    for name in ("shortest pulse, BD81A44", "BD1601MUV edges, pio"):
        assert said.pop(name).startswith("too fast to measure here")
    if board.runtime == "circuitpython":  # the emulator's PulseIn reads up to 8 % short
        assert said.pop("shortest pulse, BD6581GU").startswith(
            ("too fast to measure here", "right")
        )
    assert {text.split()[0] for text in said.values()} == {"right"}
    assert len(said) >= 6 and " right, 0 wrong, " in board.output


@pytest.mark.parametrize(
    "level_for",
    [lambda high: None, lambda high: False, lambda high: True],
    ids=["open", "pulled down", "pulled up"],
)
def test_with_no_jumper(board, level_for):
    with wire(board, level_for):
        board.run("selftest.main()")
    assert list(lines(board)) == ["board", "firmware", "No jumper"]


BROKEN = """
import leddrv as backend  # the build has joined it to the package

real_pwm, real_pulses, real_checks = backend.pwm, backend.pulses, selftest.SelfTest.checks

def pwm(pin, hz, idle):  # a quarter too fast, and deaf to a duty of 0
    line = real_pwm(pin, hz * 1.25, idle)
    line.frequency, write = hz, line.write
    line.write = lambda duty: duty and write(duty)
    return line

def pulses(*arguments):  # loses an edge of each long train
    train = real_pulses(*arguments)
    send = train.send
    train.send = lambda count: send(count - (count > 10))
    return train

backend.pwm, backend.pulses = pwm, pulses
wanted = "frequency", "shortest pulse, BD6581GU", "dark after off()", "BD1601MUV edges, bitbang"
selftest.SelfTest.checks = lambda self: [each for each in real_checks(self) if each[0] in wanted]
try:
    selftest.main()
finally:
    backend.pwm, backend.pulses, selftest.SelfTest.checks = real_pwm, real_pulses, real_checks
"""


def test_on_a_broken_back_end(board):
    with wire(board, lambda high: high):
        board.run(BROKEN)
    said = lines(board)
    for name, expected, measured in (
        ("frequency", "970 to 1030 Hz", 1250),
        ("shortest pulse, BD6581GU", "50 to 52 us", 40),
    ):
        found = re.match(rf"wrong \(expected {expected}, measured (\d+) ", said[name])
        assert found and int(found[1]) == pytest.approx(measured, rel=0.1)
    assert said["dark after off()"] == "wrong (expected steady low, measured steady high)"
    edges = "wrong (expected [1, 19, 44, 3], measured [1, 18, 43, 3])"
    assert said["BD1601MUV edges, bitbang"] == edges
    assert "0 right, 4 wrong, 0 not measured" in board.output


@pytest.mark.parametrize(
    "chip, pins, checks",
    [
        ("BD81A44", {"pwm": DRIVE, "en": SENSE}, 4),
        ("BD9206EFV", {"en": DRIVE, "stby": SENSE}, 4),
        ("BD1601MUV", {"en": DRIVE}, 0),
    ],
)
def test_with_one_chip_in_the_wiring_and_on_the_board(chip, pins, checks):
    files = library_of("micropython", "mpy", chip.lower()) | {
        "wiring.py": f"{chip} = {pins}".encode(),
        "selftest.py": (ROOT / "examples/selftest.py").read_bytes(),
    }
    with closing(Pico(an_image("micropython"), files)) as pico:
        if not checks:
            pico.run("import selftest; selftest.main()")
            assert "set DRIVE and SENSE" in pico.output
            pico.run(f"selftest.SENSE = {SENSE}")
        with wire(pico, lambda high: high):
            pico.run("import selftest; selftest.main()")
        assert f"{checks or 2} right, 0 wrong" in pico.output, pico.output
