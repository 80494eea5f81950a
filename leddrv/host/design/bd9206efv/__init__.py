"""BD9206EFV's design equations, in SI units and degrees Celsius.

Where the datasheet is unclear, these functions and `leddrv design` read it so:

- 3.0 V on VSET is allowed, yet 30 mA is the absolute maximum and the current varies by 4 %. We
  hold the typical current to the limit, and give a note within the tolerance of it.
- The dissipation equation is unclear on the sign of the Vf tolerance. We take the lowest Vf for
  heat, and the highest for headroom. With a divider on VREG, both are taken at VREG's 5.3 V.
- An LED pin stands 28 V, and a dark string drops little. We hold the LEDs' supply to 28 V.
"""

from leddrv.host.design.bd9206efv.equations import *  # noqa: F403
from leddrv.host.design.bd9206efv.equations import __all__ as __all__  # for pydoc
