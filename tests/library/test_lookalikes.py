"""Input that only looks like a data set gets the right advice, and what is right gets none."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from oracles import frames, peak_bytes
from sklearn.base import clone

import psc
from psc.frames import from_projectors, from_samples, from_shapes, from_symmetric

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
Y, ALPHA, SIGNALS = frames(RNG, 20, 6, 2), frames(RNG, 6, 3), RNG.normal(size=(20, 6, 30))
COMPLEX = psc.datasets.uniform_frames(20, 6, 2, dtype=complex, random_state=0)
MODELS = {output: psc.GrassmannPSC(3, output=output).fit(Y) for output in ("projector", "vector")}
MODELS |= {"basis": psc.GrassmannPSC(3, output="basis").fit(Y), "frame": psc.PSC(3).fit(Y)}

DATA_SETS = {
    "fit": lambda A: psc.PSC(3).fit(A),
    "fit to bases": lambda A: psc.GrassmannPSC(3).fit(A),
    "transform": MODELS["vector"].transform,
    "score": MODELS["frame"].score,
    "certify": MODELS["basis"].certify,
    "project": lambda A: psc.project(ALPHA, A),
    "curve": lambda A: psc.error_curve(A, [3]),
    "held out": lambda A: psc.error_curve(Y, [3], held_out=A),
    "weights": psc.balanced_weights,
    "mean": psc.grassmann_mean,
    "frames' mean": psc.frechet_mean,
    "pairwise": psc.pairwise_distances,
    "pairwise spans": lambda A: psc.pairwise_distances(Y, A, "projector"),
}
MATRICES = DATA_SETS | {
    "distance": lambda A: psc.grassmann_distance(A, A),
    "one pair": lambda A: psc.principal_angles(A[0], A[1]),
    "frames' distance": lambda A: psc.frame_distance(A[0], A[1]),
    "alpha": lambda A: psc.project(A[0], Y),
}

TAKE_ANY_VECTORS = {"fit to bases", "curve", "weights", "mean"}


def told(pattern, is_valid):
    """Valid input gets a warning with its answer. Any other gets an error."""
    if is_valid:
        return pytest.warns(UserWarning, match=pattern)
    return pytest.raises(ValueError, match=pattern)


@pytest.mark.parametrize("entry", MATRICES)
@pytest.mark.parametrize(
    ("matrices", "cure"),
    [
        (Y @ Y.mT, "from_projectors"),
        ((Y @ Y.mT).astype("float32"), "from_projectors"),
        (COMPLEX @ COMPLEX.conj().mT, "from_projectors"),
        (1e-20 * SIGNALS @ SIGNALS.mT, "from_symmetric"),
        (SIGNALS @ SIGNALS.mT, "from_symmetric"),
        (SIGNALS[..., :3] @ SIGNALS[..., :3].mT, "from_symmetric"),  # singular
        ((Y @ Y.mT).reshape(2, 10, 6, 6).mean(axis=1), "from_symmetric"),
    ],
)
def test_symmetric_matrices_are_sent_to_the_function_that_takes_them(entry, matrices, cure):
    with pytest.raises(ValueError, match=f"symmetric 6 x 6 matrices.*{cure}"):
        MATRICES[entry](matrices)
    cured = from_projectors(matrices) if cure == "from_projectors" else from_symmetric(matrices, 2)
    assert cured.shape[1:] == (6, 2)


def test_matrices_that_are_read_in_blocks_are_refused_too(tmp_path):
    np.save(tmp_path / "covariances.npy", SIGNALS @ SIGNALS.mT)
    stored = np.load(tmp_path / "covariances.npy", mmap_mode="r")
    for matrices in (stored, pytest.importorskip("dask.array").from_array(stored, (7, -1, -1))):
        with pytest.raises(ValueError, match="from_symmetric"):
            psc.GrassmannPSC(6).fit(matrices)


@pytest.mark.parametrize("entry", DATA_SETS)
@pytest.mark.parametrize("data", [Y, COMPLEX])
def test_features_are_not_taken_for_directions(entry, data):
    with told("entries of 3 x 3 projectors.*output='basis'", entry in TAKE_ANY_VECTORS):
        DATA_SETS[entry](psc.GrassmannPSC(3, output="vector").fit_transform(data))


def test_the_features_of_lines_are_unit_vectors_and_what_fit_takes_the_rest_take():
    lines = psc.GrassmannPSC(3, output="basis").fit_transform(Y[:, :, 0])
    features = psc.GrassmannPSC(3, output="vector").fit_transform(Y[:, :, 0])
    wanted = psc.pairwise_distances(lines, metric="projector")
    assert_allclose(psc.pairwise_distances(features), wanted, atol=1e-6)
    model = psc.PSC(2).fit(features)
    with pytest.warns(UserWarning, match="entries of 3 x 3 projectors") as caught:
        assert_allclose(psc.error_curve(features, [2]), model.mse_)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "call",
    [
        psc.GrassmannPSC(6).fit,
        psc.grassmann_mean,
        lambda A: psc.error_curve(A, [6]),
        lambda A: psc.pairwise_distances(A, metric="geodesic"),
        lambda A: psc.grassmann_distance(A, A[::-1]),
    ],
)
def test_no_stack_of_square_matrices_is_taken_for_bases(call):
    squares = np.concatenate([frames(RNG, 12, 6, 6), SIGNALS[:, :, :6]])
    with pytest.raises(ValueError, match="spans the whole space.*from_symmetric"):
        call(squares)


def test_the_square_frames_that_psc_returns_can_still_be_compared_and_undone():
    assert psc.pairwise_distances(psc.PSC(2).fit_transform(Y), metric="projector").max() < 1e-6
    assert psc.grassmann_distance(psc.PSC(6).fit(Y).alpha_, np.eye(6)) < 1e-12
    model = psc.GrassmannPSC(2, output="basis").fit(Y)
    assert_allclose(model.inverse_transform(2 * model.transform(Y)), model.project(Y), atol=1e-12)


@pytest.mark.parametrize("distance", [psc.grassmann_distance, psc.principal_angles])
@pytest.mark.parametrize("n", [1, 3])
def test_reduced_vectors_are_not_read_as_one_basis(distance, n):
    reduced = psc.PSC(n).fit_transform(Y[:, :, 0])
    with pytest.raises(ValueError, match=rf"10 samples or one 10 x {n} basis.*\[:, :, None\]"):
        distance(reduced[:10], reduced[10:])
    found = distance(reduced[:10, :, None], reduced[10:, :, None]).ravel()
    assert_allclose(np.cos(found), abs(np.vecdot(reduced[:10], reduced[10:])))
    features = MODELS["vector"].transform(Y)
    with pytest.raises(ValueError, match="entries of 3 x 3 projectors"):
        distance(features[:10], features[10:])


def test_a_basis_with_unit_rows_is_one_basis_beside_a_frame():
    members = np.eye(2)[[0, 0, 0, 1, 1, 1]]
    wanted = psc.grassmann_distance(members / 3**0.5, Y[0])
    assert_allclose(psc.grassmann_distance(members, Y[0]), wanted)
    assert psc.grassmann_distance(np.ones((3, 1)), [[2], [2], [2]]) < 1e-12


@pytest.mark.parametrize("distinct", [1, 2, 3, 4])
def test_it_takes_three_different_projectors_to_be_no_coincidence(distinct):
    features = MODELS["vector"].transform(Y[np.arange(8) % distinct])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        psc.grassmann_mean(features)
    assert len(caught) == (distinct >= 3)


@pytest.mark.parametrize("N", [300 * 300, 300 * 301 // 2])
def test_looking_for_features_takes_no_memory_to_speak_of(N):
    vectors = RNG.normal(size=(8, N + 1))
    suspect = vectors[:, 1:].copy()
    usual = peak_bytes(lambda: psc.grassmann_mean(vectors))
    assert peak_bytes(lambda: psc.grassmann_mean(suspect)) < 1.05 * usual


def test_what_is_square_or_symmetric_and_right_still_passes_in_silence():
    for whole in (np.eye(2), [[0, 1], [1, 0]]):
        assert_allclose(psc.principal_angles(whole, [1, 2]), 0, atol=1e-12)
    assert psc.PSC(2).fit([[[0.71, 0.71], [0.71, -0.71]]] * 3).mse_ < 1e-12
    assert_allclose(psc.orthonormalize(SIGNALS @ SIGNALS.mT) - np.eye(6), 0, atol=1e-10)
    assert psc.grassmann_mean([[[2.0]], [[-3.0]]]).shape == (1, 1)
    for rows in ([[1, 0, 0], [0, 0, 1], [1, 0, 1]], [[0.5, 0.5**0.5, 0.5], [1, 0, 0]], np.eye(3)):
        assert psc.pairwise_distances(rows, metric="projector").max() > 1
    with pytest.raises(ValueError, match="from_projectors"):  # they have no nearest frames
        psc.orthonormalize(Y @ Y.mT)


@pytest.mark.parametrize("output", MODELS)
@pytest.mark.parametrize("data", [Y, Y[:, :, :1], Y[:, :, 0]], ids=["k=2", "k=1", "flat"])
def test_one_sample_is_told_to_become_a_stack_of_one(output, data):
    data = psc.orthonormalize(np.concatenate([data, 0 * data], axis=1))  # with rows of zeros
    model = clone(MODELS[output]).fit(data)
    calls = [
        (model.inverse_transform, model.transform(data)[0]),
        (model.transform, data[0]),
        (model.in_domain, data[0]),
        (lambda y: psc.error_curve(data, [3], held_out=y), data[0]),
        (lambda y: psc.pairwise_distances(data, y, "geodesic"), data[0]),
        (lambda y: psc.pairwise_distances(y, data, "geodesic"), data[0]),
    ]
    for call, sample in calls:
        with pytest.raises(ValueError, match=r"that of one sample.*\[None\]$"):
            call(sample)
        assert np.isfinite(call(sample[None])).all()


@pytest.mark.parametrize("shape", [(10, 3), (4, 15), (4, 10, 3), (4, 3, 10), (2, 4, 10, 3)])
def test_landmarks_in_space_are_offered_no_reshape(shape):
    with pytest.raises(ValueError, match="must be planar") as caught:
        from_shapes(RNG.normal(size=shape))
    assert "reshape" not in str(caught.value)


def test_rolling_windows_are_told_to_leave_out_the_short_ones():
    sets, size = pd.DataFrame(SIGNALS[0].T).rolling(10), 10
    with pytest.raises(ValueError, match="it has 1 member.*rolling") as caught:
        from_samples(sets, 3)
    whole = eval(str(caught.value).split("pass ")[1].rstrip("."), {"sets": sets, "size": size})
    assert_allclose(from_samples(whole, 3)[-1], from_samples([SIGNALS[0].T[-10:]], 3)[0])


def test_raw_windows_are_sent_to_from_samples():
    with pytest.raises(ValueError, match="from_samples"):
        psc.PSC(3).fit(SIGNALS)


def test_a_huge_constant_channel_is_named_as_the_cause():
    windows = SIGNALS.mT + [4e13, 0, 0, 0, 0, 0]
    with pytest.raises(ValueError, match=r"entry of 4.0e\+13: remove that offset"):
        from_samples(windows, 3, center=True)
    assert from_samples(windows - windows[0, 0], 3, center=True).shape == (20, 6, 3)
    with pytest.raises(ValueError, match=r"too few for k = 3\.$"):  # here nothing is lost
        from_samples(np.full((2, 30, 6), 0.1), 3, center=True)
