import json
import os
import random

import pytest

from leddrv.host.serve.state import Level, StateFile
from tests.dimmer.bench import FORMS, Bench
from tests.rig import peak_ma

# Version 1, by the manual: on, at 0.25. Its last three bytes are OpenPGP's CRC-24 of the rest.
VERSION_1 = bytes.fromhex("4c44 01 01 03d090 f2feb4")


class Flash(bytearray):
    """Counts its writes. With `cut`, the power fails after that many bytes of the next."""

    writes, cut = 0, None

    def __setitem__(self, where, data):
        self.writes += 1
        end = where.start + len(data[: self.cut])
        super().__setitem__(slice(where.start, end), data[: self.cut])


@pytest.fixture(params=["file", "bytes"])
def store(request, tmp_path):
    return str(tmp_path / "level.json") if request.param == "file" else Flash(32)


def restored(store, **options):
    dimmer = Bench(store=store, level=0.5, **options).dimmer
    return dimmer.level, dimmer.is_on


def saved(store, level, **options):
    dimmer = Bench(store=store, **options).dimmer
    dimmer.level = level
    dimmer.save()


def test_switched_off_it_starts_dark_and_on_gives_the_level(store):
    dimmer = Bench(store=store, level=0.1).dimmer
    dimmer.off()
    dimmer.save()
    bench = Bench(store=store, level=0.5)
    bench.run(1)
    assert peak_ma(bench.chip) == 0
    bench.dimmer.on()
    assert bench.run(1) == 0.1


def test_asleep_it_saves_the_users_level_even_after_deinit(store):
    bench = Bench(store=store, level=0.8, dim_after_s=1, off_after_s=2)
    bench.run(3)
    bench.light.deinit()
    bench.dimmer.save()
    assert restored(store) == (0.8, True)


@pytest.mark.parametrize("form", FORMS)
def test_a_change_is_stored_once_it_has_been_still_for_2_s(form):
    flash = Flash(10)
    bench = Bench(form=form, store=flash, dim_after_s=1)
    bench.run(3)
    for level in (0.2, 0.3, 0.4):
        bench.dimmer.level = level
        bench.run(1.9)
    assert flash.writes == 0
    bench.run(0.2)
    assert restored(flash) == (0.4, True)
    bench.dimmer.toggle()
    bench.dimmer.toggle()
    bench.run(3)
    bench.dimmer.save()
    assert flash.writes == 1


def test_a_light_that_something_else_switched_off_still_starts_on(store):
    bench = Bench(store=store)
    bench.dimmer.level = 0.8
    bench.run(1)
    bench.light.off()
    bench.run(3)
    assert restored(store) == (0.8, True)


def test_version_1_of_the_bytes_is_read_and_written():
    assert restored(bytearray(b"abc" + VERSION_1), store_at=3) == (0.25, True)
    flash = Flash(b"x" * 16)
    saved(flash, 0.25, store_at=3)
    assert flash == b"xxx" + VERSION_1 + b"xxx"


@pytest.mark.parametrize("cut", range(10))
def test_a_cut_in_power_gives_the_old_level_or_the_default(cut):
    for new in range(1, 100):
        flash = Flash(VERSION_1)
        flash.cut = cut
        saved(flash, new / 101)
        assert restored(flash) in [(0.25, True), (0.5, True), (round(new / 101, 6), True)]


def test_erased_damaged_and_other_bytes_give_the_default():
    flipped = [bytearray(VERSION_1) for _ in range(80)]
    for bit, record in enumerate(flipped):
        record[bit // 8] ^= 1 << bit % 8
    others = [bytearray(random.Random(seed).randbytes(10)) for seed in range(20)]
    for record in [bytearray(10), bytearray(b"\xff" * 10), *flipped, *others]:
        assert restored(record) == (0.5, True)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_cut_while_a_file_is_written_leaves_the_old_one(step, tmp_path, monkeypatch):
    def cut(*args):
        raise SystemExit

    saved(tmp_path / "level", 0.25)
    monkeypatch.setattr(os, step, cut)
    with pytest.raises(SystemExit):
        saved(tmp_path / "level", 0.75)
    assert restored(tmp_path / "level") == (0.25, True)


def test_the_file_is_the_services(tmp_path):
    path = tmp_path / "level.json"
    path.write_text(json.dumps({"version": 1, "is_on": False, "last_brightness": 0.4}))
    assert restored(path) == (0.4, False)
    saved(path, 1e-6)
    assert StateFile(path).load() == Level(True, 1e-6)


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe", b"[1]", b'{"version": 2, "is_on": true, "last_brightness": 1}']
)
def test_a_file_that_it_cannot_read_gives_the_default_and_is_kept(content, tmp_path):
    path = tmp_path / "level"
    path.write_bytes(content)
    assert restored(path) == (0.5, True)
    saved(path, 0.25)
    assert restored(path) == (0.25, True) and (tmp_path / "level.kept-1").read_bytes() == content


@pytest.mark.parametrize("name", ["no/such/folder", "."])
def test_a_store_that_cannot_be_written_is_reported_once(name, tmp_path, capsys):
    bench = Bench(form="background", store=tmp_path / name)
    for level in (0.2, 0.3):
        bench.dimmer.level = level
        assert bench.run(3) == level
    assert capsys.readouterr().out.count("cannot store") == 1 and not bench.has_timer
