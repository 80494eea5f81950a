from itertools import combinations

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from pytest import approx

from leddrv.host.charts.chart import Chart
from leddrv.host.charts.curves import LANE_HEIGHT, draw_lane
from leddrv.host.charts.marks import Mark
from leddrv.host.charts.trace import Trace
from leddrv.host.charts.zoom import moments
from leddrv.host.cli import main
from leddrv.host.outputs import replacing
from leddrv.mock import Violation
from tests.rig import PARTS

MS = 1_000_000


def trace_of(segments):
    trace = Trace()
    for segment in [(0, 0, 1), *segments]:
        trace.add(segment)
    return trace


def test_a_microsecond_train_in_a_long_run_gets_a_panel_that_it_fills():
    train = trace_of((5000 * MS + 250 * n, 1 - n % 2, 1) for n in range(127))
    ((start, end, _),) = moments([train], None, (0, 10_000 * MS))
    assert start < 5000 * MS < 5000 * MS + 31_500 < end and end - start < 45_000


def test_a_start_up_sequence_gets_a_panel_with_a_few_periods():
    stby, en = trace_of([(100 * MS, 1, 1)]), trace_of([(101 * MS, MS // 2, MS)])
    ((start, end, _),) = moments([stby, en], None, (0, 10_000 * MS))
    assert 99 * MS < start < 100 * MS and 103 * MS <= end < 105 * MS


def test_the_first_violation_gets_a_panel_that_holds_the_bad_pulse():
    violation = Violation(7.0, "EN low", 300e-6, 100e-6, "s")
    ((start, end, _),) = moments([], violation, (0, 10_000 * MS))
    assert start < 7000 * MS - 300_000 and 7000 * MS < end < start + 2 * MS


def test_a_long_run_of_edges_keeps_its_duty_in_bounded_memory():
    trace = trace_of((MS * (1 + n // 2) + n % 2 * MS // 4, 1 - n % 2, 1) for n in range(400_000))
    segments = trace.segments()
    assert len(segments) < 105_000 and segments == sorted(segments)
    late = [high / period for start, high, period in segments[:-3] if start > 100_000 * MS]
    assert len(late) > 500 and late == approx([0.25] * len(late), abs=0.03)


@pytest.mark.parametrize(
    "suffix, magic", [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_formats(tmp_path, suffix, magic):
    chart = Chart(tmp_path / f"chart.{suffix}")
    chart.edge(0, "EN $x", 1)
    chart.level("BD1601MUV", 0, None)
    chart.save("a $title", 0, MS)
    assert [path.read_bytes()[: len(magic)] for path in tmp_path.iterdir()] == [magic]


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "run.vcd"
    path.write_text("old")
    with pytest.raises(OSError), replacing(path) as draft:
        draft.write_text("half")
        raise OSError("disk full")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_demo_draws_each_chip(tmp_path):
    assert main(["demo", "--charts", str(tmp_path / "new")]) == 0
    assert {path.stem.upper() for path in tmp_path.glob("new/*.png")} == set(PARTS)


def test_a_captures_fast_edges_are_a_band_as_high_as_their_duty():
    trace = trace_of((MS * (1 + n // 2) + n % 2 * MS // 4, 1 - n % 2, 1) for n in range(2000))
    axes = Figure().subplots()
    draw_lane(axes, trace, (0, 1000 * MS), 0, float)
    (band,) = axes.collections[-1].get_paths()
    assert band.vertices[:, 1].max() == approx(LANE_HEIGHT / 4)


def test_a_press_gets_a_panel_that_reaches_its_answer():
    en = trace_of([(100 * MS, 1, 1), (5020 * MS, 0, 1)])
    press = Mark("press", "GP16", 5000 * MS, 5100 * MS)
    _, (start, end, caption) = moments([en], None, (0, 10_000 * MS), [press])
    assert caption == "GP16 is pressed" and 4990 * MS < start < 5000 * MS
    assert 5020 * MS < end < 5030 * MS


@pytest.mark.parametrize("at_ms", [3, 9940])
def test_crowded_moments_are_marked_and_no_labels_touch(tmp_path, monkeypatch, at_ms):
    boxes = {}
    draw = Text.draw

    def note(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            boxes[text] = Text.get_window_extent(text, renderer).frozen()

    chart = Chart(tmp_path / "chart.png")
    for part in PARTS:
        for ms, level in (0, 0), (at_ms, 1), (at_ms + 25, 0):
            chart.edge(ms * MS, f"{part} EN (GP11)", level)
            chart.level(part, ms / 1e3, 20 * level)
    chart.mark(Mark("fault", "undervoltage", (at_ms + 10) * MS, None))
    chart.mark(Mark("press", "GP16", (at_ms + 40) * MS, (at_ms + 50) * MS))
    rule = "a rule with a name that is far wider than the panel which shows it"
    chart.violation(Violation((at_ms + 50) / 1e3, rule, 300e-6, 100e-6, "s"))
    monkeypatch.setattr(Text, "draw", note)
    chart.save("main.py", 0, 10_000 * MS)

    texts = {text.get_text() for text in boxes}
    assert {"fault undervoltage", "press GP16", "A", "B", "C", "D", *PARTS} <= texts
    pairs = combinations(boxes, 2)
    assert [(a, b) for a, b in pairs if boxes[a].padded(1).overlaps(boxes[b])] == []
