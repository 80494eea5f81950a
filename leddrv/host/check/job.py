"""One pass of a capture through a chip's model."""

import argparse

from leddrv.host.charts.chart import Chart
from leddrv.host.check.circuit import given_values
from leddrv.host.check.feed import Feed
from leddrv.host.check.flags import Flags
from leddrv.host.check.glitches import Glitches
from leddrv.host.check.pins import given_pins, wire
from leddrv.host.check.readers.base import Capture, Probe
from leddrv.host.check.readers.detect import open_capture
from leddrv.host.check.report import Report
from leddrv.host.check.volts import VoltsJudge
from leddrv.host.chips import CHIPS
from leddrv.mock import Model, make_model

_RINGING_NS = 125  # a shorter pulse looks like ringing, unless the chip takes such pulses


class Job:
    """What the command line gives and, after run(), what the capture turned out to hold.

    drop_ns: pulses shorter than this are dropped. With 0, those like ringing are only counted.
    """

    capture: Capture
    feed: Feed
    volts_judge: VoltsJudge

    def __init__(self, args: argparse.Namespace, drop_ns: int) -> None:
        self._args = args
        self.path = args.capture
        self.chip = CHIPS[args.chip]
        self.circuit = given_values(args)
        self._given = given_pins(args.pin, self.chip.model)
        self.drop_ns = drop_ns
        self.glitches = Glitches(drop_ns or min(_RINGING_NS, self.chip.model.SHORTEST_PULSE_NS))
        self.volts: dict[str, tuple[float | None, float | None]] = {}

    def run(self, report: Report, chart: Chart | None) -> None:
        args, model = self._args, self.chip.model
        with open_capture(self.path, args.rate, args.threshold, args.scale) as self.capture:
            wiring = wire(self.capture, model, self._given)
            self.probes = {pin: to for pin, to in wiring.items() if isinstance(to, Probe)}
            self.ties = {pin: to for pin, to in wiring.items() if isinstance(to, bool)}
            self.assumed = [pin for pin in self.ties if pin not in self._given]
            inputs = [pin for pin in self.probes if pin not in model.OUTPUTS]
            outputs = [pin for pin in self.probes if pin in model.OUTPUTS]
            flags = Flags(report, outputs, self.chip.flags_blind_ns) if outputs else None
            enable = model.INPUTS[0][0]
            enabled_by = self.ties.get(enable, enable)
            self.feed = Feed(self._start, inputs, flags, enabled_by, report, chart)
            blocks = self.capture.blocks(list(self.probes.values()))
            sift = self.glitches.dropped if self.drop_ns else self.glitches.counted
            self.feed.run(sift(blocks))
            self._judge_volts(inputs, report)

    def _model(self) -> Model:
        pins: dict[str, bool | None] = {**dict.fromkeys(self.probes), **self.ties}
        return make_model(self._args.chip, pins, self.assumed, **self.circuit)

    def _start(self, time_ns: int, levels: dict[str, int]) -> Model:
        model = self._model()
        model.resolution_ns = self.capture.resolution_ns
        model.blind_ns = 0 if self.capture.rate_guessed else self.capture.resolution_ns
        model.dimmings = []
        model.begin(time_ns, levels)
        for value in self.chip.circuit:
            if value.analog and value.name in self.circuit:
                model.analog(time_ns, self.circuit[value.name])
        return model

    def _judge_volts(self, inputs: list[str], report: Report) -> None:
        """The volts are those of the whole capture, so their findings are timed at its start."""
        judge = self.volts_judge = VoltsJudge(self._model(), self._args.scale)
        for pin in inputs:
            if shape := self.capture.shape(self.probes[pin]):
                self.volts[pin] = shape.volts()
                judge.take(pin, shape)
        for found, grade in judge.findings:
            found.time = self.feed.start_ns / 1e9
            report.finding(found, grade)
