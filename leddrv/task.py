"""How an effect or the fault monitor takes control of a light. This is not an asyncio task."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.sequencer import Sequencer


class Task:
    """Something that moves a light without blocking, by coming back to it again and again.

    It takes the light with `sequencer.run(task.begin)`. While it has the light, the sequencer
    returns early from any long wait, and the next `sequencer.run()` carries on. A command from
    anyone else takes the light away again.

    The methods here are commands: they are called with the lock held.
    """

    def __init__(self, sequencer: "Sequencer") -> None:
        self.sequencer = sequencer
        self.request = sequencer.request
        self.running = True  # until it has let go of the light
        self.over = False  # it asks for no more levels, and lets go once the chip has caught up

    def begin(self) -> None:
        """Take the light."""
        self.request.end_task()
        self.request.task = self

    def stop(self) -> None:
        """Ask for the level that is to stay once this task has gone."""

    def counts_as_on(self) -> bool:
        """Whether toggle() should take the light to be on."""
        return self.request.is_on

    def wind_up(self) -> None:
        """Stop, but keep the light until the chip has caught up, so that nobody has to wait."""
        if self.request.task is self:
            self.stop()
            self.over = True

    def end(self) -> None:
        """Stop, and let go of the light."""
        if self.request.task is self:
            self.request.end_task()

    def leave(self) -> None:
        """Called when this task loses the light, because it has ended or is replaced."""
        if not self.over:
            self.stop()
        self.running = False
