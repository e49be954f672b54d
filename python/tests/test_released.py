"""Every name of the releases, used as a script would. Add to it; never change or remove a use."""

import dataclasses
import pickle

import numpy as np
import pytest

import cfqcd
from cfqcd import (
    CrossSection,
    Diagram,
    Events,
    Flow,
    Histogram,
    Part,
    Process,
    Subprocess,
    Uncertainty,
    Variation,
    cross_section,
    events,
)

POINT = [[250, 0, 0, 250], [250, 0, 0, -250], [250, 250, 0, 0], [250, -250, 0, 0]]
G2 = 4 * np.pi * 0.2
MACHINE = {"model": None, "backend": "cpu", "device": 0, "threads": 1}
SETTINGS = {"abelian": "all", "alpha_s": 0.2, "masses": {"t": 172.5}, **MACHINE}
CARD = {"process": "u d > u d", "sqrt_s": 500, "cuts": {"pt_min": 50}}

RESULT = {
    "process": str,
    "sigma_pb": float,
    "error_pb": float,
    "points": int,
    "non_finite": int,
    "subprocesses": list,
    "histograms": dict,
}
SAMPLE = {
    "file": str,
    "events": int,
    "weighted": bool,
    "efficiency": float,
    "overweight_share": float,
}


def assert_fields(record, kind, types):
    """A script may also make such a record, from these fields in this order."""
    values = [getattr(record, name) for name in types]
    assert isinstance(record, kind)
    assert [type(value) for value in values] == list(types.values())
    made = kind(*values)
    assert all(getattr(made, name) is getattr(record, name) for name in types)
    assert set(types) <= set(dataclasses.asdict(record))


def test_the_package():
    names = "CrossSection Diagram Events Flow Histogram Process Subprocess cross_section events"
    assert set(names.split()) <= set(cfqcd.__all__)
    assert isinstance(cfqcd.__version__, str)
    assert cfqcd.__version__ == cfqcd.VERSION


def test_a_process(tmp_path):
    process = Process(process="ud_ud", **SETTINGS)
    assert (process.legs, process.masses) == (("u", "d", "u", "d"), (0, 0, 0, 0))
    assert (str(process), repr(process)) == ("u d > u d", "Process('u d > u d')")
    assert pickle.loads(pickle.dumps(process)).evaluate([POINT]) == pytest.approx([20 / 9 * G2**2])
    for helicity, color in ("++++", "1,2,1,2"), ([1, 1, 1, 1], [1, 2, 1, 2]):
        value = process.evaluate(momenta=POINT, helicity=helicity, color=color, **SETTINGS)
        assert value == pytest.approx(G2**2 / 81)
    points = process.random_points(count=2, sqrt_s=500, seed=3, **SETTINGS)
    assert (points.shape, points.dtype, points[0, 0, 0]) == ((2, 4, 4), np.float64, 250)
    assert np.array_equal(process.random_points(2, 500, seed=3), points)
    np.savetxt(tmp_path / "points.txt", POINT)
    assert process.read_points(path=tmp_path / "points.txt").tolist() == [POINT]
    assert [type(flow) for flow in process.flows(color="1,1,1,1", **SETTINGS)] == [Flow, Flow]
    assert [type(diagram) for diagram in process.diagrams(**SETTINGS)] == [Diagram, Diagram]


def test_a_flow_and_its_diagram():
    name = "u1 d2 > u2 d1"
    flow = pickle.loads(pickle.dumps(Flow(name=name, **SETTINGS)))
    assert (str(flow), repr(flow)) == (name, f"Flow({name!r})")
    amplitude = flow.amplitude(momenta=[POINT], helicity="++++", **SETTINGS)
    assert (amplitude.dtype, abs(amplitude[0])) == (np.complex128, pytest.approx(2 * G2))
    assert flow.amplitude([POINT], [1, 1, 1, 1]) == amplitude
    [diagram] = flow.diagrams(**SETTINGS)
    assert (diagram.flow, abs(diagram.sign), diagram.abelian) == (name, 1, 0)
    assert str(diagram) in repr(diagram)
    assert "graph" in diagram.dot()
    for picture in flow, diagram:
        assert picture.svg() == picture._repr_svg_()
        assert "<svg" in picture.svg()


def test_a_cross_section(tmp_path):
    keys = {"pdf": "none", "scale": "ht/2", "alpha_s": {"mz": 0.118, "loops": 2}, "version": 1}
    keys |= {"pt_min": 60, "eta_max": 2, "kt_min": 1, "dr_min": 0.4, "masses": {"t": 172.5}}
    keys |= {"abelian": 1, "sum": "exact", "precision": "5%", "seed": 2}
    checkpoint = tmp_path / "checkpoint"
    result = cross_section(card=CARD, checkpoint=checkpoint, resume=False, **keys, **MACHINE)
    assert result == cross_section(**CARD, **keys)
    assert_fields(result, CrossSection, RESULT)
    group = {"process": str, "members": list, "sigma_pb": float, "error_pb": float}
    assert_fields(result.subprocesses[0], Subprocess, group)
    for name in "pt_1", "pt_2", "eta_1", "eta_2", "ht", "dr_12":
        arrays = dict.fromkeys(["edges", "sigma_pb", "error_pb"], np.ndarray)
        assert_fields(result.histograms[name], Histogram, arrays)


def test_events(tmp_path):
    out = tmp_path / "events.lhe"
    sample = events(card=CARD, n=3, out=out, weighted=True, resume=False, seed=2, **MACHINE)
    assert isinstance(sample, CrossSection)
    assert_fields(sample, Events, RESULT | SAMPLE)
    assert (sample.file, sample.events, sample.weighted) == (str(out), 3, True)


def test_other_models_and_their_inputs():
    inputs = {"masses": {"z": 90}, "widths": {"z": 2.5}, "parameters": {"AEWM1": 100}}
    process = Process("e+ e- > mu+ mu- / z", model="heft", **inputs)
    # At right angles, e⁴ (1 + cos² θ) is e⁴.
    assert process.evaluate([POINT], **inputs) == pytest.approx([(4 * np.pi / 100) ** 2])
    higgs = Process("g g > h g", model="heft")
    assert higgs.evaluate(higgs.random_points(1, **inputs), helicity=[1, 1, 0, 1]) > 0
    assert Flow("u1 u1~ > e+ e-", **inputs).diagrams(**inputs)


def test_a_sample_of_several_processes():
    assert {"Part", "Uncertainty", "Variation"} <= set(cfqcd.__all__)
    keys = {"process": ["u d > u d", "u d > q q"], "define": {"q": "u d"}, "energies": [250, 300]}
    keys |= {"widths": {"z": 2.5}, "parameters": {"GF": 1.2e-5}, "model": "sm", "precision": 0.1}
    keys |= {"ht_min": 100, "ht_max": 400, "met_min": 0, "cuts": {"jet1": {"pt_min": 60}}}
    keys |= {"scale": {"mu_r": "ht/4", "mu_f": "shat"}, "alpha_s": {"mz": 0.118, "loops": 2}}
    keys |= {"variations": {"scale": 7}, "bias": {"observable": "pt_1", "power": 1}}
    keys |= {"histograms": {"ht": {"min": 0, "max": 500, "bins": 5}}}
    with pytest.warns(UserWarning, match="counts twice"):
        result = cross_section(**keys)
    assert result.outside_grid_share == 0
    numbers = dict.fromkeys(["sigma_pb", "error_pb"], float)
    assert_fields(result.processes[1], Part, {"process": str, **numbers})
    scales = {"mu_r": float, "mu_f": float, "pdf": type(None), "member": int, "sigma_pb": float}
    assert_fields(result.variations[0], Variation, scales)
    ends = dict.fromkeys(["low_pb", "central_pb", "high_pb"], float)
    assert_fields(result.uncertainties[0], Uncertainty, {"source": str, "method": str, **ends})
    assert result.histograms["ht"].bands["scale"].shape == (2, 7)
