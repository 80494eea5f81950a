"""MicroPython's `time`, and the interrupt mask that it depends on, after each port's 1.28.0."""

SYSTICK_PORTS = ("pyboard", "renesas-ra")
MASKING_US = 2  # from disable_irq() to the next call


class Clock:
    def __init__(self, port, hal):
        self._port, self._hal = port, hal
        self._is_nrf = port.chip.startswith("NRF")
        self._masked = False
        self._masked_at_ms = self._read_at_ms = 0

    def _true_us(self):
        return round(self._hal.now * 1e9) // 1000

    def disable_irq(self):
        assert not (self._masked and self._port.platform == "rp2"), "1.22 can deadlock here"
        before, self._masked = self._masked, True
        if not before:
            self._masked_at_ms = self._read_at_ms = self._true_us() // 1000
        self._hal.advance(MASKING_US / 1e6)
        return int(before)

    def enable_irq(self, state):
        self._masked = bool(state)

    def ticks_ms(self):
        return int(self._hal.now * 1e3) % 2**30

    def ticks_us(self):
        us = self._true_us()
        if self._is_nrf:  # it counts a 32,768 Hz clock
            us = int(self._hal.now * 32768) * 10**6 // 32768
        elif self._port.platform == "samd":  # mphalport.c ends in __enable_irq()
            self._masked = False
        elif self._port.platform in SYSTICK_PORTS and self._masked:
            # systick.c: a flag stands in for the waiting interrupt, and reading it clears it.
            flag = us // 1000 > self._read_at_ms
            self._read_at_ms = us // 1000
            us = (self._masked_at_ms + flag) * 1000 + us % 1000
        return us % 2**30

    def sleep_ms(self, ms):
        assert not self._masked
        self._hal.advance(max(0, ms / 1000 - self._hal.now % 0.001))  # ends on a tick

    def sleep_us(self, us):
        assert not self._masked
        if self._is_nrf:  # it polls ticks_us(), and the first tick may be nearly over
            end = int(self._hal.now * 32768) + -(-us * 32768 // 10**6)
            self._hal.advance(max(0, end / 32768 + 1e-9 - self._hal.now))
        else:
            self._hal.sleep_us(us if us >= 5 else 0)
