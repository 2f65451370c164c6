from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import polar
from scipy.spatial import ConvexHull

import psc
from psc import datasets


def holonomy(Y):
    """What a basis comes back as, carried round a closed loop of nearby subspaces."""
    carried = Y[0]
    for y in [*Y[1:], Y[0]]:
        carried = y @ polar(y.T @ carried)
    return Y[0].T @ carried


@pytest.mark.parametrize(
    ("bundle", "shape", "charts"),
    [(datasets.mobius_bundle, (), 2), (datasets.torus_bundle, (2,), 4),
     (datasets.sphere_bundle, (3,), 3)],
)  # fmt: skip
def test_bundles_are_frames_whose_span_ignores_the_chart(rng, bundle, shape, charts):
    points = rng.normal(size=(500, *shape))
    Y = bundle(points)
    assert_allclose(Y.mT @ Y - np.eye(Y.shape[2]), 0, atol=1e-12)
    for chart in range(1, charts):
        other = bundle(points, chart=chart)
        assert psc.grassmann_distance(Y, other).max() < 1e-10
        assert psc.frame_distance(Y, other).max() > 1


@pytest.mark.parametrize("n_charts", [3, 10, 25])
@pytest.mark.parametrize("twisted", [True, False])
def test_holonomy_of_the_mobius_and_torus_bundles(n_charts, twisted):
    t, sign = np.arange(300) / 300, -1 if twisted else 1
    assert_allclose(holonomy(datasets.mobius_bundle(t, n_charts, twisted=twisted)), [[sign]])
    for p, q in [(1, 0), (0, 1), (1, 1)]:
        Y = datasets.torus_bundle(np.outer(t, [p, q]) + 0.01, n_charts, twisted=twisted)
        assert_allclose(holonomy(Y), np.diag([sign**p, sign**q]), atol=1e-9)


def tangent_planes(points):
    east = psc.orthonormalize(np.cross([0, 0, 1], points))
    return np.stack([east, np.cross(points, east)], axis=2)


@pytest.mark.parametrize(
    ("bundle", "euler"),
    [(tangent_planes, 2)]  # the real thing, which fixes the sign of the measurement
    + [(partial(datasets.sphere_bundle, euler=euler), euler) for euler in (2, 0, -1)],
)
def test_sphere_bundle_is_continuous_and_has_its_euler_number(bundle, euler):
    points = datasets.sphere_points(4000, random_state=0)
    mesh = ConvexHull(points).simplices
    clockwise = np.linalg.det(points[mesh]) < 0
    mesh[clockwise] = mesh[clockwise, ::-1]
    a, b, c = bundle(points)[mesh.T]
    loop = polar(a.mT @ c) @ polar(c.mT @ b) @ polar(b.mT @ a)  # carry from a to b to c to a
    turns = np.arctan2(loop[:, 1, 0], loop[:, 0, 0]) / (2 * np.pi)
    assert np.abs(turns).max() < 0.02  # the twist is spread evenly, with no tear
    assert_allclose(turns.sum(), euler, atol=1e-8)


def test_classifying_map_refuses_what_is_not_a_bundle():
    good = {"charts": [[0, 1]], "weights": [[0.5, 0.5]], "transitions": np.ones((1, 2, 2, 1, 1))}
    for change, message in [
        ({"transitions": np.reshape([1, 1, -1, 1], (1, 2, 2, 1, 1))}, "Omega_ab Omega_bc"),
        ({"weights": [[0.5, 0.6]]}, "add up to 1"),
        ({"charts": [[1, 1]]}, "different integers"),
        ({"charts": [0, 1]}, "shapes"),
    ]:
        with pytest.raises(ValueError, match=message):
            datasets.classifying_map(**good | change, n_charts=3)


def test_sphere_distributions():
    circles = datasets.sphere_points(2000, "circles", random_state=0)
    assert np.abs(circles[:, 1:]).min(axis=1).mean() < 0.1
    assert datasets.sphere_points(2000, "clusters", random_state=0).max(axis=1).mean() > 0.9


def test_noise_pushes_each_column_by_its_size():
    Y, alpha = datasets.noisy_frames(500, 400, 2, 1, 0.5, random_state=0)
    assert_allclose(psc.projection_error(alpha, Y).mean(), 2 - 2 / np.hypot(1, 0.5), rtol=0.02)


def test_stimulus_walk():
    responses, walk = datasets.stimulus_walk(noise=0, random_state=0)
    assert responses.shape == (13_000, 100)
    assert 0 <= walk.min() < walk.max() <= 0.5
    assert 0.0099 < np.abs(np.diff(walk)).max() <= 0.01
    distance = np.abs(walk[:, None] - np.linspace(0, 0.5, 100))
    assert (responses[distance > 1 / 25] == 0).all()
    assert (responses[distance < 1 / 50] > 0).all()
    noisy = datasets.stimulus_walk(random_state=0)[0]
    assert_allclose(np.std(noisy[responses > 0] / responses[responses > 0]), 0.075, rtol=0.02)
    assert_allclose(noisy[responses == 0].mean(), 0.075 / np.sqrt(2 * np.pi), rtol=0.02)


def test_stick_figures_are_seeded_and_move_where_they_should():
    wave = datasets.stick_figure_video("wave", 12, random_state=0)
    assert_array_equal(wave, datasets.stick_figure_video("wave", 12, random_state=0))
    assert (wave.shape, wave.min(), wave.max()) == ((12, 144, 180), 0, 1)
    assert np.ptp(wave, axis=0)[90:].max() == 0 < np.ptp(wave, axis=0)[:90].max()
    assert np.ptp(datasets.stick_figure_video("walk", 12, random_state=0), axis=0)[90:].max() == 1


def test_digit_sets_use_no_image_twice():
    sets, labels = datasets.digit_sets(random_state=0)
    assert len(np.unique(sets.reshape(-1, 64), axis=0)) == 10 * len(labels)
