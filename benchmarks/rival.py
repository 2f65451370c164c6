"""PSC against PCA of the projectors, with the same number of dimensions, on held-out data."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from sklearn.metrics import pairwise_distances_argmin

import psc
from benchmarks import tasks
from benchmarks.common import header, row
from psc.course.rivals import ProjectorPCA

_MOST_FITTED = 1000  # the rival compares all pairs, so it is fitted to a random subset
_MOST_REBUILT = 200


class Score(NamedTuple):
    miss: float  # in the task
    rebuilt: float  # the mean squared projector distance from a sample to its rebuilt version
    size: int


def contest(task: tasks.Task, n: int) -> tuple[float, Score, Score]:
    """The share of the fitted samples' energy that PSC keeps, its scores, and the rival's."""
    old, new = task.Y[~task.held_out], task.Y[task.held_out]
    signed = old.ndim == 2
    k = 1 if signed else old.shape[2]
    ours = (psc.PSC(n) if signed else psc.GrassmannPSC(n, output="vector")).fit(old)
    chosen = np.random.default_rng(0).permutation(len(old))[:_MOST_FITTED]
    rival = ProjectorPCA(k * (n - k)).fit(old[chosen])
    some = np.atleast_3d(new[:: -(-len(new) // _MOST_REBUILT)])

    def score(model: psc.PSC | psc.GrassmannPSC | ProjectorPCA, size: int) -> Score:
        nearest = pairwise_distances_argmin(model.transform(new), model.transform(old))
        misses = task.miss(task.truth[~task.held_out][nearest], task.truth[task.held_out])
        errors = psc.grassmann_distance(model.project(some), some, "projector") ** 2
        return Score(misses.mean(), errors.mean(), size)

    kept = np.sum((ours.alpha_.T @ np.atleast_3d(old)) ** 2) / (k * len(old))
    return kept, score(ours, ours.alpha_.size), score(rival, rival.size)


def on_the_courses_data() -> None:
    scores = ("Task error: PSC", "baseline", "Reconstruction error: PSC", "baseline")
    scores += ("Model size: PSC", "baseline")
    header("Data", "k", "n", "Energy kept", *scores)
    for name, task, sizes in tasks.from_the_course():
        for n in sizes:
            kept, *both = contest(task, n)
            misses = (f"{score.miss:.1f}{task.unit}" for score in both)
            errors = (f"{score.rebuilt:.2f}" for score in both)
            numbers = (f"{score.size:,}" for score in both)
            row(name, np.atleast_3d(task.Y).shape[2], n, f"{kept:.0%}", *misses, *errors, *numbers)


def on_simulations() -> None:
    """PSC's wins, ties and losses, counted by the data's shape, and again by the manual's rule."""
    rng = np.random.default_rng(2)  # the rule was chosen on seeds 0 and 1
    shapes = {tasks.clusters: [5, 10, 20], tasks.loop: [1, 3, 6], tasks.spread: [4, 6, 10]}
    outcomes = defaultdict(list)
    for make, settings in shapes.items():
        for setting, k, noise, extra in product(settings, [1, 2, 3], [0.2, 0.5, 1.0], [1, 3, 7]):
            kept, ours, rival = contest(make(setting, k, noise, rng), k + extra)
            outcome = _outcome(ours.miss, rival.miss), _outcome(ours.rebuilt, rival.rebuilt)
            outcomes[f"shape: {make.__name__}"].append(outcome)
            outcomes[f"rule: {_case(k, kept)}"].append(outcome)
    header(
        "Simulations",
        "Task error: PSC wins",
        "ties",
        "loses",
        "Reconstruction error: PSC wins",
        "ties",
        "loses",
    )
    for name, pairs in sorted(outcomes.items(), reverse=True):
        columns = zip(*pairs, strict=True)
        row(name, *(column.count(end) for column in columns for end in ("win", "tie", "loss")))


def _case(k: int, kept: float) -> str:
    if k == 1:
        return "k = 1"
    return f"k ≥ 2, {'over' if kept > 0.8 else 'under'} 80% of the energy kept"


def _outcome(ours: float, rival: float) -> str:
    """Errors within a tenth of each other tie."""
    if ours < 0.9 * rival:
        return "win"
    return "loss" if rival < 0.9 * ours else "tie"
