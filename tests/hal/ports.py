"""Stand-ins for ports that cannot be run here, with their real signatures and their real quirks.

Each puts the runtime's modules in place over mock pins, and returns leddrv's real back end.
"""

import importlib
import sys
import time
from dataclasses import replace
from types import SimpleNamespace

from tests.hal.circuitpython import ports as circuitpython
from tests.hal.micropython import ports as micropython

PORTS = micropython.PORTS | circuitpython.PORTS


def install(name, hal, monkeypatch, **changes):
    """changes: to the port's description, for another board or build."""
    port = replace(PORTS[name], **changes)
    if port.platform is None:
        monkeypatch.delattr(sys, "platform")
    else:
        monkeypatch.setattr(sys, "platform", port.platform)
    monkeypatch.setattr(sys.implementation, "_machine", f"board with {port.chip}", raising=False)
    monkeypatch.setattr(sys.implementation, "version", port.version)
    for module, members in port.modules(hal).items():
        monkeypatch.setitem(sys.modules, module, members and SimpleNamespace(**members))
    for module in list(sys.modules):
        if module.startswith(f"leddrv.hal.{port.runtime}"):
            del sys.modules[module]
    try:
        backend = importlib.import_module(f"leddrv.hal.{port.runtime}")
        importlib.import_module(f"leddrv.hal.{port.runtime}.bitbang")
    finally:
        sys.modules["time"] = time  # leddrv has taken its stand-in; pytest needs the real one
    return backend
