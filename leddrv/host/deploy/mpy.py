"""Compiles device files to MicroPython's .mpy."""

import subprocess
import tempfile
from pathlib import Path

from leddrv.host.deploy.device_files import PACKAGE
from leddrv.host.errors import UserError


def compile_file(name: str, version: int) -> bytes:
    """One device file, for firmware that loads this major version of the format (0: unknown).

    The minor version concerns only native code, and there is none.
    """
    try:
        import mpy_cross
    except ImportError:
        raise UserError("--mpy needs the compiler: pip install mpy-cross") from None
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output.mpy")
        arguments = ["-s", f"leddrv/{name}", "-o", str(output), str(PACKAGE / name)]
        process = mpy_cross.run(*arguments, stderr=subprocess.PIPE, text=True)
        complaint = " ".join(process.communicate()[1].split())
        if process.returncode:
            raise UserError(f"mpy-cross cannot compile {name}: {complaint}")
        content = output.read_bytes()
    if content[1] != version:
        loads = f"loads version {version}" if version else "names no version that it loads"
        raise UserError(
            f"mpy-cross writes .mpy version {content[1]}, but the firmware {loads}: "
            "install the mpy-cross of the firmware's release, or leave out --mpy"
        )
    return content
