import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from oracles import frames, polar, problems
from scipy.linalg import subspace_angles
from scipy.stats import kstest

import psc


@given(problems(least=2))
def test_angles_and_distances_agree_with_their_definitions(p):
    a, b = p.Y[:2]
    angles = subspace_angles(a, b)[::-1]
    assert_allclose(psc.principal_angles(a, 3 * b if len(b) > len(b.T) else b), angles, atol=1e-7)
    assert_allclose(psc.grassmann_distance(a, b), np.linalg.norm(angles), atol=1e-7)
    expected = np.linalg.norm(a @ a.T - b @ b.T)
    assert_allclose(psc.grassmann_distance(a, b, "projector"), expected, atol=1e-10)
    assert_allclose(psc.frame_distance(a, b), np.linalg.norm(a - b), atol=1e-12)


@given(problems(least=3))
def test_pairwise_distances_agree_with_single_ones(p):
    expected = {m: psc.grassmann_distance(p.Y[:, None], p.Y, m) for m in ("geodesic", "projector")}
    expected["frame"] = psc.frame_distance(p.Y[:, None], p.Y)
    for metric, matrix in expected.items():
        assert_allclose(psc.pairwise_distances(p.Y, metric=metric), matrix, atol=3e-7)
        assert_allclose(psc.pairwise_distances(p.Y[:2], p.Y, metric), matrix[:2], atol=3e-7)


def test_tiny_angles_keep_their_digits():
    assert_allclose(psc.principal_angles([1, 0], [1, 1e-11]), [1e-11])


@given(problems())
def test_frechet_mean_minimises_and_the_variance_is_the_minimum(p):
    def spread(centre):
        return np.mean(np.sum((p.Y - centre) ** 2, axis=(1, 2)))

    mean = psc.frechet_mean(p.Y)
    assert_allclose(psc.frechet_variance(p.Y), spread(mean), atol=1e-12)
    for rival in polar(mean + 0.05 * p.rng.normal(size=(20, *mean.shape))):
        assert spread(rival) >= spread(mean) - 1e-12


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_orthonormalize_undoes_a_symmetric_stretch(Y, scale):
    assert_allclose(psc.orthonormalize(scale * Y @ [[3, 1], [1, 2]]), Y, atol=1e-12)


def test_mismatched_spaces_are_refused(rng):
    with pytest.raises(ValueError, match=r"same \(N, k\)"):
        psc.frame_distance(frames(rng, 4, 2), frames(rng, 5, 2))
    with pytest.raises(ValueError, match=r"for m vectors pass a\[:, :, None\]"):
        psc.frame_distance(frames(rng, 9, 3, 1)[:, :, 0], [1, 0, 0])


def test_uniform_frames_are_uniform():
    Y = psc.datasets.uniform_frames(4000, 3, 2, random_state=0)
    for entry in Y.reshape(4000, 6).T:  # Archimedes: each coordinate on the sphere is uniform
        assert kstest(entry, "uniform", (-1, 2)).pvalue > 1e-4


def test_angles_between_spans_of_unequal_dimension(rng):
    a, b = rng.normal(size=(7, 2)), rng.normal(size=(7, 4))
    for pair in ((a, b), (b, a)):
        assert_allclose(psc.principal_angles(*pair), subspace_angles(a, b)[::-1])
    assert psc.principal_angles([a] * 3, b).shape == (3, 2)
    with pytest.raises(ValueError, match="principal_angles takes unequal k"):
        psc.grassmann_distance(a, b)


@given(problems(room=1, least=2))
def test_grassmann_mean_minimises_in_any_bases(p):
    (m, _, k), weights = p.Y.shape, p.rng.random(len(p.Y))

    def spread(centre):
        return weights @ psc.grassmann_distance(p.Y, centre, "projector") ** 2

    mean = psc.grassmann_mean(3 * p.Y @ frames(p.rng, m, k, k), weights)
    for rival in polar(mean + 0.05 * p.rng.normal(size=(10, *mean.shape))):
        assert spread(rival) >= spread(mean) - 1e-12
