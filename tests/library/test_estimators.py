import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import psc


@pytest.mark.parametrize("kind", [psc.PSC, psc.GrassmannPSC])
def test_clone_pickle_and_not_fitted(Y, kind):
    model = kind(3, ransac_tau=2.5).fit(Y)
    assert_allclose(pickle.loads(pickle.dumps(model)).transform(Y), model.transform(Y))
    fresh = clone(model)
    assert fresh.get_params() == model.get_params()
    for name in ("transform", "inverse_transform", "project", "in_domain", "score", "certify"):
        with pytest.raises(NotFittedError):
            getattr(fresh, name)(Y)


def test_grid_search_over_a_pipeline_on_the_digits():
    sets, labels = psc.datasets.digit_sets(random_state=0)
    pipeline = make_pipeline(psc.GrassmannPSC(3, output="vector"), KNeighborsClassifier(1))
    search = GridSearchCV(pipeline, {"grassmannpsc__n_components": [3, 12]}, cv=3)
    search.fit(psc.frames.from_samples(sets, 2), labels)
    assert search.best_params_ == {"grassmannpsc__n_components": 12}
    assert search.best_score_ > 0.9


@pytest.mark.parametrize("output", ["projector", "vector"])
def test_grassmann_output_ignores_the_bases(Y, rng, output):
    bases = Y @ rng.normal(size=(len(Y), 2, 2)) * [1e-2, 1e2]
    model = psc.GrassmannPSC(4, output=output)
    assert_allclose(model.fit_transform(bases), model.fit_transform(Y), atol=1e-8)


@pytest.mark.parametrize("output", ["projector", "vector", "basis"])
def test_grassmann_round_trip(Y, model, output):
    grassmann = psc.GrassmannPSC(4, output=output).fit(Y)
    back = grassmann.inverse_transform(grassmann.transform(Y))
    assert psc.grassmann_distance(back, model.project(Y)).max() < 1e-8


def test_vector_distances_are_projector_distances(Y, model):
    features = psc.GrassmannPSC(4, output="vector").fit_transform(Y)
    expected = psc.pairwise_distances(model.transform(Y), metric="projector")
    assert_allclose(squareform(pdist(features)), expected, atol=1e-7)


def test_rank_deficient_bases_are_refused(Y):
    Y[5, :, 1] = 2 * Y[5, :, 0]
    for call in (psc.GrassmannPSC(4).fit, psc.orthonormalize):
        with pytest.raises(ValueError, match="Sample 5 .* rank-deficient"):
            call(Y)


def test_notebook_repr(model):
    for text in model._repr_mimebundle_().values():
        assert "2-frames from N = 9 to n = 4" in text
        assert f"{model.mse_:.4f}" in text
    assert "not fitted" in psc.PSC(3, init=np.eye(4, 3))._repr_html_()
