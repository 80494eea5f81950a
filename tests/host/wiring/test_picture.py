"""The pictures: that they show the list, can be read, and are the ones in the manual."""

import re
import sys
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from schemdraw import Drawing, elements

from leddrv.host.cli import main
from tests.host.wiring.pin_tables import PACKAGES
from tests.test_examples import ROOT

each_chip = pytest.mark.parametrize("chip", PACKAGES)
CROWDED = [
    "BD81A44 = dict(en=1, pwm=2, fail1=3, fail2=3, leden1=4, sync=6, channels=1, shdeten_level=1,"
    " invert=('en', 'pwm', 'fail1', 'fail2'))",
    "BD6581GU = dict(rstb=4, pwmpow=4, pwmdrv=5, failsel=6, invert='pwmdrv', dac=1,"
    " dac_reference_v=3.3)",
    "BD1601MUV = dict(en='/dev/serial/by-id/usb-a-very-long-name', engine='uart')",
    "BD1601MUV = dict(en=2, invert='en')",
    "BD6581GU = dict(pwmdrv=2)",
    "BD6581GU = dict(rstb=3, pwmdrv=(2, 4), dac=(1, 2), dac_reference_v=3.3)",
]


def labels(svg):
    """(text, x, y) of each label that is placed by its anchor, in points."""
    texts = ElementTree.parse(svg).iterfind(".//{*}text[@x]")
    return [(text.text, float(text.get("x")), float(text.get("y"))) for text in texts]


@each_chip
def test_the_manuals_picture_is_that_of_the_picos_file(wires, tmp_path, chip):
    wires("pico", "--chip", chip, "--plot", tmp_path / "fresh.svg")
    fresh = labels(tmp_path / "fresh.svg")
    near = [(text, pytest.approx(x, abs=3), pytest.approx(y, abs=3)) for text, x, y in fresh]
    assert fresh and labels(ROOT / f"docs/wiring/{chip}.svg") == near, "run: make charts"
    opening = (ROOT / f"docs/{chip}.md").read_text().partition("\n## ")[0]
    assert f"](wiring/{chip}.svg)" in opening


@each_chip
def test_each_pin_is_level_with_its_number_and_its_gpio(wires, tmp_path, chip):
    pins = wires("raspberry_pi_5", "--chip", chip, "--plot", tmp_path / "pi.svg")
    del pins["notes"]
    drawn = labels(tmp_path / "pi.svg")
    for name, (number, goes_to) in pins.items():
        wanted = {number}
        if " (pin " in goes_to:
            wanted |= set(goes_to.partition(")")[0].split(" ("))
        rows = [y for text, _, y in drawn if text == name]
        assert any(wanted <= {text for text, _, y in drawn if -10 < y - row <= 0} for row in rows)


@each_chip
def test_each_listed_value_is_drawn(wires, chip):
    listed = "\n".join(text for _, text in wires("pico", "--chip", chip).values())
    drawn = "\n".join(text for text, _, _ in labels(ROOT / f"docs/wiring/{chip}.svg"))
    drawn = drawn.replace("Ω", "Ohm").replace("µ", "u")
    value = re.compile(r"[\d.]+ [kmu]?(?:Ohm|F|H)\b")
    twice = ["1 uF"] * 2 if chip == "bd1601muv" else []  # C1 and C2 are listed at both ends
    assert sorted(value.findall(listed)) == sorted(value.findall(drawn) + twice)


@pytest.mark.parametrize("chip, count", [("bd1601muv", 4), ("bd9206efv", 6)])
def test_each_led_points_from_one_rail_at_its_pin(wires, tmp_path, monkeypatch, chip, count):
    added = []
    add = Drawing.add
    monkeypatch.setattr(Drawing, "add", lambda self, part: added.append(add(self, part)))
    wires("pico", "--chip", chip, "--plot", tmp_path / "w.svg")
    leds = [part for part in added if isinstance(part, elements.LED)]
    assert len(leds) == count and len({round(led.start.x, 3) for led in leds}) == 1
    assert all(led.end.x < led.start.x for led in leds)  # the cathode is nearer the chip


def test_the_uart_and_an_inverters_supply_are_drawn(wires, own, tmp_path):
    def drawn(**options):
        wires(own("BD1601MUV", **options), "--board", "raspberry_pi_4", "--plot", svg)
        return [text for text, _, _ in labels(svg)]

    svg = tmp_path / "w.svg"
    assert {"TX", "pin 8"} <= set(drawn(en="/dev/ttyAMA0"))
    # The processor's pin, its tag, the pull-up and the inverter
    assert drawn(en=17, invert="en").count("3.3 V") == 4


@pytest.mark.parametrize("circuit", [*PACKAGES, *CROWDED])
def test_no_label_touches_another_or_the_edge(wires, own, tmp_path, monkeypatch, circuit):
    figures = []
    save = Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda self, *a, **k: (figures.append(self), save(self, *a, **k))
    )
    board = "raspberry_pi_5" if "/dev/" in circuit else "pico2_w"
    argv = [own(circuit), "--board", board] if "=" in circuit else ["pico", "--chip", circuit]
    wires(*argv, "--plot", tmp_path / "w.png")
    (figure,) = figures
    boxes = [(text.get_text(), text.get_window_extent()) for text in figure.axes[0].texts]
    boxes = [(text, box) for text, box in boxes if text]
    assert len(boxes) > 20
    assert [(a, b) for (a, one), (b, two) in combinations(boxes, 2) if one.overlaps(two)] == []
    assert [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []


@pytest.mark.parametrize("name, start", [("w.PNG", b"\x89PNG"), ("w.pdf", b"%PDF")])
def test_the_ending_chooses_the_format(wires, tmp_path, name, start):
    wires("pico", "--chip", "bd1601muv", "--plot", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("name, message", [("wiring.py", "must end in"), ("no/w.png", "no folder")])
def test_a_bad_path_is_refused_and_harms_nothing(own, capsys, name, message):
    path = own("BD1601MUV", en=2)
    source = path.read_text()
    assert main(["wiring", str(path), "--plot", str(path.parent / name)]) == 2
    assert message in capsys.readouterr().err and path.read_text() == source


def test_only_the_picture_needs_schemdraw(wires, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "schemdraw", None)
    monkeypatch.delitem(sys.modules, "leddrv.host.wiring.drawing", raising=False)
    assert wires("pico", "--chip", "bd1601muv")["EN"][0] == "3"
    assert main(["wiring", "pico", "--chip", "bd1601muv", "--plot", str(tmp_path / "w.png")]) == 2
    assert "pip install schemdraw" in capsys.readouterr().err
