"""Analog dimming: a DAC sets the current that the PWM switches. Loaded only when there is one."""

from leddrv.checks import flag, number
from leddrv.hal import const
from leddrv.hal.dac import dac_bits, dac_writer
from leddrv.limit import refit
from leddrv.pwm_output import PWMOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.chip import Chip
    from leddrv.hal.pins import Pins
    from leddrv.sequencer import Sequencer

# With `hybrid`, PWM begins below this current. It is BD9206EFV's least. On BD6581GU it is our
# choice, because the spread of ISET's voltage makes a smaller current very uncertain.
_HAND_OVER_MA = const(6)


def with_dac(
    pwm: PWMOutput, dac: object, reference_v: "float | None", hybrid: bool, *law: float
) -> "Analog":
    """The output that a PWM and a DAC make together.

    law: the chip's zero_v, v_per_ma, low_ma and high_ma, as CurrentDAC explains them.
    """
    if flag("hybrid", hybrid) and dac is None:
        raise ValueError("hybrid=True needs a dac")
    current_dac = CurrentDAC(dac, reference_v, pwm.full_ma, *law)
    return Hybrid(pwm, current_dac) if hybrid else Analog(pwm, current_dac)


class CurrentDAC:
    """A DAC on a chip whose current is `(volts - zero_v) / v_per_ma`, from low_ma to high_ma."""

    def __init__(
        self,
        dac: object,
        reference_v: "float | None",
        full_ma: float,
        zero_v: float,
        v_per_ma: float,
        low_ma: float,
        high_ma: float,
    ) -> None:
        self._write = dac_writer(dac)
        # No default: a guess of 3.3 V would drive half as much again from a 5 V DAC.
        reference_v = number("dac_reference_v", reference_v, 1, 6)
        self._per_v = 65535 / reference_v
        self._zero_v = zero_v
        self._v_per_ma = v_per_ma
        self._step = 65536 >> dac_bits(dac)  # a DAC rounds a value down to a multiple of this
        self._least = 0
        if v_per_ma > 0:
            high_ma = min(high_ma, (reference_v - zero_v) / v_per_ma)
            # Rounding down must not take it under the chip's least voltage.
            self._least = (self._value(low_ma) // self._step + 1) * self._step
        self.range_ma = low_ma, high_ma
        if not low_ma <= full_ma <= high_ma:
            raise ValueError(
                "vset or riseth asks for %.3g mA, but this dac gives %.3g to %.3g mA"
                % (full_ma, low_ma, high_ma)
            )

    def _value(self, ma: float) -> int:
        return min(65535, max(self._least, int((self._zero_v + self._v_per_ma * ma) * self._per_v)))

    def write(self, ma: float) -> None:
        self._write(self._value(ma))

    def greatest_ma(self, ma: float) -> float:
        """The most that the chip can give after write(ma), once the DAC has rounded it."""
        volts = self._value(ma) // self._step * self._step / (self._per_v * 65536 / 65535)
        return max(ma, (volts - self._zero_v) / self._v_per_ma)


class Analog(PWMOutput):
    """The DAC stays at the full-scale current, and the PWM dims."""

    def __init__(self, pwm: PWMOutput, dac: CurrentDAC) -> None:
        self.full_ma = pwm.full_ma
        self._pwm = pwm
        self._dac = dac
        self._scale_ma = pwm.full_ma  # the full_ma in force; a new one may be waiting in the queue

    def open(self, pins: "Pins", name: str) -> None:
        self._pwm.open(pins, name)
        self.line, self.write = self._pwm.line, self._pwm.write

    def retune(self) -> None:
        self._pwm.retune()

    def fit(self, on_us: float, off_us: float) -> None:
        self._pwm.fit(on_us, off_us)
        self.period_ms = self._pwm.period_ms
        self.gap_lightness = self._pwm.gap_lightness
        self._fit_counts()

    def _fit_counts(self) -> None:
        self._spread(self._pwm.low, self._pwm.high, self._pwm.top)

    def _split(self, count: int) -> "tuple[int, float]":
        """The duty and the DAC's current that make up a count."""
        return count, self._scale_ma

    def legal(self, count: int) -> int:
        return self._pwm.legal(count)

    def greatest_share(self, count: int) -> float:
        duty, ma = self._split(count)
        share = getattr(self._pwm, "greatest_share", self._pwm.share)
        return share(duty) * self._dac.greatest_ma(ma) / self._scale_ma

    def prepare(self, count: int) -> None:
        self._dac.write(self._scale_ma)  # it may hold anything, from power-on or after an error

    def set_full_scale(self, sequencer: "Sequencer", ma: float) -> None:
        # This is set at once, and not in the queue, because a later current_ma is a share of it.
        self.full_ma = number("full_scale_ma", ma, *self._dac.range_ma)
        sequencer.run(self._change_scale, sequencer)

    def _change_scale(self, sequencer: "Sequencer") -> None:
        request = sequencer.request
        request.end_task()  # which leaves the light off, if it was off before a blink
        before = self._scale_ma
        try:
            self._rescale(sequencer)
            self._write_scale(sequencer.chip, request.count if request.is_on else 0)
        except BaseException:
            self.full_ma = before
            self._rescale(sequencer)
            raise

    def _rescale(self, sequencer: "Sequencer") -> None:
        self._scale_ma = self.full_ma
        self._fit_counts()
        refit(sequencer)

    def _write_scale(self, chip: "Chip", count: int) -> None:
        if chip.given_count > self.max_count:  # the duty must fall before the current rises
            chip.give(self.max_count)
            chip.hal.sleep_us(self.period_ms * 1000)
        self._dac.write(self._scale_ma)


class Hybrid(Analog):
    """The DAC dims as far as it can, with the pin steady. Only below that does the PWM begin.

    A count is the share of the full-scale current, in 16 bits.
    """

    def open(self, pins: "Pins", name: str) -> None:
        super().open(pins, name)
        self.write = self._write_both
        self._hal = pins.hal
        self._duty, self._ma = 0, 0.0  # what was last written

    def _fit_counts(self) -> None:
        pwm = self._pwm
        self._least_ma = min(_HAND_OVER_MA, self._scale_ma)
        least_share = self._least_ma / self._scale_ma
        self._hand_over = int(pwm.top * least_share)
        self._spread(max(1, int(pwm.low * least_share)), pwm.top, pwm.top)

    def _split(self, count: int) -> "tuple[int, float]":
        pwm = self._pwm
        if not count:
            return 0, self._least_ma
        if count >= self._hand_over:
            duty = pwm.top
        else:
            duty = max(pwm.low, round(count * self._scale_ma / self._least_ma))
            if duty <= pwm.high:
                return duty, self._least_ma
            # The chip allows no duty between high and top, so the DAC bridges that gap.
            duty = pwm.high
        return duty, min(max(self._least_ma, count / duty * self._scale_ma), self._scale_ma)

    def legal(self, count: int) -> int:
        return min(max(count, self.low), self.top)

    def duty(self, count: int) -> float:
        return self._pwm.duty(self._split(count)[0])

    def share(self, count: int) -> float:
        duty, ma = self._split(count)
        return self._pwm.duty(duty) * ma / self._scale_ma

    def prepare(self, count: int) -> None:
        self._ma = self._split(count)[1]
        self._dac.write(self._ma)

    def _write_both(self, count: int) -> None:
        """Whichever of the two falls is written first, so that the light never overshoots."""
        duty, ma = self._split(count)
        if count and ma < self._ma:
            self._dac.write(ma)
        if duty != self._duty or not count:
            self._pwm.write(duty)
        if count and ma > self._ma:
            if duty < self._duty:
                self._hal.sleep_us(self.period_ms * 1000)  # a new duty waits for the period's end
            self._dac.write(ma)
        self._duty = duty
        if count:
            self._ma = ma

    def _write_scale(self, chip: "Chip", count: int) -> None:
        if chip.given_count:
            count = min(count, self.max_count)
            self.write(count)  # even if it is unchanged, since it now stands for another current
            chip.give(count)
