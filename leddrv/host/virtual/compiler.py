"""Where firmware's compiler differs from the PC's."""

import __future__

import ctypes
from contextlib import AbstractContextManager
from functools import partial
from importlib.machinery import SourceFileLoader
from types import ModuleType
from typing import Any
from unittest.mock import patch

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.tracebacks import is_the_scripts

NO_ANNOTATIONS = __future__.annotations.compiler_flag


def ignoring_annotations() -> AbstractContextManager[Any]:
    """In the script's modules. Adafruit's libraries import their types only on a PC."""
    get_code = SourceFileLoader.get_code

    def code(loader: SourceFileLoader, name: str) -> Any:
        if is_the_scripts(loader.path):
            return compile(loader.get_data(loader.path), loader.path, "exec", NO_ANNOTATIONS)
        return get_code(loader, name)

    return patch.object(SourceFileLoader, "get_code", code)


def compiler_names(bench: Bench, micropython: ModuleType) -> dict[str, Any]:
    """Those that MicroPython knows with no import, as display drivers use them."""

    def pointer(item: Any, buffer: Any) -> Any:
        """Viper's view of a buffer, in which a store drops the bits that do not fit."""
        if isinstance(buffer, int):
            bench.refuse("a pointer to an address")
        view = memoryview(buffer)
        array = item * (view.nbytes // ctypes.sizeof(item))
        return array.from_buffer_copy(view) if view.readonly else array.from_buffer(view)

    vars(micropython).setdefault("viper", micropython.native)
    return {
        "micropython": micropython,
        "const": micropython.const,
        "uint": lambda value: int(value) & 0xFFFFFFFF,
        "ptr8": partial(pointer, ctypes.c_uint8),
        "ptr16": partial(pointer, ctypes.c_uint16),
        "ptr32": partial(pointer, ctypes.c_uint32),
    }
