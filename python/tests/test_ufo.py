"""UFO models, their checks, and the interpreter."""

import json
from pathlib import Path

import pytest

import cfqcd

REFERENCES = Path(__file__).parents[2] / "runtime" / "reference" / "ufo"


@pytest.mark.parametrize("backend", ["cpu", "interpreter"])
def test_gluinos_have_madgraphs_values(backend):
    reference = json.loads((REFERENCES / "gluinos.json").read_text("utf-8"))
    process = cfqcd.Process(reference["process"], model=REFERENCES / "superpartners")
    values = process.evaluate([point["momenta"] for point in reference["points"]], backend=backend)
    assert values == pytest.approx([point["value"] for point in reference["points"]], rel=1e-9)


def test_a_parameter_card_sets_masses(tmp_path):
    card = tmp_path / "point.dat"
    card.write_text("Block MASS\n 1000021 600 # go\n")
    process = cfqcd.Process("g g > go go", model=REFERENCES / "superpartners", param_card=card)
    assert process.masses == (0, 0, 600, 600)


def test_the_check_finds_a_missing_vertex():
    model = REFERENCES / "exotics"
    assert all(check.passed for check in cfqcd.check("u u~ > s8 s8 g", model=model))
    assert [check.passed for check in cfqcd.check("u u~ > y g", model=model)] == [1, 0, 0]
