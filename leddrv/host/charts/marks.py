"""What was done to a circuit from outside, for a chart to show beside the pins."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Mark:
    """A fault by its name, or a press by its pin. end_ns: None if it lasts for good."""

    kind: Literal["fault", "press"]
    name: str
    start_ns: int
    end_ns: int | None

    @property
    def beginning(self) -> str:
        """Its start, in words."""
        return f"fault {self.name} begins" if self.kind == "fault" else f"{self.name} is pressed"
