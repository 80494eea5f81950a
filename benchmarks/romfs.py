"""The heap that a light takes from the ROMFS image, beside the first release as .mpy files.

    python -m benchmarks.romfs

It runs on MicroPython's Unix port, whose objects are larger than a 32-bit board's, so only the
ratios carry over. The image's own bytes are not counted: a board has them in flash.
"""

from tests import released, unix_port
from tools import dist

SCRIPT = """
    import gc, machine
    gc.collect()
    before = gc.mem_alloc()
    from leddrv import {part}
    light = {part}({pins})
    gc.collect()
    print(gc.mem_alloc() - before)
"""


def heap(part, library):
    return int(unix_port.run(SCRIPT.format(part=part, pins=unix_port.WIRINGS[part]), library))


def main():
    image = dist.romfs(dist.files_for("micropython").files)
    first = released.compiled(released.installed_by_mip())
    print(f"\nUnix port, an image of {len(image)} B\n{'':28}{'baseline':>10}{'leddrv':>10}")
    for part in unix_port.WIRINGS:
        baseline, ours = heap(part, first), heap(part, image)
        what = f"heap from ROMFS, {part}"
        print(f"{what:28}{baseline:>8} B{ours:>8} B  {ours / baseline:.2f} times")


if __name__ == "__main__":
    main()
