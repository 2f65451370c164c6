"""PSC against its two rivals, on held-out data."""

from collections import defaultdict
from itertools import product

import numpy as np

from benchmarks import tasks
from benchmarks.common import header, row
from psc.course.rivals import compare
from psc.course.rivals.table import Comparison, Result

_METHODS = ["PSC", "PCA of the projectors", "aligned PCA"]


def contest(task: tasks.Task, n: int) -> Comparison:
    old, new = ~task.held_out, task.held_out
    return compare(task.Y[old], task.Y[new], n, task.truth[old], task.truth[new], metric=task.miss)


def on_the_courses_data() -> None:
    """Two tables: the match at equal dimension, and the sizes with the match at equal size."""
    wide, small, notes = [], [], []
    for name, task, sizes in tasks.from_the_course():
        for n in sizes:
            found = contest(task, n)
            results = [found.equal_dimension[method] for method in _METHODS]
            misses = (f"{result.score:.1f}{task.unit}" for result in results)
            errors = [f"{result.error:.2f}" for result in results]
            case = f"{name}, n = {n}"
            wide.append([case, np.atleast_3d(task.Y).shape[2], *errors, *misses])
            cut = (f"{found.equal_size[method].error:.2f}" for method in _METHODS)
            small.append([case, *(f"{result.stored:,}" for result in results), *cut])
            notes += [f"- {case}: {note}" for note in found.notes]
    header("Data", "k", *_three("Error"), *_three("Task"))
    for cells in wide:
        row(*cells)
    print()
    header("Data", *_three("Size"), *_three("Error at PSC's size"))
    for cells in small:
        row(*cells)
    print("", *notes, sep="\n")


def _three(title: str) -> list[str]:
    return [f"{title}: PSC", "projectors", "aligned"]


def on_simulations() -> None:
    """PSC's wins, ties and losses against the better rival, by the data's shape."""
    rng = np.random.default_rng(2)
    shapes = {tasks.clusters: [5, 10, 20], tasks.loop: [1, 3, 6], tasks.spread: [4, 6, 10]}
    outcomes = defaultdict(list)
    for make, settings in shapes.items():
        for setting, k, noise, extra in product(settings, [1, 2, 3], [0.2, 0.5, 1.0], [1, 3, 7]):
            found = contest(make(setting, k, noise, rng), k + extra)
            wide, small = found.equal_dimension, found.equal_size
            ends = _outcome(wide, "error"), _outcome(small, "error"), _outcome(wide, "score")
            outcomes[make.__name__].append(ends)
    header("Shape", "Error, at equal dimension", "Error, at equal size", "Task, at equal dimension")
    for name, ends in sorted(outcomes.items(), reverse=True):
        counts = (
            [of.count(end) for end in ("win", "tie", "loss")] for of in zip(*ends, strict=True)
        )
        row(name, *(" / ".join(map(str, three)) for three in counts))


def _outcome(results: dict[str, Result], measure: str) -> str:
    """Errors within a tenth of each other tie."""
    ours, *others = (getattr(results[method], measure) for method in _METHODS)
    if ours < 0.9 * min(others):
        return "win"
    return "loss" if min(others) < 0.9 * ours else "tie"
