"""Real Blinka as a Jetson, and on USB adapters that have neither pull-ups nor PWM."""

import pytest

from tests.hal.blinka.others import run_on

ADAPTERS = pytest.mark.parametrize(
    "board, first, second", [("MICROCHIP_MCP2221", "G0", "G1"), ("FTDI_FT232H", "C0", "C1")]
)


def test_a_pwm_in_whole_percent_is_lit_and_legal_at_every_brightness(either_blinka):
    result = run_on(
        "JETSON_NANO",
        """
        import board
        for part, enable, dim in [(BD81A44, "en", "pwm"), (BD6581GU, "rstb", "pwmdrv")]:
            pins = {enable: board.D22, dim: board.D12}
            if part is BD6581GU:
                pins = {enable: board.D23, dim: board.D13}
            chip = hal.attach(part.__name__, **{name: pin.id for name, pin in pins.items()})
            with part(**pins) as light:
                for brightness in (0.02, 1e-6, 0.33, 0.99, 1):
                    light.brightness = brightness
                    hal.advance(0.2)
                    assert 0 < chip.current_ma == approx(light.current_ma, rel=1e-4), brightness
            print(chip.state, chip.violations)
        """,
        either_blinka,
    )
    assert result.stdout.startswith("off []\n" * 2) and result.stderr == ""


@ADAPTERS
def test_a_flag_is_read_on_an_outside_pull_up(either_blinka, board, first, second):
    result = run_on(
        board,
        f"""
        import board
        chip = hal.attach("bd81a44", en=board.{first}.id, fail1=board.{second}.id)
        light = BD81A44(en={first!r}, fail1={second!r}, brightness=1)
        print(light.faults)
        chip.inject("overcurrent")
        hal.advance(0.01)
        print(light.faults)
        """,
        either_blinka,
    )
    assert result.stdout == "()\n('FAIL1',)\n"


@ADAPTERS
def test_no_pwm_is_said_before_any_pin_moves(either_blinka, board, first, second):
    result = run_on(
        board,
        f"""
        with raises(RuntimeError, match="Blinka has no PWM on this board"):
            BD6581GU(rstb={first!r}, pwmdrv={second!r})
        print(hal.now)
        """,
        either_blinka,
    )
    assert result.stdout == "0.0\n"
