"""What MicroPython's nRF port cannot do is refused, before a pin moves."""

import pytest

from tests.firmware.pins import connect


def test_an_inverted_pwm_pin_is_refused(nrf):
    _, pins = connect(nrf, "BD9206EFV")
    with pytest.raises(AssertionError, match="ValueError.*goes low at each change"):
        nrf.run(f"import leddrv; leddrv.BD9206EFV(invert=('en',), **{pins})")
    assert nrf.edges == []


def test_background_work_is_refused(nrf):
    _, pins = connect(nrf, "BD1601MUV")
    with pytest.raises(AssertionError, match=r"RuntimeError.*update\(\) or asyncio"):
        nrf.run(f"import leddrv; leddrv.BD1601MUV(**{pins}).start_fade(1, 1, background=True)")
    assert nrf.edges == []
