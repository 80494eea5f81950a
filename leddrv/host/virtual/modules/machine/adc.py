"""machine.ADC, after ports/rp2/machine_adc.c and ports/esp32/machine_adc.c."""

from typing import Any

from leddrv.host.virtual.modules.base import Simulated, check_adc, read_adc, to_u16
from leddrv.host.virtual.modules.machine.pin import find

_RANGES_MV = (950, 1250, 1750, 2450)  # by attenuation, from docs/esp32/quickref.rst
_AT_27_C = round(0.706 / 3.3 * 4096)  # what rp2's temperature sensor reads


class ADC(Simulated):
    """A level of 1 is full scale."""

    CORE_TEMP = 4  # rp2's
    _range_mv = _RANGES_MV[-1]
    _bits = 12

    def __init__(self, id: Any, **options: Any) -> None:
        if self.bench.target.port == "rp2":
            if options:
                raise TypeError("function doesn't take keyword arguments")
            if id == self.CORE_TEMP:
                return
            if id in range(4):  # a channel
                id += 26
        self.mock_pin = find(self.bench, id)
        check_adc(self.bench, self.mock_pin)
        self._refuse(options)

    def read_u16(self) -> int:
        return to_u16(self._convert(), self._bits)

    def _convert(self) -> int:
        if self.mock_pin is None:
            return _AT_27_C
        return read_adc(self.bench, self.mock_pin, self._bits, _RANGES_MV[-1] / self._range_mv)


class ESP32ADC(ADC):
    """Full scale is at 11 dB, so less attenuation clips sooner."""

    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)

    def __init__(self, id: Any, **options: Any) -> None:
        super().__init__(id)
        self.init(**options)

    def init(self, *, atten: int | None = None, **others: Any) -> None:
        self._refuse(others)
        if atten is not None:
            self.atten(atten)

    def read(self) -> int:
        return self._convert()

    def read_uv(self) -> int:
        return self._convert() * self._range_mv * 1000 >> self._bits

    def atten(self, atten: int) -> None:
        if atten not in range(4):
            raise ValueError("invalid attenuation")
        self._range_mv = _RANGES_MV[atten]

    def width(self, bits: int) -> None:
        if bits not in range(9, 13):
            raise ValueError("invalid bit-width")
        self._bits = bits
