"""Mock pins on a virtual clock, and a model of each chip, for testing without hardware."""

from leddrv.mock.hal import MockHAL
from leddrv.mock.models import make_model
from leddrv.mock.models.base import Model
from leddrv.mock.models.violation import Violation

__all__ = ["MockHAL", "Model", "Violation", "make_model"]
