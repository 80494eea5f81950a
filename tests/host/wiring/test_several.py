"""A wiring file with tuples of pins."""

import pytest

from leddrv.host.cli import main


@pytest.fixture
def tables(own, capsys):
    """Runs `leddrv wiring`. Gives each chip's title with its rows by pin, and all the output."""

    def run(part, board="pico2", **options):
        assert main(["wiring", str(own(part, **options)), "--board", board]) == 0
        out = capsys.readouterr().out
        blocks = out.split("\n\n")
        return {
            title.split()[0]: {row.split()[0]: row for row in rows.splitlines()}
            for title, rows in zip(blocks, blocks[1:])
            if rows.startswith("Pin ")
        }, out

    return run


def test_each_chip_has_a_table_and_a_shared_wire_has_one_pull(tables):
    chips, out = tables("BD81A44", en=11, pwm=(12, 2, 4), fail1=14, fail2=[15, 16, 17])
    assert list(chips) == ["BD81A44#1", "BD81A44#2", "BD81A44#3"]
    for rows, pwm in zip(chips.values(), ["GPIO12 (pin 16)", "GPIO2 (pin 4)", "GPIO4 (pin 6)"]):
        assert rows["PWM"].endswith(pwm) and rows["FAIL2"].endswith("100 kOhm to 3.3 V")
    first, *others = chips.values()
    assert first["EN"].endswith("4.7 kOhm to GND") and first["FAIL1"].endswith("to 3.3 V")
    for rows in others:
        assert rows["EN"].endswith("GPIO11 (pin 15); shared with BD81A44#1")
        assert rows["FAIL1"].endswith("GPIO14 (pin 19); shared with BD81A44#1")
    assert out.count("Build a power stage for each chip") == out.count("Power the chip") == 1


@pytest.mark.parametrize("dac, names", [(1, ["DAC", "DAC"]), ((1, 2), ["DAC 1", "DAC 2"])])
def test_hybrid_with_the_dimming_pin_tied_and_one_dac_or_several(tables, dac, names):
    chips, _ = tables("BD6581GU", rstb=(2, 3), dac=dac, dac_reference_v=3.3, hybrid=True, max_ma=9)
    for rows, name in zip(chips.values(), names, strict=True):
        assert f"24 kOhm to {name};" in rows["ISETH"] and rows["PWMDRV"].endswith("VREG")


def test_two_chips_on_one_channel_of_a_pi_get_a_note(tables):
    _, out = tables("BD81A44", "raspberry_pi_4", en=17, pwm=(12, 18))
    assert out.count("GPIO12 and GPIO18 share a PWM channel") == 1


@pytest.mark.parametrize(
    "options, words",
    [
        ({"pwm": (12, 99)}, "has no pin 99"),
        ({"pwm": (12, 23)}, "uses pin 23 itself"),
        ({"pwm": (2, 18)}, "shares its PWM channel"),
        ({"pwm": (12, 11)}, "twice"),
        ({"pwm": (12, 2), "trim": (1, 2)}, "trim"),
    ],
)
def test_every_pin_of_a_tuple_is_checked(own, capsys, options, words):
    assert main(["wiring", str(own("BD81A44", en=11, **options)), "--board", "pico"]) == 2
    assert words in capsys.readouterr().err


def test_a_limit_that_every_chip_breaks_is_told_once(own, capsys):
    assert main(["wiring", str(own("BD81A44", en=11, pwm=(12, 2), riset=41_000))]) == 1
    assert capsys.readouterr().out.count("limit 120 mA") == 1
