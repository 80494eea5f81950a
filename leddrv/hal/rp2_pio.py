"""The PIO program behind the "pio" engine on both runtimes.

It takes a word, gives that many rising edges and stays high, or stays low for 0. Then it echoes the
word. A phase is two cycles.
"""

_PROGRAM = (
    0x80A0,  # 0: pull block
    0xA027,  # 1: mov x, osr
    0x0045,  # 2: jmp x-- 5
    0xE000,  # 3: set pins, 0
    0x0008,  # 4: jmp 8
    0xE100,  # 5: set pins, 0 [1]
    0xE001,  # 6: set pins, 1
    0x0045,  # 7: jmp x-- 5
    0x40E0,  # 8: in osr, 32
    0x8000,  # 9: push noblock
)


def program(idle: int) -> "list[int]":
    """The words, with each `set pins` inverted for a pin that idles high."""
    return [word ^ idle if word >= 0xE000 else word for word in _PROGRAM]
