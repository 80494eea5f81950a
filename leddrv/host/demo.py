"""`leddrv demo`: each chip through start-up, dimming, a fault with its recovery, and shutdown."""

import argparse
from pathlib import Path

import leddrv
from leddrv.host import examples
from leddrv.host.charts.chart import Chart
from leddrv.host.charts.marks import Mark
from leddrv.host.charts.recording import draw, flag_events, lanes
from leddrv.host.chips import CHIPS
from leddrv.host.chips.profile import Scene
from leddrv.host.errors import OK, RULE_BROKEN
from leddrv.host.timeline import format_current, pin_changes, verdict
from leddrv.mock import MockHAL, Model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--charts", type=Path, metavar="FOLDER", help="draw a chart of each chip")
    add("--examples", metavar="FOLDER", help="only write the example programs; overwrites nothing")
    parser.epilog = "examples:\n  leddrv demo --charts charts\n  leddrv demo --examples examples"


def run(args: argparse.Namespace) -> int:
    if args.examples is not None:
        examples.write(args.examples)
        return OK
    charts = {}
    if args.charts:
        args.charts.mkdir(parents=True, exist_ok=True)
        charts = {name: Chart(args.charts / f"{name}.png") for name in CHIPS}
    broken = False
    for name, profile in CHIPS.items():
        part, scene = profile.model.PART, profile.scene
        hal, chip, fault, end_s = _play(part, scene)
        broken |= bool(chip.violations)
        if charts:
            wiring = {pin: pin.upper() for pin in scene.pins}
            pins = lanes(hal.events + flag_events((chip, wiring)), {n: n for n in wiring.values()})
            title = f"{part}: start-up, dimming, {scene.fault}, recovery, shutdown"
            charts[name].mark(fault)
            draw(charts[name], title, pins, {part: chip}, round(end_s * 1e9))
    if charts:
        print(f"charts are in {args.charts}")
    return RULE_BROKEN if broken else OK


def _play(part: str, scene: Scene) -> tuple[MockHAL, Model, Mark, float]:
    hal = MockHAL(write_us=16)  # about as slow as a Python loop on a Pico
    wiring = {pin: pin.upper() for pin in scene.pins}
    chip = hal.attach(part, **wiring)
    light = getattr(leddrv, part)(**wiring, **scene.options, hal=hal)
    told = len(hal.events)

    def tell(what: str, seconds: float = 0.02) -> None:
        nonlocal told
        hal.advance(seconds)
        print(f"  {what}")
        for time_ns, change in pin_changes(hal.events[told:]):
            print(f"    {time_ns / 1e6:9.3f} ms  {change}")
        told = len(hal.events)
        flags = " ".join(light.faults) if chip.OUTPUTS else ""
        print(f"    {'LEDs':>12}  {format_current(chip.current_ma)}, {chip.state} {flags}".rstrip())

    print(part)
    with light:
        light.brightness = 0.8
        tell("start-up: brightness = 0.8")
        light.brightness = 0.3
        tell("dimming: brightness = 0.3")
        fault = Mark(
            "fault", scene.fault, round(hal.now * 1e9), round((hal.now + scene.fault_s) * 1e9)
        )
        chip.inject(scene.fault)
        tell(f"fault: {scene.fault}", scene.fault_s)
        chip.clear()
        tell("the fault passes")
        if chip.state != "on":
            light.restart()
            tell("recovery: restart()")
        light.off()
        tell("shutdown: off()")
        end_s = hal.now
    print(*verdict(chip, part), "", sep="\n")
    return hal, chip, fault, end_s
