"""Analog dimming: a DAC sets the full-scale current. Loaded only when there is one."""

from leddrv.checks import number
from leddrv.hal.dac import dac_writer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.sequencer import Sequencer


class Analog:
    """A DAC on a chip whose current is `(volts - zero_v) / v_per_ma`, from low_ma to high_ma."""

    def __init__(
        self,
        dac: "Any",
        reference_v: "float | None",
        ma: float,
        zero_v: float,
        v_per_ma: float,
        low_ma: float,
        high_ma: float,
    ) -> None:
        self._write = dac_writer(dac)
        # No default: a guess of 3.3 V would drive half as much again from a 5 V DAC.
        reference_v = number("dac_reference_v", reference_v, 1, 6)
        self._ma = ma  # the last that was written
        self._per_v = 65535 / reference_v
        self._zero_v = zero_v
        self._v_per_ma = v_per_ma
        self._least = 0
        if v_per_ma > 0:
            high_ma = min(high_ma, (reference_v - zero_v) / v_per_ma)
            # A DAC drops the bits that it lacks. Keep even an 8-bit one above the least voltage.
            self._least = (int((zero_v + v_per_ma * low_ma) / reference_v * 256) + 1) * 256
        self._range_ma = low_ma, high_ma
        if not low_ma <= ma <= high_ma:
            raise ValueError(
                "vset or riseth asks for %.3g mA, but this dac gives %.3g to %.3g mA"
                % (ma, low_ma, high_ma)
            )

    def set_full_scale(self, sequencer: "Sequencer", ma: float) -> None:
        """Check a current, and have the DAC set for it in its turn among the light's commands."""
        sequencer.set_full_ma(number("full_scale_ma", ma, *self._range_ma))
        sequencer.run(self._command, sequencer)

    def _command(self, sequencer: "Sequencer") -> None:
        sequencer.end_task()
        try:
            self.write(sequencer.full_ma)
        except BaseException:
            sequencer.set_full_ma(self._ma)
            raise

    def write(self, ma: float) -> None:
        value = int((self._zero_v + self._v_per_ma * ma) * self._per_v)
        self._write(min(65535, max(self._least, value)))
        self._ma = ma
