"""An effect that a timer or a thread updates."""

from leddrv.background import background_of
from leddrv.effects.runner import Effect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.effects.shape import Shape
    from leddrv.sequencer import Sequencer


class InBackground(Effect):
    def __init__(self, sequencer: "Sequencer", shape: "Shape") -> None:
        self._ticking = True
        # This comes first, so that a runtime with no timer or thread raises before any pin moves.
        self._background = background_of(sequencer)
        super().__init__(sequencer, shape)

    def _begin(self, wait: bool) -> None:
        super()._begin(wait)
        self._background.add(super().update, self._has_work)

    def _has_work(self) -> "bool | None":
        return True if self._ticking and self._player.running else None

    def update(self) -> bool:
        if not self._ticking:
            return super().update()
        self._background.ticker.adjust()  # in case a tick was lost
        return self._player.running

    def wait(self) -> None:
        self._ticking = False  # a timer's callback could not run while another one waits
        super().wait()
