"""Questions to put to a version of leddrv. `python probe.py NAME ARGUMENTS` answers one as JSON.

It runs on the release too, so it uses only the released interface.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import sys
from unittest.mock import patch

import leddrv
from leddrv.host.cli import main
from leddrv.mock import MockHAL

PINS = {
    "BD1601MUV": {"en": "EN"},
    "BD6581GU": {"rstb": "RSTB", "pwmpow": "PWMPOW", "pwmdrv": "PWMDRV"},
    "BD9206EFV": {"stby": "STBY", "en": "EN"},
    "BD81A44": {"en": "EN", "pwm": "PWM", "fail1": "FAIL1", "fail2": "FAIL2"},
}


def find(path):
    """The object at a path such as "leddrv.fade:Fade.update"."""
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def signatures(paths):
    """Path: its parameters as [name, kind, repr of the default or None]."""
    return {
        path: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(find(path)).parameters.values()
        ]
        for path in paths
    }


def defined_in(modules):
    """The paths of the public functions and classes that these modules define."""
    return [
        f"{module}:{name}"
        for module in modules
        for name, value in vars(importlib.import_module(module)).items()
        if not name.startswith("_") and callable(value) and value.__module__ == module
    ]


def flags():
    """Command: flag, or place of a positional: what argparse knows of it."""
    found = _flags([])
    for name in [command.split()[1] for command in found if command.count(" ") == 1]:
        # A command may get its flags only once it is chosen.
        found |= {k: v for k, v in _flags([name]).items() if k.split()[1:2] == [name]}
    return found


def _flags(argv):
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        with contextlib.suppress(SystemExit):
            main(argv)
    found, parsers = {}, [("leddrv", parse.call_args.args[0])]
    for command, parser in parsers:
        found[command], places = {}, iter(range(9))
        for action in parser._actions:
            if isinstance(action.choices, dict) and action.nargs == argparse.PARSER:
                parsers.extend((f"{command} {name}", sub) for name, sub in action.choices.items())
                continue
            for flag in action.option_strings or [f"argument {next(places)}"]:
                found[command][flag] = {
                    "takes_value": action.nargs != 0,
                    "repeats": isinstance(action, argparse._AppendAction),
                    "required": action.required,
                    "default": repr(action.default or None),
                    "choices": list(action.choices or ()),
                }
    return found


def command(*args):
    """[exit code, output] of the leddrv command."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        return [main(list(args)), output.getvalue()]


def step_boundaries():
    """The 63 brightnesses at which BD1601MUV goes up a step."""
    light = leddrv.BD1601MUV(en="EN", hal=MockHAL())
    found = []
    for step in range(1, 64):
        low, high = 0.0, 1.0
        while high - low > 1e-9:
            light.brightness = middle = (low + high) / 2
            low, high = (low, middle) if light.step > step else (middle, high)
        found.append(high)
    return found


def sweep(part, options, mock, name, values):
    """After each value of one property: [the chip's mA, current_ma, brightness]."""
    hal = MockHAL(**mock)
    chip = hal.attach(part, **PINS[part], **options)
    found = []
    with getattr(leddrv, part)(**PINS[part], **options, hal=hal) as light:
        for value in values:
            setattr(light, name, value)
            hal.advance(0.03)
            found.append([chip.current_ma, light.current_ma, light.brightness])
    return found


def each(name, calls):
    """Many answers from one process."""
    return [globals()[name](*arguments) for arguments in calls]


if __name__ == "__main__":
    assert leddrv.__file__.startswith(sys.path[1]), "another leddrv than PYTHONPATH's was imported"
    with open(sys.argv[2]) as file:
        print(json.dumps(globals()[sys.argv[1]](*json.load(file))))
