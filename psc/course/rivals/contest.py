"""PSC beside its controls and its rivals, on held-out data."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

import psc
from psc._base import warn_unless_converged
from psc._data.arguments import Seed, as_generator, check_integer
from psc._data.memory import explaining_memory
from psc._data.reading import read, read_like
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint, reals, times
from psc._method.fit import fit
from psc._options import checked_settings
from psc.course.rivals import subsets
from psc.course.rivals.aligned import AlignedPCA
from psc.course.rivals.projectors import ProjectorPCA
from psc.course.rivals.table import Comparison, Result
from psc.course.rivals.tasks import Metric, Task, read_task

Rival = type[ProjectorPCA] | type[AlignedPCA]


@explaining_memory()
def compare(
    train: ArrayLike,
    test: ArrayLike,
    n: int,
    train_labels: ArrayLike | None = None,
    test_labels: ArrayLike | None = None,
    *,
    metric: Metric | None = None,
    random_state: Seed = 0,
) -> Comparison:
    """Fit PSC and its rivals to `train`, and tabulate how well each rebuilds `test`.

    The methods are ``GrassmannPSC(n)``, its start alpha_PCA, a random alpha, `ProjectorPCA` and
    `AlignedPCA`. The last two are run twice: with PSC's output dimension, and with as many
    components as fit in PSC's model size.

    Args:
        train, test: any full-rank bases of subspaces, as for `GrassmannPSC`. Only spans count.
        n: PSC's `n_components`, from k to N.
        train_labels, test_labels: if given, each held-out sample's label is guessed to be that of
            its nearest training sample after the reduction, and the guesses are scored.
        metric: ``metric(true_labels, guesses)`` gives that score. By default it is the accuracy;
            or, if the labels are numbers that are not all whole, the mean distance missed by.
        random_state: a seed or Generator, for the random alpha and for any subsets.

    >>> Y, _ = psc.datasets.noisy_frames(100, N=30, n=6, k=2, noise=0.3, random_state=0)
    >>> results = compare(Y[:75], Y[75:], 6).equal_dimension
    >>> min(results, key=lambda name: round(results[name].error, 2))
    'PSC'
    """
    # A stream of its own: data simulated from the same seed would have the random alpha for truth.
    rng = np.random.default_rng(as_generator(random_state).integers(2**63))
    data = read(train, "train", bases=True)
    m, N, k = data.m, data.N, data.k
    held_out = read_like(test, "test", (N, k), data.dtype, "train", data.source)
    n = check_integer(n, "n", k, N, f" (k to N, as each sample of train is {N} x {k})")
    task = read_task(
        (data.source, m, train_labels), (held_out.source, held_out.m, test_labels), metric
    )

    guess = polar(data.generic(n, rng))
    settings = checked_settings(psc.GrassmannPSC(n), data)
    fitted = fit(data, settings)
    warn_unless_converged([(fitted.ending, settings)])

    old, olds = subsets.in_memory(data, subsets.TRAINING_COLUMNS, rng)
    new, news = subsets.in_memory(held_out, subsets.HELD_OUT_COLUMNS, rng)
    rank_tol = max(data.rank_tol, held_out.rank_tol)
    del data, held_out  # they may be large copies
    mixed = subsets.for_projector_pca(old, rng)
    rebuilt = subsets.to_rebuild(new, mixed, rng)
    judge = _Judge(old, new, rebuilt, task and task.on(olds, news), rank_tol)
    notes = judge.notes(m, len(news))

    alphas = {"PSC": fitted.alpha, "alpha_PCA": fitted.alpha_pca, "random alpha": guess}
    equal_dimension = {name: judge.alpha(alpha) for name, alpha in alphas.items()}
    ours, mean_alone = equal_dimension["PSC"], judge.alpha(fitted.alpha_pca[:, :k])
    equal_size = {"PSC": ours}
    rivals: list[tuple[str, Rival, Array]] = [
        ("PCA of the projectors", ProjectorPCA, mixed),
        ("aligned PCA", AlignedPCA, subsets.for_aligned_pca(old, rng)),
    ]
    for name, kind, frames in rivals:
        most = min(ours.dimension, len(frames) - 1)
        cut = _components_within(ours.stored, kind, frames, most)
        results = {c: judge.rival(kind(c).fit(frames)) if c else mean_alone for c in {most, cut}}
        equal_dimension[name], equal_size[name] = results[most], results[cut]
        if len(frames) < m:
            notes.append(f"Unlike PSC, {name} was fitted to {_part(len(frames), m, 'training')}.")
        if most < ours.dimension:
            notes.append(f"For want of samples, {name} has dimension {most}, not {ours.dimension}.")
        if most and not cut:
            notes.append(
                f"With one component, {name} would store {kind(1)._size_for(frames):,} numbers, "
                "so at PSC's size it keeps only the mean subspace."
            )
    return Comparison(equal_dimension, equal_size, task.name if task else None, tuple(notes))


def _components_within(stored: int, kind: Rival, frames: Array, most: int) -> int:
    """How many components a rival can have, if it may store only so many numbers."""
    return bisect_right(range(1, most + 1), stored, key=lambda c: kind(c)._size_for(frames))


def _part(count: int, total: int, kind: str) -> str:
    return f"{f'a random {count:,} of the' if count < total else 'all'} {total:,} {kind} samples"


@dataclass(frozen=True)
class _Judge:
    """Scores every method on the same samples."""

    old: Array  # the training frames among which neighbors are sought
    new: Array  # the held-out frames whose labels are guessed
    rebuilt: Array  # the held-out frames whose errors are measured
    task: Task | None
    rank_tol: float

    def alpha(self, alpha: Array) -> Result:
        """PSC's reduction with this alpha. The error is defined outside the domain too."""
        n, k = alpha.shape[1], self.old.shape[2]
        dimension, score = reals(alpha) * k * (n - k), None
        if self.task and dimension:
            old, new = (_spans(alpha, frames, self.rank_tol) for frames in (self.old, self.new))
            score = self.task.by_subspaces(old, new)
        error = self._error(times(adjoint(self.rebuilt), alpha))
        return Result(error, dimension, reals(alpha) * alpha.size, score)

    def rival(self, model: ProjectorPCA | AlignedPCA) -> Result:
        score = None
        if self.task:
            score = self.task.by_features(model.transform(self.old), model.transform(self.new))
        error = self._error(adjoint(self.rebuilt) @ model.project(self.rebuilt))
        return Result(error, model.n_components, model.size, score)

    def _error(self, overlaps: Array) -> float:
        """The mean of 2 (k - ||y'z||^2), with rounding error shown as 0."""
        m, k, _ = overlaps.shape
        return max(0.0, round(2 * (k - float(np.linalg.norm(overlaps)) ** 2 / m), 11))

    def notes(self, training: int, held_out: int) -> list[str]:
        notes = []
        if len(self.rebuilt) < held_out:
            notes.append(f"Errors are those of {_part(len(self.rebuilt), held_out, 'held-out')}.")
        if self.task and (len(self.old) < training or len(self.new) < held_out):
            notes.append(
                f"Labels were guessed for {_part(len(self.new), held_out, 'held-out')}, from "
                f"{_part(len(self.old), training, 'training')}."
            )
        if self.task and (strangers := self.task.unseen()):
            notes.append(f"No training sample has the label of {strangers:,} of those held out.")
        return notes


def _spans(alpha: Array, frames: Array, rank_tol: float) -> Array:
    """Rows that span each alpha'y. Outside the domain, a direction that is lost is left as 0."""
    _, sigma, rows = np.linalg.svd(times(adjoint(frames), alpha), full_matrices=False)
    return rows * (sigma > rank_tol)[:, :, None]
