"""A model is a plain object with a written constructor, as Dask and type checkers expect."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import psc

ONE, OTHER = (psc.datasets.noisy_frames(20, 6, 3, 2, 0.1, random_state=s)[0] for s in (1, 2))


class Subclass(psc.PSC):
    pass


class WithAnArgument(psc.GrassmannPSC):
    def __init__(self, n_components, name="mine"):
        super().__init__(n_components, output="basis")
        self.name = name


each_kind = pytest.mark.parametrize("kind", [psc.PSC, psc.GrassmannPSC, Subclass, WithAnArgument])


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "n_workers": 1, "dashboard_address": None}
    with distributed.Client(**options, set_as_default=False) as client:
        yield client


@each_kind
def test_dask_tells_two_fits_apart_in_a_graph(kind):
    dask, array = pytest.importorskip("dask"), pytest.importorskip("dask.array")
    models, lazy = [kind(3).fit(ONE), kind(3).fit(OTHER)], array.from_array(ONE, (10, 6, 2))
    found = dask.compute(*(lazy.map_blocks(model.project, meta=ONE[:0]) for model in models))
    assert_allclose(found, [model.project(ONE) for model in models])
    assert_array_equal(dask.compute(models[0], lazy)[0].alpha_, models[0].alpha_)


@each_kind
def test_dask_tells_two_fits_apart_on_a_cluster(kind, client):
    models = [kind(3).fit(ONE), kind(3).fit(OTHER)]
    scores = [model.score(ONE) for model in models]
    assert_allclose(client.gather([client.submit(m.score, ONE) for m in models]), scores)
    assert_allclose(client.gather([client.submit(kind.score, m, ONE) for m in models]), scores)


def test_the_two_constructors_agree_and_store_every_argument():
    plain, grassmann = (dict(inspect.signature(k).parameters) for k in (psc.PSC, psc.GrassmannPSC))
    arguments = {name: object() for name in grassmann}
    assert vars(psc.GrassmannPSC(**arguments)) == arguments
    del grassmann["output"]
    assert grassmann == plain


@pytest.mark.parametrize("release", [2, 3])
def test_pickles_of_later_releases_still_load(release):
    """Never rewrite these files. test_persistence.py has the first release's."""
    stored = pickle.loads(Path(__file__).with_name(f"models_release_{release}.pickle").read_bytes())
    for model, Y, output, params in stored["fitted"]:
        assert model.get_params() == params
        assert_allclose(model.transform(Y), output, atol=1e-12)
        assert np.isclose(clone(model).fit(Y).mse_, model.mse_)
    assert stored["unfitted"].set_params(max_iter=100).fit_transform(ONE).shape == (20, 4, 2)
