"""What each model says of itself, against its constructor and its driver's."""

import inspect

import pytest

import leddrv
from leddrv.mock.models import MODELS

pytestmark = pytest.mark.parametrize("model", MODELS)


def test_circuit_names_the_constructors_keywords(model):
    assert ("pins", *model.CIRCUIT) == tuple(inspect.signature(model).parameters)
    assert set(model.MAY_BE_ZERO) <= set(model.CIRCUIT)


def test_attach_knows_every_option_of_the_driver(model):
    options = set(inspect.signature(getattr(leddrv, model.PART)).parameters) - {"hal"}
    left = set(model.as_wired(dict.fromkeys(options, 1)))
    assert left - {*model.pin_names(), *model.CIRCUIT, "dac"} == set()
