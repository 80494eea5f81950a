"""attach() with tuples of pins, and with the drivers' options that describe no part."""

import pytest

from leddrv.mock import MockHAL, Model


@pytest.mark.parametrize("kind", [tuple, list])
def test_each_chip_has_its_own_pin_of_a_tuple_and_shares_a_single_pin(kind):
    hal = MockHAL()
    chips = hal.attach("bd9206efv", stby=1, en=kind((2, 3, 4)), vset=1.5, trim=(1, 0.9, 0.8))
    stby = hal.output(1, 1)
    hal.advance(0.002)
    for pin, level in (2, 1), (3, 0), (4, 1):
        hal.output(pin, level)
    assert isinstance(chips, tuple)
    assert [chip.current_ma for chip in chips] == [15, 0, 15]
    stby.write(0)
    assert [chip.state for chip in chips] == ["off"] * 3


def test_a_tuple_of_one_pin_gives_a_tuple_and_no_tuple_gives_a_model():
    assert len(MockHAL().attach("bd81a44", en=(1,))) == 1
    assert isinstance(MockHAL().attach("bd81a44", en=1, invert=("en",), max_ma=5), Model)


def test_any_chip_takes_a_shared_flag_low():
    hal = MockHAL()
    chips = hal.attach("bd81a44", en=1, fail1="F", fail2=("A", "B"))
    hal.output(1, 1)
    hal.advance(0.1)
    assert [hal.level(pin) for pin in "FAB"] == [1, 1, 1]
    chips[1].inject("led_open")
    assert [hal.level(pin) for pin in "FAB"] == [0, 1, 0]


def test_a_dac_is_shared_or_there_is_one_for_each_chip():
    hal = MockHAL()
    dacs = hal.dac(4), hal.dac(2)  # each starts at half scale
    apart = hal.attach("bd9206efv", stby=1, dac=dacs, hybrid=True)
    shared = hal.attach("bd9206efv", stby=(1, 1), dac=dacs[1], hybrid=True)
    hal.output(1, 1)
    assert [chip.current_ma for chip in apart + shared] == [20, 10, 10, 10]


@pytest.mark.parametrize(
    ("wiring", "message"),
    [({"en": (1, 2), "pwm": (3, 4, 5)}, "en has 2, pwm has 3"), ({"en": ()}, "en has 0")],
)
def test_tuples_must_agree_on_the_number_of_chips(wiring, message):
    with pytest.raises(ValueError, match=message):
        MockHAL().attach("bd81a44", **wiring)
