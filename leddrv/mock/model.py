"""Another place to import Model and Violation from. They live in leddrv.mock.models."""

from leddrv.mock.models.base import Model
from leddrv.mock.models.violation import Violation

__all__ = ["Model", "Violation"]
