"""BD81A44's design equations, in SI units. `current` is per string, and `leds` are in series.

Where the datasheet is unclear, these functions and `leddrv design` read it so:

- The overcurrent threshold is at least 0.18 V in the table, and 0.17 V in the design steps. We
  take 0.17 V.
- Diodes and FETs are rated above "IOCP", which it defines by the lowest threshold. We take the
  highest, 0.22 V.
- The ranges disagree at their ends: 41 kOhm on ISET gives 122 mA, and 3.6 and 41 kOhm on RT give
  2,250 and 198 kHz. Every command flags these, and the constructor accepts them.
- 120 mA is the absolute maximum, and the current varies by 5 %. We hold the typical current to the
  limit, and give a note within the tolerance of it.
- 3.9 kOhm gives 2,000 kHz in the table, and 2,077 kHz by the equation. We take the equation.
- The inductor window has no units. We take uH and MHz, which fit its own circuit.
- The bound on the inductor at 5 V or less has no units. We take SI.
- The coil current is taken at the lowest supply, but a buck's peak rises with the supply. The
  command takes the worse of --vcc and --vcc-max.
- The ripple has a factor of 20, far above what one switching cycle makes. We keep it, as an upper
  estimate.
- The discharge current is only a graph: see `discharge_time`.
- t1's first term turns negative for a supply above the string's voltage. We take 0 for it.
- "Vf variation" may be one side of the tolerance or both. One side breaks the limit, and both give
  a note.
- The dissipation counts the Vf variation once a string, not once an LED. We keep that, and the
  command shows the other figure beside it.
"""

from leddrv.host.design.bd81a44.equations import *  # noqa: F403
from leddrv.host.design.bd81a44.equations import __all__ as __all__  # for pydoc
