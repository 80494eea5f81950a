"""One input pin as a chip model sees it. All times are in nanoseconds."""

LONG_AGO = -(10**18)
BLINK_NS = 100_000_000  # a slower rhythm is blinking, not dimming


class Signal:
    """An input's level, and what has been measured of its past."""

    def __init__(self, name: str, level: int, wired: bool) -> None:
        self.name = name
        self.wired = wired  # False: the board ties it to its level
        self.level = level
        self.since = LONG_AGO  # the last edge
        self.rose = LONG_AGO  # the last rising edge
        self.rises = 0
        self.fell = LONG_AGO  # the last falling edge
        self.fall_cycles = (0, 0)  # the last two fall-to-fall times
        self.partial = False  # the present level began before anyone was watching
        self.opening = (level, -LONG_AGO)  # that first level, and how much was seen of it
        self.high_ns = 0  # in all highs that have ended
        self.last_high = 0
        self.cycle = 0  # the last rise-to-rise time; 0 if that was too slow to be dimming
        self.alike = 0  # how many cycles in a row were about that long
        self.strays = 0  # how many in a row, alike or not, were outside the chip's range
        self.doubt: tuple[int, int] | None = None  # (time, cycle) of too few strays to judge
        self.steady_cycle = 0  # the rhythm that bare edges have settled into, if any
        self.steady_high = 0
        self.loose: list[tuple[int, int]] = []  # the latest rises outside it: (time, low before)
        # A square wave that is known to repeat, so that its edges need not all be visited:
        self.period = 0
        self.high = 0
        self.next_edge = 0
        self.visits = 0  # edges to visit before whole periods may be skipped
        self.stated_duty: float | None = None  # the duty, where the source has announced it

    def toggle(self, now: int, blur: int) -> int:
        """Take an edge. Return how long the level before it lasted."""
        width = now - self.since
        self.since = now
        if self.partial:
            self.opening = self.level, width
        if self.level:
            self.level = 0
            self.high_ns += width
            self.last_high = width
            self.fall_cycles = self.fall_cycles[1], now - self.fell
            self.fell = now
        else:
            self.level = 1
            cycle = now - self.rose
            self.alike = self.alike + 1 if (abs(cycle - self.cycle) - blur) * 50 < cycle else 1
            self.cycle = cycle if cycle <= BLINK_NS else 0
            self.rose = now
            self.rises += 1
        return width

    def skip(self, until: int) -> bool:
        """Jump over the wave's whole periods before a time. Return whether there were any."""
        periods = (until - self.next_edge) // self.period
        shift = periods * self.period
        self.since += shift
        self.rose += shift
        self.fell += shift
        self.next_edge += shift
        self.rises += periods
        self.high_ns += periods * self.high
        return periods > 0

    def last_cycle(self) -> int:
        """The time that the last three edges span; 0 if that is too slow to be dimming."""
        cycle = self.cycle if self.level else self.fall_cycles[1]
        return cycle if cycle <= BLINK_NS else 0

    def is_even(self, blur: int) -> bool:
        """Whether all rises so far keep one time, and the last two falls keep it too."""
        falls = self.fall_cycles[1]
        if self.rises < 2 or falls > -LONG_AGO // 2:  # there is nothing to compare
            return True
        return self.alike >= self.rises - 1 and abs(falls - self.cycle) <= falls // 10 + 2 * blur

    def fits(self, level: int, width: int, blur: int) -> bool:
        """Whether a level that was seen for so long could be part of a cycle like the last."""
        cycle = self.last_cycle()
        phase = self.last_high if level else cycle - self.last_high
        return cycle > 0 and width <= phase + cycle // 50 + 2 * blur

    def total_high(self, now: int) -> int:
        """A running total of the time spent high; only differences mean anything."""
        return self.high_ns + (now - self.since if self.level else 0)

    def duty(self) -> float:
        """The share of the time that it is high, from 0 to 1."""
        if self.stated_duty is not None:
            return self.stated_duty
        return self.steady_high / self.steady_cycle if self.steady_cycle else self.level
