"""BD1601MUV's step table, in SI units.

Where the datasheet is unclear, these functions and `leddrv design` read it so:

- There is no equation for dissipation, and no voltage at which the pump changes gain. We take the
  power in, less that of the LEDs, at the least gain that leaves 0.25 V. A real pump changes up
  sooner. The command gives the worst over the supply's range, which is often just after a change.
- The step table has a second "C14". We take it for C17.
"""

from leddrv.host.design.bd1601muv.equations import *  # noqa: F403
from leddrv.host.design.bd1601muv.equations import __all__ as __all__  # for pydoc
