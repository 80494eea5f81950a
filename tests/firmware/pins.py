"""Where each chip is on each emulated board, for the tests that run on every port."""

import pytest

PINS = {
    "rp2": {
        "BD1601MUV": {"en": 2},
        "BD6581GU": {"rstb": 3, "pwmpow": 4, "pwmdrv": 6, "failsel": 5},
        "BD9206EFV": {"stby": 7, "en": 8},
        "BD81A44": {
            "en": 11,
            "pwm": 12,
            "fail1": 14,
            "fail2": 15,
            "leden1": 16,
            "leden2": 17,
            "sync": 18,
        },
    },
    "stm32": {
        "BD1601MUV": {"en": "X7"},
        "BD6581GU": {"rstb": "X8", "pwmpow": "X9", "pwmdrv": "X10", "failsel": "X11"},
        "BD9206EFV": {"stby": "X12", "en": "X1"},
        "BD81A44": {
            "en": "X19",
            "pwm": "Y1",
            "fail1": "X20",
            "fail2": "X21",
            "leden1": "X3",
            "leden2": "X4",
            "sync": "Y3",
        },
    },
    "nrf": {
        "BD1601MUV": {"en": 2},
        "BD6581GU": {"rstb": 3, "pwmpow": 4, "pwmdrv": 28, "failsel": 29},
        "BD9206EFV": {"stby": 30, "en": 31},
        "BD81A44": {
            "en": 11,
            "pwm": 12,
            "fail1": 24,
            "fail2": 25,
            "leden1": 23,
            "leden2": 27,
            "sync": 26,
        },
    },
}
# These boards have few pins, so that the chips take turns on some.
CIRCUITPYTHON_PINS = {
    "rp2": PINS["rp2"],
    "stm32": {
        "BD1601MUV": {"en": "A2"},
        "BD6581GU": {"rstb": "A3", "pwmpow": "SCL", "pwmdrv": "SDA", "failsel": "A4"},
        "BD9206EFV": {"stby": "A5", "en": "D5"},
        "BD81A44": {
            "en": "D12",
            "pwm": "D6",
            "fail1": "A2",
            "fail2": "A3",
            "leden1": "A4",
            "leden2": "A5",
            "sync": "D9",
        },
    },
    "nrf": {
        "BD1601MUV": {"en": 2},
        "BD6581GU": {"rstb": 3, "pwmpow": 4, "pwmdrv": 28, "failsel": 29},
        "BD9206EFV": {"stby": 2, "en": 3},
        "BD81A44": {
            "en": 2,
            "pwm": 3,
            "fail1": 4,
            "fail2": 28,
            "leden1": 4,
            "leden2": 28,
            "sync": 29,
        },
    },
}
_OPTIONAL = ("failsel", "fail1", "fail2", "leden1", "leden2", "sync")


def pins_of(board, part, *optional):
    """The pins that switch and dim a chip, and those of its others that are named."""
    pins = (PINS if board.runtime == "micropython" else CIRCUITPYTHON_PINS)[board.port][part]
    return {name: pin for name, pin in pins.items() if name in optional or name not in _OPTIONAL}


def has_pwm(board):
    return board.port != "stm32" or board.version >= (1, 28)


def need_asyncio(board):
    if board.runtime == "micropython" and board.port != "rp2" and board.version < (1, 21):
        pytest.skip("this version has only uasyncio")
    if (board.runtime, board.port) == ("circuitpython", "stm32"):
        pytest.skip("compiling asyncio beside the drivers hangs this board, whose heap is small")


def connect(board, part, *optional, **circuit):
    """Put a model on the board. Return it, and its pins as the driver takes them."""
    if part != "BD1601MUV" and not has_pwm(board):
        pytest.skip("this version has no machine.PWM; test_pyboard.py uses its timers")
    pins = pins_of(board, part, *optional)
    return board.attach(part, circuit, **pins), pins


def edges_of(board, pin):
    """The times of a pin's edges, in nanoseconds."""
    return [time for time, moved, _ in board.edges if moved == pin]
