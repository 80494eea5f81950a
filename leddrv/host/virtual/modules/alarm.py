"""CircuitPython's `alarm`."""

from types import ModuleType
from typing import Any, NoReturn

from leddrv.host.virtual.bench import Bench, DeepSleepRequest
from leddrv.host.virtual.modules.base import BarePin, Simulated, module
from leddrv.host.virtual.stand_ins import Zero


class TimeAlarm(Simulated):
    monotonic_time = 0.0

    def __init__(self, *, monotonic_time: float | None = None, **others: Any) -> None:
        self._refuse(others)
        if monotonic_time is None:
            raise ValueError("Supply one of monotonic_time or epoch_time")
        if monotonic_time < self.bench.now:
            raise ValueError("Time is in the past.")
        self.monotonic_time = monotonic_time


class PinAlarm(Simulated):
    pin: Any = None
    value = edge = False

    def __init__(self, pin: Any, *, value: bool, edge: bool = False, pull: bool = False) -> None:
        if not isinstance(pin, BarePin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        if edge and self.bench.target.port in ("esp32", "nrf"):
            raise ValueError("Cannot wake on pin edge. Only level.")
        self.pin, self.value, self.edge = pin, value, edge


def make(bench: Bench) -> ModuleType | None:
    if bench.target.lacks("alarm"):
        return None

    def arm(alarms: tuple[Any, ...]) -> list[PinAlarm]:
        """Return those that watch a pin. A TouchAlarm is a stand-in, and never goes off."""
        if not all(isinstance(alarm, TimeAlarm | PinAlarm | Zero) for alarm in alarms):
            raise TypeError("Expected a kind of Alarm")
        pins = [alarm for alarm in alarms if isinstance(alarm, PinAlarm)]
        for alarm in pins:
            if alarm.pin.mock_pin in bench.claimed:
                raise ValueError(f"{alarm.pin.mock_pin} in use")
            bench.inputs.pull(alarm.pin.mock_pin, down=alarm.value)
            bench.inputs.level(alarm.pin.mock_pin)  # so that a press on it counts as felt
        return pins

    def exit_and_deep_sleep_until_alarms(*alarms: Any, preserve_dios: Any = ()) -> NoReturn:
        if preserve_dios and bench.target.port not in ("esp32", None):
            raise NotImplementedError("preserve_dios")
        arm(alarms)
        raise DeepSleepRequest(preserved=[dio.mock_pin for dio in preserve_dios])

    def light_sleep_until_alarms(*alarms: Any) -> Any:
        pins = arm(alarms)
        timed = [alarm for alarm in alarms if isinstance(alarm, TimeAlarm)]
        first = min(timed, key=lambda alarm: alarm.monotonic_time, default=None)
        ready = {alarm for alarm in pins if not alarm.edge}  # an edge needs the other level first

        def by_pin() -> PinAlarm | None:
            for alarm in pins:
                if bench.inputs.level(alarm.pin.mock_pin) != alarm.value:
                    ready.add(alarm)
                elif alarm in ready:
                    return alarm
            return None

        if alarms:
            bench.light_sleep(max(0, first.monotonic_time - bench.now) if first else None, by_pin)
        vars(made)["wake_alarm"] = by_pin() or first
        return made.wake_alarm

    made = module(
        bench,
        "alarm",
        light_sleep_until_alarms=light_sleep_until_alarms,
        exit_and_deep_sleep_until_alarms=exit_and_deep_sleep_until_alarms,
        sleep_memory=bytearray(256),  # rp2's size, and blank as after power-on
        pin=module(bench, "alarm.pin", PinAlarm=PinAlarm),
        time=module(bench, "alarm.time", TimeAlarm=TimeAlarm),
        wake_alarm=None,
    )
    return made
