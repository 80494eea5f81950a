"""Tools that run on a PC. Nothing here is copied onto a board."""

import sys

from leddrv.host.moved import Importer

# It goes first, or Python would load a second copy of each module in a package that has moved.
sys.meta_path.insert(0, Importer())
