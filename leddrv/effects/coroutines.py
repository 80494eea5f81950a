"""The coroutines. They have a file of their own, as the smallest builds cannot compile `async`."""

from leddrv.hal.pause import CancelledError, pause

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.effects.runner import Effect
    from leddrv.sequencer import Sequencer
    from leddrv.task import Task

_FRAME_S = 0.005


async def fade(start_fade: "Callable[[float, float], Effect]", to: float, seconds: float) -> None:
    await start_fade(to, seconds)


async def play(effect: "Effect", task: "Task", error: "BaseException | None") -> None:
    """error: what was thrown before the first step."""
    sequencer = task.sequencer
    try:
        if error:
            raise error
        while effect.update():
            await pause(sequencer.chip.hal, _FRAME_S)
    except CancelledError:
        sequencer.run(task.wind_up)
        await _finish_start(sequencer, task)
        raise
    finally:
        effect.cancel()


async def watch(
    sequencer: "Sequencer",
    update: "Callable[[], None]",
    last_restart: "Callable[[], Task | None]",
    interval_s: float,
) -> None:
    try:
        while not sequencer.closed:
            update()
            await pause(sequencer.chip.hal, interval_s)
    except CancelledError:
        await _finish_start(sequencer, last_restart())
        raise
    finally:
        restart = last_restart()
        if restart and restart.running:  # cancelled twice, or the callback raised
            sequencer.run(restart.end)


async def _finish_start(sequencer: "Sequencer", task: "Task | None") -> None:
    """A start that is under way must not stay half done."""
    while task and task.running:
        await pause(sequencer.chip.hal, _FRAME_S)
        sequencer.run()
