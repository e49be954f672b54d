"""Processes beyond QCD, against the values of MadGraph in runtime/reference."""

import json
import pickle
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cfqcd

REFERENCES = Path(__file__).parents[2] / "runtime" / "reference"
INPUTS = {"masses": {"z": 93}, "widths": {"z": 3}, "parameters": {"GF": 1.2e-5}}


def reference(name):
    """The process of a file, its points and its values."""
    file = json.loads((REFERENCES / f"{name}.json").read_text())
    momenta, values = ([point[key] for point in file["points"]] for key in ("momenta", "value"))
    return file["process"], np.array(momenta), values


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("electroweak/ud_ud_qed2", {}),
        ("electroweak/gg_hg", {"model": "heft"}),
        ("electroweak/uux_wpwm_inputs", INPUTS),
        ("zprime/uux_mupmum", {"model": REFERENCES / "zprime"}),
    ],
)
def test_models_and_inputs_are_keywords(name, settings):
    line, points, values = reference(name)
    process = pickle.loads(pickle.dumps(cfqcd.Process(line, **settings)))
    assert len(process.legs) == points.shape[1]
    assert_allclose(process.evaluate(points), values, rtol=1e-9)


def test_the_inputs_of_a_call_add_to_those_of_the_process():
    line, points, values = reference("electroweak/uux_wpwm_inputs")
    process = cfqcd.Process(line, masses={"z": 93}, parameters={"GF": 1e-5})
    found = process.evaluate(points, masses={"h": 125}, widths={"z": 3}, parameters={"GF": 1.2e-5})
    assert_allclose(found, values, rtol=1e-9)


def test_one_outgoing_particle(tmp_path):
    process = cfqcd.Process("g g > h", model="heft")
    points = process.random_points(2)
    assert_allclose(process.evaluate(points), reference("electroweak/gg_h")[2][0], rtol=1e-9)
    np.savetxt(tmp_path / "points", points.reshape(2, -1))
    assert_array_equal(process.read_points(tmp_path / "points"), points)


def test_flows_and_diagrams_have_colorless_legs():
    process = cfqcd.Process("u d~ > w+ g")
    [flow] = process.flows(color="1,2,12")
    assert len(flow.diagrams()) == 2
    for shown in flow, *flow.diagrams():
        assert ElementTree.fromstring(shown.svg()).tag.endswith("svg")
    points, helicity = process.random_points(3), [-1, 1, 0, 1]
    square = abs(pickle.loads(pickle.dumps(flow)).amplitude(points, helicity)) ** 2
    assert square.min() > 0
    assert_allclose(square / 36, process.evaluate(points, helicity=helicity, color="1,2,12"))
    assert len(cfqcd.Process("e+ e- > mu+ mu- / a").diagrams()) == 1


def test_a_folder_hides_a_built_in_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(REFERENCES / "zprime", "sm")
    with pytest.warns(UserWarning, match="takes the place"):
        assert cfqcd.Process("u u~ > zp", model="sm").masses == (0, 0, 550)


def test_bad_models_and_inputs_raise():
    for settings, exception, message in [
        ({"model": "mssm"}, FileNotFoundError, "sm, heft"),
        ({"widths": {"zp": 1}}, ValueError, "unknown particle"),
        ({"parameters": {"alpha": 1}}, ValueError, "AEWM1"),
        ({"widths": 2.5}, TypeError, "mapping"),
    ]:
        with pytest.raises(exception, match=message):
            cfqcd.Process("u u~ > e+ e-", **settings)
