import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from sklearn.base import clone

import psc


@pytest.mark.parametrize(
    "model",
    [
        psc.PSC(np.int64(4), init="ransac", ransac_tau=np.float32(2), random_state=3),
        psc.GrassmannPSC(3, output="vector", init=np.eye(9, 3)),
    ],
)
def test_round_trip_is_whole(Y, model, tmp_path):
    model.fit(Y).save(tmp_path / "no suffix")
    loaded = psc.load(tmp_path / "no suffix")
    assert type(loaded) is type(model)
    assert_equal(vars(loaded), vars(model))


@pytest.mark.parametrize("kind", [np.random.default_rng, np.random.RandomState])
def test_a_generator_is_saved_with_its_state(Y, tmp_path, kind):
    model = psc.PSC(3, init="random", random_state=kind(1)).fit(Y)
    model.save(tmp_path / "m.npz")
    assert psc.load(tmp_path / "m.npz").random_state.random() == model.random_state.random()


def test_a_file_of_format_1_still_opens():
    """Never rewrite this file: it stands for the models that users have saved."""
    model = psc.load(Path(__file__).with_name("model_format_1.npz"))
    assert (model.output, model.n_components, model.random_state) == ("vector", 2, 7)
    assert model.support_.tolist() == [True] * 3
    assert_allclose(model.transform([[0, 2, 0]]), [[0, 0, 1]], atol=1e-12)


def test_a_file_names_the_version_that_fitted_it_and_not_the_one_that_saved_it(Y, tmp_path):
    def recorded(model):
        model.save(tmp_path / "m.npz")
        with np.load(tmp_path / "m.npz") as archive:
            assert archive["format_version"] == 2
            return json.loads(str(archive["psc_header"]))["psc_version"]

    assert recorded(psc.PSC(3).fit(Y)) == psc.__version__
    assert recorded(psc.load(tmp_path / "m.npz")) == psc.__version__
    old = psc.load(Path(__file__).with_name("model_format_2.npz"))
    assert recorded(old) is None
    assert recorded(old.set_params(init="pca", n_components=3).fit(Y)) == psc.__version__


def test_bad_files_are_refused_by_cause(model, tmp_path):
    path = tmp_path / "m.npz"
    model.save(path)
    whole = path.read_bytes()
    with np.load(path) as archive:
        members = dict(archive)
    for content in (b"", b"text", whole[: len(whole) // 2]):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="truncated, or is not a psc model"):
            psc.load(path)
    for arrays, message in [
        ({"x": np.eye(2)}, "not a psc model"),
        (members | {"format_version": 3}, "newer psc"),
        (members | {"alpha_": 2 * model.alpha_}, "damaged.*orthonormal"),
        (members | {"alpha_": np.array([{}])}, "damaged.*pickle"),
    ]:
        np.savez(path, **arrays)
        with pytest.raises(ValueError, match=message):
            psc.load(path)
    with pytest.raises(FileNotFoundError, match="no folder"):
        model.save(tmp_path / "absent" / "m.npz")


@pytest.mark.parametrize("content", ["data", "text", "half a model", "a model and data"])
def test_save_replaces_nothing_but_a_model(model, Y, tmp_path, content):
    path = tmp_path / "m.npz"
    path.touch()
    for _ in range(2):
        model.save(path)
    with np.load(path) as archive:
        members = dict(archive) if content == "a model and data" else {}
    if "data" in content:
        np.savez(path, Y=Y, **members)
    else:
        path.write_bytes(b"notes" if content == "text" else path.read_bytes()[:300])
    before = path.read_bytes()
    with pytest.raises(ValueError, match="something other than a psc model.*another path"):
        model.save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


@pytest.mark.parametrize("name", ["model_format_1.npz", "model_format_2.npz"])
def test_save_replaces_an_older_model(model, tmp_path, name):
    (path := tmp_path / name).write_bytes(Path(__file__).with_name(name).read_bytes())
    model.save(path)
    assert_equal(psc.load(path).alpha_, model.alpha_)


def test_a_failed_save_keeps_the_old_file(model, tmp_path, monkeypatch):
    def full_disk(file, **_):
        file.write(b"half")
        raise OSError("No space left")

    path = tmp_path / "m.npz"
    model.save(path)
    old = path.read_bytes()
    monkeypatch.setattr(np, "savez", full_disk)
    with pytest.raises(OSError, match="No space"):
        model.save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == old


def test_saving_over_a_file_that_is_open_names_that_file_and_the_cure(model, tmp_path, monkeypatch):
    def as_on_windows(source, target):
        raise PermissionError(13, "Access is denied", str(source))

    path = tmp_path / "m.npz"
    model.save(path)
    old = path.read_bytes()
    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(PermissionError, match=r"m\.npz: it is open.*Close it") as error:
        model.save(path)
    assert ".partial" not in str(error.value)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == old


def test_pickles_of_the_first_release_still_load():
    """Never rewrite this file. It names the modules in which that release defined everything."""
    stored = pickle.loads(Path(__file__).with_name("models_release_1.pickle").read_bytes())
    for model, output in zip(stored["models"], stored["outputs"], strict=True):
        assert_allclose(model.transform(stored["Y"]), output, atol=1e-12)
        assert_allclose(clone(model).fit_transform(stored["Y"]), output, atol=1e-4)
    assert_allclose(stored["proof"].mse, stored["models"][0].certify(stored["Y"]).mse)
    public = vars(psc) | vars(psc.frames) | vars(psc.datasets)
    for item in stored["names"]:  # a pipeline may hold any of the functions
        assert public[item.__name__] is item


def test_a_file_of_format_2_still_opens():
    """Never rewrite this file. Its data was three lines of one complex plane, and an outlier."""
    model = psc.load(Path(__file__).with_name("model_format_2.npz"))
    assert (model.trim, model.feature_names_in_.tolist()) == (0.25, ["a", "b", "c"])
    assert model.support_.tolist() == [True, True, True, False]
    assert_allclose(model.project([[0.6, 0.8j, 0]]), [[0.6, 0.8j, 0]], atol=1e-9)


def test_values_that_format_1_took_for_column_names_are_dropped(Y):
    arrow = pytest.importorskip("pyarrow")
    table = arrow.table(list(Y[:, :, 0].T), names=list("abcdefghi"))
    state = psc.PSC(3).fit(table).__getstate__() | {"_columns": list(map(str, table.columns))}
    del state["_named"], state["trim"]
    model = psc.PSC(1)
    model.__setstate__(state)
    assert model._columns == []
    assert model.transform(table).shape == (40, 3)
