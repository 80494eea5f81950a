"""BD6581GU's design equations, in SI units and degrees Celsius.

Where the datasheet is unclear, these functions and `leddrv design` read it so:

- The first peak-current example says 6.5 V, but its results are for 6.0 V. We take 6.0 V.
- For a discontinuous current, the rule says that the peak is Ipeak. We take VIN / L * Ton, as the
  second example does.
- The lowest inductance is both 3.3 and 2.2 uH. We ask for over 3.3 uH.
- RSTB needs 2.25 V in the table, and 2.1 V in the resistor rule. The limit is 2.1 V, and the
  suggested parts leave 2.25 V.
- RSTB draws 0.12 mA with six strings in the table, and 124 uA in the example. We take 124 uA.
- There are example parts, but no rule for ratings. We take BD81A44's rules, at 130 mV and at the
  highest overvoltage limit, 46.4 V. The example's 45 V FET is under that.
- Too high a current limit can break the chip, but there is no number. We take 6.5 A, the rating
  of the strongest transistor that it lists.
- There is no equation for dissipation. We take VBAT * (5.1 mA + the gate drive at 1.2 MHz), and
  add the LED pins: one string at 0.6 V, and the others higher by the whole Vf spread. What
  --vin-max has over a string, less 0.4 V for the diode, falls on its LED pin too.
"""

from leddrv.host.design.bd6581gu.equations import *  # noqa: F403
from leddrv.host.design.bd6581gu.equations import __all__ as __all__  # for pydoc
