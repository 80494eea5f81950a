"""CircuitPython's rp2pio.StateMachine, which runs a program as the RP2040's datasheet says.

It knows only the instructions that leddrv uses.
"""

_JMP, _SET = 0, 7
_PULL, _MOV_X_OSR, _IN_OSR, _PUSH = 0x80A0, 0xA027, 0x40E0, 0x8000


def state_machine(hal, claim):
    """claim: the class of what holds a pin."""

    class StateMachine(claim):
        running = set()

        def __init__(
            self, program, frequency, *, first_set_pin, initial_set_pin_state, user_interruptible
        ):
            super().__init__(first_set_pin)
            if len(self.running) == 8:
                super().deinit()
                raise RuntimeError("All state machines in use")
            self.running.add(self)
            self._program, self.frequency = program, frequency
            hal.output(self.gpio, initial_set_pin_state)

        def write(self, words):
            """Return when the program waits for another word."""
            words, at, x, osr = list(words), 0, 0, 0
            while self._program[at] != _PULL or words:
                word = self._program[at]
                opcode, delay, operand, data = word >> 13, word >> 8 & 31, word >> 5 & 7, word & 31
                at = (at + 1) % len(self._program)
                if word == _PULL:
                    osr = words.pop(0)
                elif word == _MOV_X_OSR:
                    x = osr
                elif (opcode, operand) == (_JMP, 0):  # always
                    at = data
                elif (opcode, operand) == (_JMP, 2):  # x--
                    at, x = data if x else at, (x - 1) % 2**32
                elif (opcode, operand) == (_SET, 0):  # pins
                    hal.output(self.gpio, data)
                else:
                    assert word in (_IN_OSR, _PUSH), hex(word)
                hal.advance((1 + delay) / self.frequency)

        def deinit(self):
            self.running.discard(self)
            super().deinit()

    return StateMachine
