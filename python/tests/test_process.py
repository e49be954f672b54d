"""Matrix elements, flows and diagrams, against closed formulas and identities."""

import itertools
import multiprocessing
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cfqcd

PROCESS = cfqcd.Process("u d > u d")
POINTS = PROCESS.random_points(1000, 500, seed=3)


def invariants(points):
    """s, t and u."""
    sums = points[:, [0]] + points[:, 1:] * np.array([1, -1, -1])[:, None]
    return (sums**2 @ [1, -1, -1, -1]).T


def formula(points, alpha_s=0.118):
    s, t, u = invariants(points)
    return (4 * np.pi * alpha_s) ** 2 * 4 / 9 * (s**2 + u**2) / t**2


def test_values_match_the_closed_formula():
    assert_allclose(invariants(POINTS)[0], 500**2)
    assert_allclose(PROCESS.evaluate(POINTS), formula(POINTS), rtol=1e-9)
    assert_allclose(PROCESS.evaluate(POINTS, alpha_s=0.2), formula(POINTS, 0.2), rtol=1e-9)
    # U(3) has the color factor N² where SU(3) has N² − 1.
    u3 = cfqcd.Process("ud_ud", abelian=0, backend="cpu", threads=1)
    assert_allclose(u3.evaluate(POINTS), formula(POINTS) * 9 / 8, rtol=1e-9)


def test_a_mass_is_a_keyword():
    process, mass = cfqcd.Process("u u~ > t t~"), 100
    points = process.random_points(5, masses={"t": mass})
    s, t, u = invariants(points)
    shape = ((t - mass**2) ** 2 + (u - mass**2) ** 2 + 2 * mass**2 * s) / s**2
    expected = (4 * np.pi * 0.118) ** 2 * 4 / 9 * shape
    assert_allclose(process.evaluate(points, masses={"t": mass}), expected, rtol=1e-10)
    assert process.masses == (0, 0, 173, 173)


def test_helicities_and_colors_add_up():
    points = POINTS[:3]
    helicities = itertools.product([-1, 1], repeat=4)
    assert_allclose(sum(PROCESS.evaluate(points, helicity=h) for h in helicities), formula(points))
    colors = itertools.product([1, 2, 3], repeat=4)
    parts = sum(PROCESS.evaluate(points, helicity="+-+-", color=c) for c in colors)
    assert_allclose(parts, PROCESS.evaluate(points, helicity="+-+-"))


def test_any_layout_gives_the_same_values():
    expected = PROCESS.evaluate(POINTS)
    assert_array_equal(PROCESS.evaluate(np.asfortranarray(POINTS)), expected)
    assert_array_equal(PROCESS.evaluate(POINTS[::-3]), expected[::-3])
    assert_array_equal(PROCESS.evaluate(POINTS.astype(">f8")), expected)
    assert_array_equal(PROCESS.evaluate(POINTS.tolist()), expected)
    assert_array_equal(PROCESS.evaluate(POINTS.reshape(10, 100, 4, 4)), expected.reshape(10, 100))
    assert PROCESS.evaluate(POINTS[0]) == expected[0]
    assert PROCESS.evaluate(POINTS[:0]).shape == (0,)
    whole = np.array([[[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]])
    assert_allclose(PROCESS.evaluate(whole), formula(whole))
    assert_allclose(PROCESS.evaluate(whole.astype(np.float32)), formula(whole))


def test_reads_a_points_file(tmp_path):
    np.savetxt(tmp_path / "points.csv", POINTS.reshape(-1, 16), delimiter=",")
    assert_array_equal(PROCESS.read_points(tmp_path / "points.csv"), POINTS)


def test_bad_input_raises_ordinary_exceptions():
    off_shell = POINTS.copy()
    off_shell[700, 2, 0] += 1
    for call, exception, message in [
        (lambda: cfqcd.Process("u d > u q"), ValueError, "unknown particle"),
        (lambda: PROCESS.evaluate(POINTS[:, :3]), ValueError, r"shape \(points, 4, 4\)"),
        (lambda: PROCESS.evaluate(off_shell), ValueError, r"momenta\[700\]: leg 3"),
        (lambda: PROCESS.evaluate(POINTS * np.nan), ValueError, "not finite"),
        (lambda: PROCESS.evaluate(POINTS * 1j), TypeError, "real"),
        (lambda: PROCESS.evaluate(POINTS, helicity="+-"), ValueError, "helicity"),
        (lambda: PROCESS.evaluate(POINTS, backend="tpu"), ValueError, "back end"),
        (lambda: PROCESS.evaluate(POINTS, alphas=1), TypeError, "alpha_s"),
        (lambda: PROCESS.read_points("no such file"), FileNotFoundError, "no such file"),
    ]:
        with pytest.raises(exception, match=message):
            call()


def test_a_singular_point_spoils_no_other():
    points = POINTS[:3].copy()
    points[1, 2:] = points[1, :2]
    with pytest.warns(RuntimeWarning, match=r"momenta\[1\]"):
        values = PROCESS.evaluate(points)
    assert np.isnan(values[1])
    assert_allclose(values[::2], formula(points[::2]))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_works_in_forked_processes():
    expected = PROCESS.evaluate(POINTS)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        parts = pool.map_async(PROCESS.evaluate, np.split(POINTS, 2)).get(timeout=120)
    assert_array_equal(np.concatenate(parts), expected)


def test_flows_have_diagrams_pictures_and_amplitudes():
    [flow] = PROCESS.flows(abelian=0)
    assert len(PROCESS.flows(color="1,1,1,1")) == 2
    assert sorted(diagram.abelian for diagram in PROCESS.diagrams()) == [0, 1]
    for shown in flow, *flow.diagrams():
        assert ElementTree.fromstring(shown._repr_svg_()).tag.endswith("svg")
    # The colors 1 2 > 2 1 have this flow alone; 36 is the number of initial states.
    square = abs(cfqcd.Flow(str(flow)).amplitude(POINTS, "++++")) ** 2
    ratio = square / (36 * PROCESS.evaluate(POINTS, helicity="++++", color="1,2,2,1"))
    assert_allclose(ratio, 1)


def test_an_empty_points_file_gives_a_warning(tmp_path):
    (tmp_path / "empty.txt").touch()
    with pytest.warns(RuntimeWarning, match="empty.txt has no points"):
        assert cfqcd.Process("gg_gg").read_points(tmp_path / "empty.txt").shape == (0, 4, 4)
