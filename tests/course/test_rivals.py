"""The methods that the lessons compare PSC with."""

import runpy
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import frames, peak_bytes, polar
from sklearn.decomposition import PCA

import psc
from psc.course import rivals


def test_the_rivals_recover_a_circle_and_an_arc(rng):
    angle = 2 * np.pi * (np.arange(120) + rng.uniform(-0.3, 0.3, 120)) / 120
    points = np.column_stack([np.cos(angle), np.sin(angle)]) @ polar(rng.normal(size=(6, 2))).T
    for found in (rivals.circular_coordinates(points), np.arctan2(*rivals.mds(points).T)):
        assert max(abs(np.exp(1j * (found + sign * angle)).mean()) for sign in (1, -1)) > 0.99
    assert abs(np.corrcoef(rivals.isomap(points[:90]), angle[:90])[0, 1]) > 0.999


def test_without_ripser_only_cohomology_fails_and_it_says_why(rng, monkeypatch):
    monkeypatch.setitem(sys.modules, "ripser", None)
    without, points = runpy.run_path(rivals.__file__), rng.normal(size=(20, 3))
    assert np.array_equal(without["mds"](points), rivals.mds(points))
    with pytest.raises(ImportError, match="pip install ripser.*Windows for ARM.*x64 Python"):
        without["circular_coordinates"](points)


def test_with_the_library_alone_the_course_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psc.course.figures.style", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[course\]"'):
        runpy.run_path(psc.course.__file__)


def features(Y):
    """Every entry of each projector, as real numbers."""
    return (Y @ Y.conj().mT).reshape(len(Y), -1).astype(complex).view(float)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("N", "k"), [(5, 1), (7, 2), (70, 3)])
def test_projector_pca_is_pca_of_the_projectors_from_any_bases(rng, dtype, N, k):
    Y = psc.datasets.noisy_frames(26, N, 4, k, 0.5, dtype=dtype, random_state=rng)[0]
    old, new = np.split(Y @ rng.normal(size=(26, k, k)), [20])
    rival, plain = rivals.ProjectorPCA(4).fit(old), PCA(4, svd_solver="full").fit(features(Y[:20]))
    found, wanted = rival.transform(new), plain.transform(features(Y[20:]))
    assert_allclose(found * np.sign(found[0] * wanted[0]), wanted, atol=1e-8)

    matrices = plain.inverse_transform(wanted).view(complex).reshape(6, N, N)
    nearest = np.linalg.eigh(matrices)[1][:, :, -k:]
    assert rival.project(new).dtype == dtype
    assert_allclose(features(rival.project(new)), features(nearest), atol=1e-7)


def test_components_beyond_the_datas_rank_do_no_harm(rng):
    Y = frames(rng, 2, 6, 2)[[0, 1, 0, 1, 1]]
    assert_allclose(features(rivals.ProjectorPCA(4).fit(Y).project(Y)), features(Y), atol=1e-6)


def test_projector_pca_forms_nothing_n_by_n(rng):
    Y = frames(rng, 10, 5000, 2)
    assert peak_bytes(lambda: rivals.ProjectorPCA(3).fit(Y).project(Y)) < 10 * Y.nbytes


def test_its_size_is_the_smaller_of_its_two_forms(rng):
    assert rivals.ProjectorPCA(2).fit(frames(rng, 50, 4, 1)).size == 3 * 10
    assert rivals.ProjectorPCA(2).fit(frames(rng, 5, 100, 1)).size == 3 * 5 + 500
    with pytest.raises(ValueError, match="from 1 to 5"):
        rivals.ProjectorPCA(6).fit(frames(rng, 5, 100, 1))
