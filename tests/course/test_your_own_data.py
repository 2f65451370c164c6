"""Lesson 15 on other data than its own."""

import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from oracles import adjoint, mse, polar
from sklearn.metrics import mean_absolute_error

import psc
from psc.course import publishing

CELLS = publishing.read(Path(__file__).parents[2] / "notebooks/15_your_own_data.ipynb").cells


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


def section(title):
    """The code cells under a `##` heading."""
    start = next(i for i, cell in enumerate(CELLS) if f"## {title}" in cell.source)
    end = next(
        i for i, cell in enumerate(CELLS) if i > start and re.search("^## ", cell.source, re.M)
    )
    return [cell for cell in CELLS[start:end] if cell.cell_type == "code"]


def run(**parameters):
    """The section by itself, with these values put in as papermill would."""
    first, *rest = section("Run it on your data")
    assert publishing.tagged(first, "parameters")
    exec(first.source, scope := {})
    scope |= {"resamples": 3} | parameters
    for cell in rest:
        exec(cell.source, scope)
    return scope


def noisy(m, N, n, k, noise=0.4, dtype=float):
    return psc.datasets.noisy_frames(m, N, n, k, noise, dtype=dtype, random_state=1)[0]


def classes(m):
    return np.arange(m) % 3


DATA = {
    "frames": (noisy(60, 8, 5, 3), classes(60).tolist()),
    "bases": (noisy(50, 20, 6, 2) @ [[30, 1], [0, 2]], None),
    "complex bases": (
        noisy(50, 9, 4, 2, dtype=complex) * [2, 1j],
        np.array(list("abc"))[classes(50)],
    ),
    "vectors": (7 * noisy(90, 12, 3, 1)[:, :, 0], pd.Series(classes(90), range(500, 410, -1))),
    "complex vectors": (noisy(40, 6, 2, 1, dtype=complex)[:, :, 0], np.linspace(0, 1, 40)),
    "a table": (
        pd.DataFrame(noisy(40, 5, 3, 1)[:, :, 0]),
        pd.Series(list("ab") * 20, dtype="category"),
    ),
    "lists": (noisy(20, 3, 2, 1).tolist(), None),
    "a few large frames": (noisy(6, 3000, 8, 4).astype("float32"), list("aabbcd")),
    "two samples": (noisy(2, 7, 3, 2), [0, 1]),
    "an exact fit": (noisy(40, 10, 4, 2, noise=0), None),
}


@pytest.mark.parametrize("kind", DATA)
def test_the_paragraph_describes_the_model_that_was_saved(kind, capsys):
    Y, labels = DATA[kind]
    scope = run(Y=Y, labels=labels)
    alpha = eval(re.search(r"psc\.load\(.*\)", capsys.readouterr().out)[0]).alpha_
    frames, hide, text = polar(np.atleast_3d(Y) + np.float64(0)), scope["hide"], scope["paragraph"]
    (m, N, k), n, train, test = frames.shape, alpha.shape[1], frames[~hide], frames[hide]
    kept = np.sum(abs(adjoint(alpha) @ test) ** 2) / np.sum(abs(test) ** 2)

    def figure(pattern):
        """To half of the last digit that is printed."""
        printed = Decimal(re.search(pattern, text)[1])
        return pytest.approx(float(printed), abs=0.501 * 10 ** printed.as_tuple().exponent)

    assert f"Each of {m} samples was a {k}-dimensional" in text and f"N = {N} dim" in text
    assert f"held out {len(test)} at" in text and f"other {len(train)} with" in text
    assert f"n = {n} dimensions" in text and k < n <= N
    assert mse(alpha, train) == figure(r"was (\S+) on all the training")
    assert mse(alpha, test) == figure(r"and (\S+) on those held out")
    assert (100 * kept, 100 * n / N) == (figure(r"kept (\S+)%"), figure(r"keeps (\S+)%"))
    assert 2 * k * (1 - kept) == figure(r"projectors were: PSC (\S+),")
    assert ("nearest after the reduction" in text) == (labels is not None)
    assert ("complex space" in text) == ("complex" in kind)
    assert not re.search(r"\b(nan|None|inf)\b", text)


def test_an_exact_fit_is_called_optimal_and_an_unproved_one_gets_its_gap(rng):
    assert "optimal" in run(Y=DATA["an exact fit"][0], labels=None, n_components=4)["paragraph"]
    scope = run(Y=rng.normal(size=(200, 10, 2)), labels=None, n_components=2)
    stated = float(re.search(r"more than (\S+)% lower", scope["paragraph"])[1])
    assert 0 <= stated - 100 * scope["proof"].gap / scope["proof"].mse < 0.1


@pytest.mark.parametrize(("N", "n", "k"), [(30, 6, 2), (100, 4, 1), (40, 9, 3)])
def test_n_is_chosen_at_a_clear_elbow(N, n, k):
    assert run(Y=noisy(200, N, n, k), labels=None)["n"] == n


def test_the_other_choices_are_honoured_and_no_model_replaces_another():
    Y, late = noisy(40, 9, 4, 2), np.arange(40) >= 25
    scope = run(Y=Y, labels=range(40), held_out=late, n_components=3, metric=mean_absolute_error)
    assert np.allclose(psc.load(scope["model_file"]).alpha_, psc.PSC(3).fit(Y[:25]).alpha_)
    assert "mean absolute error" in scope["paragraph"]
    assert not re.search("at random|We took n", scope["paragraph"])
    run(Y=Y, labels=None, n_components=3, resamples=0)
    assert len(list(Path("psc_models").iterdir())) == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Y": np.full((12, 5, 2), np.nan)}, "Sample 0 of Y contains NaN"),
        ({"labels": [1, 2]}, "Y has 12 samples, but labels has 2"),
        ({"labels": ["a"] * 5 + [np.nan] * 7}, "labels has a missing value at position 5"),
        ({"held_out": [3, 4]}, r"held_out needs True or False.*\[3 4\]"),
        ({"n_components": 6}, "n_components must be an integer from 2 to 5"),
    ],
)
def test_a_mistake_is_named_as_the_reader_typed_it(change, message):
    with pytest.raises(ValueError, match=message):
        run(**{"Y": noisy(12, 5, 3, 2), "labels": None} | change)


def without_asserts(cells, scope):
    for cell in cells:
        exec(compile(cell.source, "lesson", "exec", optimize=1), scope)


def test_the_cells_on_a_recording_take_a_shorter_one_with_fewer_channels(rng, capsys):
    scope = {"np": np, "psc": psc, "rng": rng, "recording": rng.normal(size=(1530, 8))}
    scope["state"] = pd.Series(rng.choice(["on", "off"], 1530), range(7, 1537))
    without_asserts(section("A perfect fit")[1:] + section("Three questions"), scope)
    assert "a random α keeps 62%" in capsys.readouterr().out


@pytest.mark.parametrize("kind", ["frames", "vectors"])
def test_the_search_for_n_takes_a_small_space_and_drops_nothing_from_clean_data(kind):
    Y, labels = DATA[kind]
    scope = {"everything": psc.orthonormalize(Y), "digits": labels, "spoiled": []}
    without_asserts([CELLS[1]], scope)
    scope["Y"] = scope["everything"]
    without_asserts(section("Look before")[-2:], scope := scope | {"errors_at": print})
    assert len(scope["Y"]) == len(Y)
    without_asserts(section("Let the task choose") + section("Keep the model"), scope)
    assert psc.load("psc_models/digits.npz").n_components <= Y.shape[1]
