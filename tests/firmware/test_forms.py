"""What differs between the built form, which the other tests run on, and the source form."""

from contextlib import closing

import pytest
from pytest import approx

from leddrv.host.deploy import library
from tests.emulator import SOURCES, Pico, deployed
from tests.firmware.test_install import an_image
from tests.firmware.test_timers import PINS
from tests.rig import FULL_MA


@pytest.fixture(scope="module", params=SOURCES)
def from_source(request):
    with closing(Pico(an_image(request.param), deployed(request.param, "source"))) as pico:
        yield pico


def assert_fades_up(pico, part, module):
    chip = pico.attach(part, **PINS[part])
    (mark,) = pico.run(f"""
        import {module}
        with leddrv.{part}(**{PINS[part]}) as light:
            light.fade(1, 0.02)
            sleep_ms(16)
            mark()
        sleep_ms(2)
    """)
    assert (mark.current_ma, chip.state, chip.violations) == (approx(FULL_MA[part]), "off", [])


@pytest.mark.xdist_group("source form")
@pytest.mark.parametrize("part", PINS)
def test_a_chip_fades_up_on_the_source_form(from_source, part):
    from_source.unwire()
    assert_fades_up(from_source, part, "leddrv")


@pytest.mark.parametrize("runtime", SOURCES)
def test_only_what_is_used_is_loaded_and_every_public_name_is_there(runtime):
    names = {
        "backlight": "Backlight",
        "errors": "TimingError",
        "fade": "Fade",
        "mcp4725": "MCP4725",
        "monitor": "FaultMonitor",
        "effects.signals": "Blink",
        "effects.follow": "Follow",
        "hal": "TICKS_MASK",
    } | {part.lower(): part for part in PINS}
    with closing(Pico(an_image(runtime))) as pico:
        bare, lit, fade = pico.run(f"""
            import leddrv, sys
            def loaded():
                return sorted(name[7:] for name in sys.modules if name.startswith("leddrv."))
            mark(loaded())
            light = leddrv.BD1601MUV(en=2, engine="bitbang", brightness=0.5)
            mark(loaded())
            for module, name in {names}.items():
                exec("from leddrv.%s import %s" % (module, name))
            mark(isinstance(light, Backlight) and isinstance(light.start_fade(1, 1), Fade))
        """)
        core = ["backlight", "sequencer"] if runtime == "circuitpython" else []
        assert lit.value == sorted(["_bitbang", "bd1601muv", *core])
        assert (bare.value, fade.value) == ([], True)
        error = r"(?s)in brightness\s.*in number\s.*brightness must be a number from 0 to 1, not 2"
        with pytest.raises(AssertionError, match=error):
            pico.run("light.brightness = 2")


@pytest.mark.parametrize("part", ["BD1601MUV", "BD81A44"])
def test_a_chip_fades_up_on_the_compact_form(part):
    files = library.compact([part.lower()], 6, None).having(["follow"])
    files = {f"lib/leddrv/{name}": content for name, content in files.items()}
    with closing(Pico(an_image("micropython"), files)) as pico:
        assert_fades_up(pico, part, "leddrv.effects.follow")
