"""The one call that runs PSC beside its rivals."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from oracles import frames, peak_bytes
from sklearn.metrics import balanced_accuracy_score
from sklearn.neighbors import KNeighborsClassifier

import psc
from psc.course import rivals
from psc.course.rivals import compare, subsets

NAMES = ["PSC", "alpha_PCA", "random alpha", "PCA of the projectors", "aligned PCA"]
LABELS = np.arange(40) % 3


def error(model, Y):
    Y = np.atleast_3d(Y)
    return np.mean(psc.grassmann_distance(model.project(Y), Y, "projector") ** 2)


@pytest.mark.parametrize(("dtype", "reals"), [(float, 1), (complex, 2)])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_each_row_is_what_its_method_gives_alone(rng, dtype, reals, k):
    Y = psc.datasets.noisy_frames(120, 20, 10, k, 0.5, dtype=dtype, random_state=rng)[0]
    labels = (abs(Y[:, :5]) ** 2).sum(axis=2).argmax(axis=1)
    old, new = np.split(Y @ rng.normal(size=(120, k, k)), [90])
    table, d = compare(old, new, 9, labels[:90], labels[90:]), reals * k * (9 - k)
    models = {
        "PSC": psc.GrassmannPSC(9, output="vector"),
        "alpha_PCA": psc.GrassmannPSC(9, output="vector", solver="none"),
        "PCA of the projectors": rivals.ProjectorPCA(d),
        "aligned PCA": rivals.AlignedPCA(d),
    }
    assert list(table.equal_dimension) == NAMES
    for name, model in models.items():
        row = table.equal_dimension[name]
        nearest = KNeighborsClassifier(1).fit(model.fit_transform(old), labels[:90])
        assert row.error == pytest.approx(error(model, new), abs=1e-9)
        assert row.score == nearest.score(model.transform(new), labels[90:])
        assert (row.dimension, row.stored) == (d, getattr(model, "size", reals * 20 * 9))

    ours, kernel, aligned = table.equal_size.values()
    assert ours == table.equal_dimension["PSC"]
    cut, larger = (rivals.AlignedPCA(aligned.dimension + more).fit(old) for more in (0, 1))
    assert aligned.stored == cut.size <= ours.stored < larger.size
    assert aligned.error == pytest.approx(error(cut, new), abs=1e-9)
    apart = psc.grassmann_distance(psc.grassmann_mean(old), new, "projector")
    assert kernel.error == pytest.approx(np.mean(apart**2))
    assert (kernel.dimension, kernel.stored, kernel.score) == (0, reals * 20 * k, None)
    smallest = rivals.ProjectorPCA(1).fit(old).size
    assert [f"projectors would store {smallest} numbers" in note for note in table.notes] == [True]


@pytest.mark.parametrize("seed", range(3))
def test_the_random_alpha_is_not_the_truth_of_data_made_from_the_same_seed(seed):
    Y = psc.datasets.noisy_frames(80, 100, 6, 2, 0.1, random_state=seed)[0]
    tables = [compare(Y[:60], Y[60:], 6, random_state=s) for s in (seed, seed, seed + 1)]
    assert tables[0] == tables[1] != tables[2]
    assert tables[0].equal_dimension["random alpha"].error == pytest.approx(4 * 0.94, rel=0.04)


def test_text_and_html_show_the_same_cells_and_notes(Y):
    table = compare(Y[:30], Y[30:], 6, LABELS[:30], LABELS[30:])
    text, html = str(table), table._repr_html_()
    cells = [re.findall(r">([^<]+)</t[hd]>", row) for row in html.split("</tr>")[:-1]]
    assert cells == [re.split(r"\s\s+", line) for line in text.splitlines() if "  " in line]
    ours = table.equal_dimension["PSC"]
    assert cells[1] == ["PSC", f"{ours.error:.3f}", "8", "54", f"{ours.score:.0%}"]
    assert all(note in html.replace("&#x27;", "'") for note in table.notes) and table.notes
    assert all(note in text.replace("\n", " ") for note in table.notes)
    assert text.isascii() and max(map(len, text.splitlines())) <= 80


def test_data_that_is_read_in_blocks_gives_the_same_table(Y, store):
    assert str(compare(store(Y[:30]), store(Y[30:]), 4)) == str(compare(Y[:30], Y[30:], 4))


def test_tables_of_vectors_are_matched_by_their_labels(Y):
    table = pd.DataFrame(Y[:, :, 0], index=[f"s{i}" for i in range(40)]).add_prefix("c")
    labels = pd.Series(LABELS, table.index)
    found = compare(table[:30], table[30:].iloc[:, ::-1], 3, labels[:30][::-1], labels[30:][::-1])
    assert str(found) == str(compare(Y[:30, :, :1], Y[30:, :, :1], 3, LABELS[:30], LABELS[30:]))


@pytest.mark.parametrize(
    "form",
    [
        list,
        pl.Series,
        lambda a: a * 1.0,
        lambda a: a[:, None],
        lambda a: np.array(["x", "None", "nan"])[a].tolist(),
        lambda a: pd.Series(a, index=range(100, 100 + len(a)), dtype="category"),
        lambda a: pd.Series(a).astype("string"),
    ],
)
def test_labels_may_come_in_any_form(Y, form):
    found = compare(Y[:30], Y[30:], 4, form(LABELS[:30]), form(LABELS[30:]))
    assert found == compare(Y[:30], Y[30:], 4, LABELS[:30], LABELS[30:])


def test_measurements_are_scored_by_distance_and_any_metric_may_be_given(Y, rng):
    places = rng.normal(size=(40, 2))
    table = compare(Y, Y, 4, places, places + [3, 4])
    assert table.task == "mean miss" and table.equal_dimension["PSC"].score == pytest.approx(5)
    assert compare(Y, Y, 4, LABELS, LABELS + 2, metric=np.subtract).equal_size["PSC"].score == 2
    table = compare(Y, Y, 4, LABELS, LABELS, metric=balanced_accuracy_score)
    assert table.task == "balanced accuracy score" and table.equal_size["PSC"].score == 1


def test_a_class_that_was_never_trained_on_is_noted(Y):
    notes = compare(Y[:30], Y[30:], 4, LABELS[:30], [7, 7, *LABELS[32:]]).notes
    assert "No training sample has the label of 2 of those held out." in notes


@pytest.mark.parametrize(("m", "n"), [(1, 4), (2, 4), (5, 9), (30, 2), (30, 9)])
def test_any_n_and_any_number_of_samples_give_a_whole_table(Y, m, n):
    table = compare(Y[:m], Y[-1:], n, LABELS[:m], LABELS[:1])
    for name in NAMES[3:]:
        row = table.equal_dimension[name]
        assert row.dimension == min(2 * (n - 2), m - 1) and 0 <= row.error <= 4
        assert (row.score is None) == (row.dimension == 0)
        noted = any(f"{name} has dimension {m - 1}, not" in note for note in table.notes)
        assert noted == (row.dimension < 2 * (n - 2))
    assert (table.equal_dimension["PSC"].error == 0) == (n == 9)


def test_groups_on_channels_of_their_own_are_all_fitted_whatever_their_bases(rng):
    labels = np.arange(4).repeat([14, 12, 8, 6])
    Y = np.eye(12).reshape(12, 4, 3).swapaxes(0, 1)[labels] @ frames(rng, 1, 3, 2)
    results = [
        compare(Z, Z, 4, labels, labels).equal_dimension for Z in Y @ frames(rng, 3, 40, 2, 2)
    ]
    assert {rows["PSC"].score for rows in results} == {1}
    assert np.ptp([rows["PSC"].error for rows in results]) < 1e-6
    assert {rows["alpha_PCA"].error for rows in results} == {4 * 14 / 40}


def test_the_tasks_labels_pass_the_same_gate_as_weights(rng):
    table = pd.DataFrame(rng.normal(size=(12, 5)), [f"s{i}" for i in range(12)])
    places = pd.DataFrame(rng.normal(size=(12, 2)), table.index, ["east", "north"])
    grouped = table.stack().groupby(level=0)
    for Y in (table, grouped):
        assert compare(Y, Y, 3, places, places.iloc[::-1, ::-1]).equal_dimension["PSC"].score == 0
    hidden = np.ma.masked_equal(np.arange(12), 7)
    for labels, fault in [
        (places.add_prefix("the ", axis=0), "lacks 's0', and adds 'the s0'"),
        (places.add_prefix("the "), "lacks 'east', and adds 'the east'"),
        (places.assign(east=9.969209968386869e36), "missing values"),
        (np.ma.column_stack([hidden, hidden]), "no label at position 7"),
        ([[x, x] for x in hidden], "no label at position 7"),
    ]:
        with pytest.raises(ValueError, match=fault):
            compare(table, table, 3, places, labels)
    with pytest.raises(ValueError, match="Make both text, or both numbers"):
        compare(table, table, 3, [0, 1] * 6, ["0", "1"] * 6)


def test_every_subset_is_noted_and_keeps_samples_with_their_labels(rng, monkeypatch):
    limits = {"TRAINING_COLUMNS": 200, "HELD_OUT_COLUMNS": 60, "_KERNEL_SIDE": 20, "_REBUILDING": 1}
    for name, limit in (limits | {"DENSE_LIMIT": 15}).items():
        monkeypatch.setattr(subsets, name, limit)
    labels = rng.integers(3, size=200)
    Y = frames(rng, 3, 9, 2)[labels] + 0.01 * rng.normal(size=(200, 9, 2))
    table = compare(Y[:150], Y[150:], 6, labels[:150], labels[150:])
    assert {row.score for row in table.equal_dimension.values()} == {1}
    assert {
        "Errors are those of a random 10 of the 50 held-out samples.",
        "Labels were guessed for a random 30 of the 50 held-out samples, from a random 100 of the "
        "150 training samples.",
        "Unlike PSC, PCA of the projectors was fitted to a random 20 of the 150 training samples.",
        "Unlike PSC, aligned PCA was fitted to a random 15 of the 150 training samples.",
    } <= set(table.notes)


@pytest.mark.parametrize("shape", [(12, 25_920, 4), (20_000, 6, 1)])
def test_nothing_is_formed_that_is_n_by_n_or_m_by_m(rng, shape):
    Y, labels = frames(rng, *shape), np.arange(shape[0]) % 2
    cut = len(Y) - 3
    assert peak_bytes(lambda: compare(Y[:cut], Y[cut:], 5, labels[:cut], labels[cut:])) < 1e8


def spoiled(Y):
    Y = Y.copy()
    Y[3, 0, 0] = np.nan
    return Y


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda Y: compare(spoiled(Y), Y, 4), "Sample 3 of train contains NaN"),
        (lambda Y: compare(Y, spoiled(Y), 4), "Sample 3 of test contains NaN"),
        (lambda Y: compare(Y, Y[:, :8], 4), r"test has \(N, k\) = \(8, 2\), but train has \(9, 2"),
        (lambda Y: compare(Y, Y[0], 4), r"test\[None\]"),
        (lambda Y: compare(Y, Y[:0], 4), "test is empty"),
        (lambda Y: compare(Y, 1j * Y, 4), "test is complex, and train is real"),
        (lambda Y: compare(Y, Y, 10), "^n must be an integer from 2 to 9.* of train is 9 x 2"),
        (lambda Y: compare(Y, Y, 4.5), "^n must be an integer"),
        (lambda Y: compare(Y, Y, 4, LABELS), "both train_labels and test_labels"),
        (lambda Y: compare(Y, Y, 4, metric=max), "both train_labels and test_labels"),
        (lambda Y: compare(Y, Y, 4, LABELS, LABELS, metric="f1"), "metric must be a function"),
        (lambda Y: compare(Y, Y, 4, LABELS, LABELS[1:]), "test_labels .* the 40 samples of test"),
        (lambda Y: compare(Y, Y, 4, "digit", LABELS), "train_labels must have one label for each"),
        (lambda Y: compare(Y, Y, 4, LABELS, LABELS[:, None]), r"but test_labels \(40, 1\)"),
        (lambda Y: compare(Y, Y, 4, random_state="a"), "random_state must be"),
    ],
)
def test_an_error_names_what_the_caller_typed(Y, call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(Y)


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT])
def test_a_missing_label_is_refused(Y, gap):
    with pytest.raises(ValueError, match="train_labels has no label at position 39"):
        compare(Y, Y, 4, ["a"] * 39 + [gap], ["a"] * 40)
