"""`machine.Timer`, after extmod's, esp8266's, nrf's and esp32's source from 1.22.0 to 1.28.0."""

ESP32_PER_GROUP = {"ESP32": 2, "ESP32S3": 2, "ESP32C3": 1, "ESP32C6": 1, "ESP32C2": 1}


def _esp32_timer(port, number):
    """The (group, index) that a number stands for."""
    per_group = ESP32_PER_GROUP[port.chip]
    if port.version >= (1, 25):
        if not 0 <= number < (1 if port.chip == "ESP32C2" else 2 * per_group):
            raise ValueError("invalid Timer number")
        return divmod(number, per_group)
    if port.chip == "ESP32C3" and port.version >= (1, 24):
        return number & 1, 0
    assert number & 1 < per_group, "the port drives a timer that this chip lacks"
    return number >> 1 & 1, number & 1


def timer_class(port, hal):
    class Timer:
        running = []

        def __init__(self, number):
            assert not port.chip.startswith("NRF"), "its callback would run in the interrupt"
            self.hardware = _esp32_timer(port, number) if port.platform == "esp32" else None
            if port.platform not in ("esp32", "esp8266") and number != -1:
                raise ValueError("Timer doesn't exist")

        def init(self, *, period, callback):
            self.deinit()
            self.running.append(self)
            self.fire = lambda: callback(self)
            self._run = run = object()

            def tick():
                if self._run is run:
                    self.fire()
                    hal.at(hal.now + period / 1000, tick)

            hal.at(hal.now + period / 1000, tick)

        def deinit(self):
            self._run = None
            if self in self.running:
                self.running.remove(self)

    return Timer
