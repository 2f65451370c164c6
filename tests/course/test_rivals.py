"""The methods that the lessons compare PSC with."""

import pickle
import runpy
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from numpy.testing import assert_allclose
from oracles import frames, peak_bytes, polar
from sklearn.decomposition import PCA, KernelPCA

import psc
from psc.course import rivals

each_rival = pytest.mark.parametrize("kind", [rivals.ProjectorPCA, rivals.AlignedPCA])


def test_the_rivals_recover_a_circle_and_an_arc(rng):
    angle = 2 * np.pi * (np.arange(120) + rng.uniform(-0.3, 0.3, 120)) / 120
    points = np.column_stack([np.cos(angle), np.sin(angle)]) @ polar(rng.normal(size=(6, 2))).T
    for found in (rivals.circular_coordinates(points), np.arctan2(*rivals.mds(points).T)):
        assert max(abs(np.exp(1j * (found + sign * angle)).mean()) for sign in (1, -1)) > 0.99
    assert abs(np.corrcoef(rivals.isomap(points[:90]), angle[:90])[0, 1]) > 0.999


def test_without_ripser_only_cohomology_fails_and_it_says_why(rng, monkeypatch):
    monkeypatch.setitem(sys.modules, "ripser", None)
    without, points = runpy.run_path(rivals.clouds.__file__), rng.normal(size=(20, 3))
    assert np.array_equal(without["mds"](points), rivals.mds(points))
    with pytest.raises(ImportError, match="pip install ripser.*Windows for ARM.*x64 Python"):
        without["circular_coordinates"](points)


def with_the_library_alone(code):
    absent = ["IPython", "geomstats", "ipywidgets", "matplotlib", "nbclient", "nbformat"]
    hide = f"import runpy, sys; sys.modules.update(dict.fromkeys({absent}))"
    return subprocess.run([sys.executable, "-c", f"{hide}\n{code}"], capture_output=True, text=True)


@pytest.mark.parametrize(
    "code", ["from psc.course import figure", "runpy.run_module('psc.course', {}, '__main__')"]
)
def test_with_the_library_alone_the_course_names_its_extra(code):
    assert 'pip install ".[course]"' in with_the_library_alone(code).stderr


def test_with_the_library_alone_the_rivals_run():
    done = with_the_library_alone(
        "import psc; from psc.course import rivals; Y = psc.datasets.uniform_frames(9, 5, 2)\n"
        "print(rivals.compare(Y[:6], Y[6:], 3, list('ababab'), list('aba')))"
    )
    assert "aligned PCA" in done.stdout, done.stderr


def test_the_rivals_change_nothing_in_ipython_and_a_lessons_names_do():
    count = "print(sum(map(len, get_ipython().events.callbacks.values())))"
    steps = ["pass", "from psc.course import rivals", "from psc.course import figure, check"]
    notebook = new_notebook(cells=[new_code_cell(f"{step}\n{count}") for step in steps])
    NotebookClient(notebook, kernel_name="python3").execute()
    before, after, lesson = (int(cell.outputs[0].text) for cell in notebook.cells)
    assert before == after == lesson - 1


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


@each_rival
@pytest.mark.parametrize("which", [[0, 1, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 0]])
def test_components_beyond_the_datas_rank_do_no_harm(rng, kind, which):
    for turns in [np.eye(2), *frames(rng, 20, len(which), 2, 2)]:
        Y = frames(rng, 2, 6, 2)[which] @ turns
        assert_allclose(features(kind(4).fit(Y).project(Y)), features(Y), atol=1e-6)


@each_rival
def test_a_rival_forms_nothing_n_by_n(rng, kind):
    Y = frames(rng, 10, 5000, 2)
    assert peak_bytes(lambda: kind(3).fit(Y).project(Y)) < 10 * Y.nbytes


@each_rival
def test_a_rival_refuses_samples_unlike_those_that_it_was_fitted_to(Y, kind):
    rival = kind(2).fit(Y)
    with pytest.raises(ValueError, match=r"Y has \(N, k\) = \(9, 1\), but this model has \(9, 2"):
        rival.transform(Y[:, :, :1])
    with pytest.raises(TypeError, match="Y is complex, and this model is real"):
        rival.project(1j * Y)
    assert_allclose(*(kind(2).fit(1j * Y).transform(Z) for Z in (Y, 1j * Y)), atol=1e-7)


@each_rival
def test_a_rival_holds_new_samples_to_its_columns(Y, kind):
    table = pd.DataFrame(Y[:, :, 0], columns=list("abcdefghi"))
    rival = pickle.loads(pickle.dumps(kind(2).fit(table)))
    assert_allclose(rival.transform(table), rival.transform(Y[:, :, 0]))
    with pytest.raises(ValueError, match="column 'i' where .* 'a'"):
        rival.transform(table.iloc[:, ::-1])
    with pytest.raises(ValueError, match="lacks 'a', and adds 'A'"):
        rival.project(table.rename(columns=str.upper))


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("m", "N", "k"), [(1200, 6, 2), (1050, 36, 2)], ids=["matrices", "kernel"])
def test_projector_pca_of_many_samples_is_still_pca_of_the_projectors(rng, dtype, m, N, k):
    Y = psc.datasets.noisy_frames(m, N, 4, k, 0.5, dtype=dtype, random_state=rng)[0]
    rival, plain = rivals.ProjectorPCA(3).fit(Y), PCA(3, svd_solver="arpack").fit(features(Y))
    found, wanted = rival.transform(Y), plain.transform(features(Y))
    assert_allclose(found * np.sign(found[0] * wanted[0]), wanted, atol=1e-6)
    matrices = plain.inverse_transform(wanted[:5]).view(complex).reshape(5, N, N)
    nearest = np.linalg.eigh(matrices)[1][:, :, -k:]
    assert_allclose(features(rival.project(Y[:5])), features(nearest), atol=1e-6)


def test_and_forms_nothing_m_by_m(rng):
    Y = psc.datasets.noisy_frames(20_000, 12, 4, 2, 0.5, random_state=rng)[0]
    assert peak_bytes(lambda: rivals.ProjectorPCA(3).fit_transform(Y)) < 15 * Y.nbytes


def test_a_pickle_that_holds_a_kernel_pca_still_opens(Y):
    kernel = features(Y) @ features(Y).T
    pca, rival = KernelPCA(3, kernel="precomputed").fit(kernel), rivals.ProjectorPCA(1)
    rival.__setstate__({"n_components": 3, "frames_": Y, "pca_": pca})
    assert_allclose(rival.transform(Y), pca.transform(kernel), atol=1e-9)
    assert_allclose(rival.transform(Y), rivals.ProjectorPCA(3).fit_transform(Y), atol=1e-9)


def test_its_size_is_the_smaller_of_its_two_forms(rng):
    assert rivals.ProjectorPCA(2).fit(frames(rng, 50, 4, 1)).size == 3 * 10
    assert rivals.ProjectorPCA(2).fit(frames(rng, 5, 100, 1)).size == 3 * 5 + 500
    with pytest.raises(ValueError, match="from 1 to 5"):
        rivals.ProjectorPCA(6).fit(frames(rng, 5, 100, 1))


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("N", "k"), [(5, 1), (7, 2), (70, 3)])
def test_aligned_pca_is_pca_after_procrustes_from_any_bases(rng, dtype, N, k):
    Y = psc.datasets.noisy_frames(26, N, 4, k, 0.5, dtype=dtype, random_state=rng)[0]
    mean = np.linalg.eigh(np.sum(Y[:20] @ Y[:20].conj().mT, axis=0))[1][:, -k:]
    entries = (Y @ polar(Y.conj().mT @ mean)).reshape(26, -1).view(float)
    old, new = np.split(Y @ rng.normal(size=(26, k, k)), [20])
    rival, plain = rivals.AlignedPCA(3).fit(old), PCA(3, svd_solver="full").fit(entries[:20])
    found, wanted = rival.transform(new), plain.transform(entries[20:])
    assert_allclose(found * np.sign(found[0] * wanted[0]), wanted, atol=1e-5)

    rebuilt = polar(plain.inverse_transform(wanted).view(dtype).reshape(6, N, k))
    assert_allclose(features(rival.project(new)), features(rebuilt), atol=1e-5)
    held = rival.subspace_.view(float).size + rival.mean_.size + rival.components_.size
    assert rival.size == held


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(
    "axes",
    [
        [[0, 1]] * 6 + [[2, 3], [0, 4], [4, 5]],  # at right angles to the mean, wholly and partly
        [[0, 1], [2, 3], [4, 5]],  # with no one mean
        [[0]] * 5 + [[1], [2], [3]],
    ],
)
def test_aligned_pca_ignores_bases_and_order_at_right_angles_and_at_ties(rng, dtype, axes):
    Y = (frames(rng, 1, 6, 6)[0].T[axes].mT).astype(dtype)
    m, _, k = Y.shape
    answers = []
    for _ in range(4):
        Z = Y @ psc.datasets.uniform_frames(m, k, k, dtype=dtype, random_state=rng)
        rival = rivals.AlignedPCA(2).fit(rng.permutation(Z))
        answers.append(np.hstack([rival.transform(Z), features(rival.project(Z))]))
    assert np.ptp(answers, axis=0).max() < 1e-5
    whole = rivals.AlignedPCA(min(m, Y[0].size)).fit(Y)
    assert_allclose(features(whole.project(Y)), features(Y), atol=1e-6)
