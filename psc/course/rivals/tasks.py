"""The task that labels set: to guess each held-out sample's label from its nearest neighbor's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.metrics import pairwise_distances_argmin

from psc._data.arrays import dask_inside
from psc._data.labels import labels, reordered
from psc._data.missing import MISSING, masked, missing, named_fills
from psc._kernels.pairs import all_distances
from psc._kernels.products import Array

Metric = Callable[[Array, Array], Any]  # of the true labels and the guesses, as in scikit-learn
Labelled = tuple[Any, int, Any]  # a data set as it was given, its length, and its labels or None

_AT_ONCE = 64  # held-out samples, each of which has a row of distances


@dataclass(frozen=True)
class Task:
    known: Array  # the training samples' labels
    truth: Array  # the held-out samples'
    metric: Metric

    @property
    def name(self) -> str:
        name = getattr(self.metric, "__name__", "")
        return name.replace("_", " ") if name.isidentifier() else "score"

    def on(self, known: Array, asked: Array) -> "Task":
        """The same task, for the samples that these two masks pick."""
        return Task(self.known[known], self.truth[asked], self.metric)

    def unseen(self) -> int:
        """How many held-out samples are of a class that cannot be guessed."""
        if self.metric is not accuracy:
            return 0
        classes = {tuple(row) for row in self.known.reshape(len(self.known), -1)}
        return sum(tuple(row) not in classes for row in self.truth.reshape(len(self.truth), -1))

    def by_features(self, old: Array, new: Array) -> float:
        return self._score(pairwise_distances_argmin(new, old))

    def by_subspaces(self, old: Array, new: Array) -> float:
        """For rows ``(m, k, n)``, by the projector distance."""
        parts = (new[i : i + _AT_ONCE] for i in range(0, len(new), _AT_ONCE))
        apart = (all_distances(rows, old, "projector", report=lambda _: None) for rows in parts)
        return self._score(np.concatenate([distances.argmin(axis=1) for distances in apart]))

    def _score(self, nearest: Array) -> float:
        return float(np.mean(self.metric(self.truth, self.known[nearest])))


def accuracy(truth: Array, guess: Array) -> Array:
    return (truth == guess).reshape(len(truth), -1).all(axis=1)


def mean_miss(truth: Array, guess: Array) -> Array:
    return np.linalg.norm((truth - guess).reshape(len(truth), -1), axis=1)


def read_task(train: Labelled, test: Labelled, metric: Metric | None) -> Task | None:
    """From `compare`'s arguments. Whole numbers and text are classes, as in scikit-learn."""
    if train[2] is None and test[2] is None and metric is None:
        return None
    if train[2] is None or test[2] is None:
        raise ValueError("To score a task, give both train_labels and test_labels.")
    if metric is not None and not callable(metric):
        raise TypeError(f"metric must be a function of the labels and the guesses, not {metric!r}.")
    known, truth = _read_labels("train", *train), _read_labels("test", *test)
    if known.shape[1:] != truth.shape[1:]:
        raise ValueError(f"train_labels has shape {known.shape}, but test_labels {truth.shape}.")
    if len({a.dtype.kind if a.dtype.kind in "US" else "" for a in (known, truth)}) > 1:
        raise ValueError(
            f"train_labels are {known.dtype} and test_labels {truth.dtype}, so no two would be "
            "equal. Make both text, or both numbers."
        )
    columns = labels(test[2], 1), labels(train[2], 1)
    truth = reordered(truth, 1, *columns, "test_labels", "train_labels")
    measured = any(a.dtype.kind in "fc" and (a != a.round()).any() for a in (known, truth))
    return Task(known, truth, metric or (mean_miss if measured else accuracy))


def _read_labels(whose: str, samples: Any, m: int, given: Any) -> Array:
    """A label, or a row of them, for each sample, matched to the samples as weights would be."""
    loaded = given if (lazy := dask_inside(given)) is None else lazy.compute()
    name, values = f"{whose}_labels", np.asarray(loaded, dtype=object)
    if values.shape[:1] != (m,):
        raise ValueError(
            f"{name} must have one label for each of the {m} samples of {whose}, "
            f"but its shape is {values.shape}."
        )
    for index, row in enumerate(values.reshape(m, -1)):
        if any(map(_is_missing, row)) or _has_a_mask(loaded, index):
            raise ValueError(f"{name} has no label at position {index}. Drop or label that sample.")
    array = np.array(values.tolist())
    if array.dtype.kind in "fiu" and missing(masked(array, named_fills(given))).any():
        raise ValueError(f"{name} has {MISSING}. Drop or label those samples.")
    return reordered(array, 0, labels(given, 0), labels(samples, 0), name, whose)


def _has_a_mask(given: Any, index: int) -> bool:
    """Whether a masked array, or a list of them, hides this sample's label."""
    return isinstance(given, np.ndarray | list | tuple) and np.ma.is_masked(given[index])


def _is_missing(label: Any) -> bool:
    """None; NaN and NaT, which are not equal to themselves; or pandas's NA, which will not say."""
    same = label == label
    return label is None or not isinstance(same, bool | np.bool_) or not same
