"""Cross sections, events and interruptions."""

import gzip
import os
import signal
import subprocess
import sys
import warnings

import numpy as np
import pytest

import cfqcd

CARD = {"process": "u u~ > d d~", "sqrt_s": "1 TeV", "cuts": {"eta_max": 1}, "precision": 0.003}


def test_a_cross_section_matches_the_closed_formula(tmp_path):
    # dσ/dcosθ = π α_s² (1 + cos²θ) / 9s, and 1 GeV⁻² is 0.3893794 mb.
    cos = np.tanh(1)
    expected = np.pi * 0.118**2 / 9e6 * (2 * cos + 2 * cos**3 / 3) * 0.3893794e9
    result = cfqcd.cross_section(CARD)
    assert abs(result.sigma_pb - expected) < 4 * result.error_pb <= 0.012 * result.sigma_pb
    assert result.histograms["eta_1"].sigma_pb.sum() == pytest.approx(result.sigma_pb)
    assert [group.process for group in result.subprocesses] == ["u u~ > d d~"]

    card = tmp_path / "card.yaml"
    card.write_text("process: uux_ddx\nsqrt_s: 500\nprecision: 0.003\n")
    assert cfqcd.cross_section(card, sqrt_s=1000, eta_max=1, threads=1) == result
    keys = {"sqrt_s": 1000, "cuts": "{eta_max: 1}", "precision": "0.3%"}
    assert cfqcd.cross_section("u u~ > d d~", **keys) == result


def test_events_go_to_a_file(tmp_path):
    out = tmp_path / "events.lhe.gz"
    result = cfqcd.events(CARD, n=5e1, out=out, alpha_s={"mz": 0.118, "loops": 2}, scale=91)
    assert result.events == gzip.decompress(out.read_bytes()).count(b"<event>") == 50
    assert cfqcd.Process(result.process).read_points(out).shape == (50, 4, 4)
    assert list(tmp_path.iterdir()) == [out]


def test_an_idle_cut_warns_and_an_event_file_replaces_no_card(tmp_path):
    with pytest.warns(UserWarning, match="pt_min acts on nothing"):
        cfqcd.cross_section("g g > t t~", sqrt_s=500, pt_min=20)
    card = tmp_path / "card.yaml"
    card.write_text("process: gg_ttx\nsqrt_s: 500\n")
    with pytest.raises(ValueError, match="is the card"):
        cfqcd.events(card, n="1k", out=card)


def test_a_bad_card_raises():
    with pytest.raises(ValueError, match="did you mean `sqrt_s`"):
        cfqcd.cross_section(CARD, sqrts=1)
    with pytest.raises(ValueError, match="sqrt_s: expected one value"):
        cfqcd.cross_section(CARD, sqrt_s=[1, 2])
    with pytest.raises(FileNotFoundError):
        cfqcd.cross_section("no such card.yaml")


INTERRUPTED = f"""
import os, signal, threading, cfqcd
signal.signal(signal.SIGINT, signal.default_int_handler)
# Only a thread that gets the GIL during the run can send the signal.
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    cfqcd.cross_section({CARD}, precision=1e-8)
except KeyboardInterrupt:
    print(cfqcd.cross_section({CARD}).points > 0, flush=True)
    raise
"""


def test_an_endless_run_releases_the_gil_and_answers_ctrl_c():
    child = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, timeout=120)
    assert (child.returncode, child.stdout) == (-signal.SIGINT, b"True\n"), child.stderr


def test_a_list_of_processes_with_variations():
    result = cfqcd.cross_section(
        process=["g g > t t~", "g g > b b~"],
        masses={"b": 4.7},
        sqrt_s=1000,
        scale="shat/2",
        alpha_s={"mz": 0.118, "loops": 1},
        variations={"scale": 7},
    )
    assert sum(part.sigma_pb for part in result.processes) == pytest.approx(result.sigma_pb)
    # Both go as the square of the coupling, which runs at one loop.
    for variation in result.variations:
        inverse = [
            1 / 0.118 + 23 / (6 * np.pi) * np.log(scale / 91.1876)
            for scale in (500, 500 * variation.mu_r)
        ]
        expected = result.sigma_pb * (inverse[0] / inverse[1]) ** 2
        assert variation.sigma_pb == pytest.approx(expected)
    low, high = result.histograms["y_t"].bands["scale"].sum(axis=1)
    assert high / low == pytest.approx(
        result.uncertainties[0].high_pb / result.uncertainties[0].low_pb
    )


def test_a_madgraph_script_gives_its_number_of_events(tmp_path):
    script = tmp_path / "tops.txt"
    script.write_text("generate e+ e- > t t~\noutput\nlaunch\nset nevents 50\n")
    assert cfqcd.events(script, out=tmp_path / "tops.lhe").events == 50
    with pytest.raises(ValueError, match="give n"):
        cfqcd.events("e+ e- > t t~", sqrt_s=500, out=tmp_path / "none.lhe")


def test_a_chain_is_its_production_times_a_branching_ratio():
    keys = {"sqrt_s": 500, "widths": {"t": "auto"}, "masses": {"t": 100}, "precision": 0.003}
    top = cfqcd.width("t", masses={"t": 100})
    assert [channel.branching for channel in top.channels] == [1]
    assert cfqcd.width("t > b w+", masses={"t": 100}).width_gev == pytest.approx(top.width_gev)
    production = cfqcd.cross_section("e+ e- > t t~", **keys)
    chain = cfqcd.cross_section("e+ e- > t t~, t > b w+", **keys)
    inside = 2 / np.pi * np.arctan(30)
    assert chain.sigma_pb == pytest.approx(inside * production.sigma_pb, rel=0.02)


def test_a_decay_has_random_points_and_values():
    decay = cfqcd.Process("t > b w+, w+ > e+ ve")
    momenta = decay.random_points(5)
    assert np.allclose(momenta[:, 0], [173, 0, 0, 0])
    assert (decay.evaluate(momenta) > 0).all()


def test_events_come_as_arrays_with_or_without_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points = {"weak": {"GF": 1e-5}, "plain": {}}
    keys = {"sqrt_s": 500, "n": 200, "variations": {"parameters": points}}
    sample = cfqcd.events("e+ e- > z h, z > l+ l-", **keys)
    assert (sample.file, list(tmp_path.iterdir())) == ("", [])
    arrays = sample.arrays
    assert arrays.momenta.shape == (200, 6, 4)
    assert (arrays.status == [-1, -1, 2, 1, 1, 1]).all()
    assert set(arrays.pdg[:, 3]) == {-11, -13}
    assert (arrays.mothers[:, 3] == 3).all()
    total = (arrays.momenta * (arrays.status == 1)[..., None]).sum(axis=1)
    assert total == pytest.approx(np.tile([500, 0, 0, 0], (200, 1)), abs=1e-9)
    assert list(arrays.variations) == [entry.name for entry in sample.variations] == list(points)
    assert arrays.variations["plain"] == pytest.approx(np.full(200, sample.sigma_pb))

    stored = cfqcd.events("e+ e- > z h, z > l+ l-", out="w.lhe.gz", **keys)
    assert (stored.arrays.momenta == arrays.momenta).all()
    assert (cfqcd.read_events("w.lhe.gz").weight == arrays.weight).all()


def test_a_warning_comes_before_the_run_goes_on():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(UserWarning, match="acts on nothing"):
            cfqcd.cross_section("u u~ > t t~", sqrt_s=1000, pt_min=20, precision=1e-7)


def test_a_scan_of_a_mass_compiles_once(tmp_path):
    scan = """
import os, cfqcd
for mass in 170, 175, 180:
    sigma = cfqcd.cross_section("u u~ > t t~", sqrt_s=1000, masses={"t": mass}).sigma_pb
    print(sigma, len(os.listdir(os.environ["CFQCD_CACHE_DIR"])))
"""
    environment = {**os.environ, "CFQCD_CACHE_DIR": str(tmp_path)}
    lines = subprocess.check_output([sys.executable, "-c", scan], env=environment).splitlines()
    sigmas, files = zip(*(line.split() for line in lines), strict=True)
    assert len(set(sigmas)) == 3
    assert len(set(files)) == 1
    assert int(files[0]) > 0
