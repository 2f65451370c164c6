"""Algorithm 1 of the paper, from checked data to a fitted alpha, and the global search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from psc._blocks import Blocks
from psc._bound import best_bound, closes
from psc._linalg import Array, canonical, polar, stack
from psc._objective import Point, evaluate
from psc._projection import errors_and_domain
from psc._ransac import ransac
from psc._solvers import SOLVERS, Report, Solution
from psc._spectrum import Span

_MAX_STARTS = 60


@dataclass(frozen=True)
class Settings:
    """An estimator's arguments, checked."""

    n: int
    init: str | Array
    solver: str
    search: str
    tol: float
    max_iter: int
    ransac_p: float
    ransac_tau: float
    rng: np.random.Generator


@dataclass(frozen=True)
class Fit:
    alpha: Array
    alpha_pca: Array
    singular_values: Array
    support: Array
    outside: int  # how many samples Steps 5 and 7 dropped
    mse: float
    history: Array
    converged: bool


def fit(full: Blocks, settings: Settings, report: Report) -> Fit:
    n = settings.n
    span = Span(full, n)
    data = span.data
    values, pca = span.principal_directions()  # Step 4

    inliers, start, home = np.ones(data.m, bool), pca, data  # `start` is in home's coordinates
    if not isinstance(settings.init, str):
        start, home = settings.init, full
    elif settings.init == "random":
        start, home = polar(settings.rng.normal(size=(full.N, n))), full
    elif settings.init == "ransac":
        start, inliers = ransac(data, n, settings.ransac_p, settings.ransac_tau, settings.rng)

    def solve(point: Point, samples: Blocks) -> Solution:
        return SOLVERS[settings.solver](point, samples, settings.tol, settings.max_iter, report)

    point = evaluate(start, home.select(inliers))
    # Step 5. If it would leave nothing, keep everything: a subgradient can still lead out.
    stranded = point.outside == inliers.sum() and settings.solver != "none"
    support, point = (inliers, point) if stranded else _drop_outside(point, home, inliers)
    solution = Solution(point, [point.mse], True)
    if settings.solver != "none":
        first_mse, kept = point.mse, data.select(support)
        if home is not data:
            point, home = evaluate(span.lower(start), kept), data
        solution = solve(point, kept)  # Step 6
        solution.history[0] = first_mse
        if settings.search == "global":
            better = _search(solution, data.select(inliers), solve, settings.rng)
            if better is not solution:
                solution, support = better, inliers
        support, point = _drop_outside(solution.point, data, support)  # Step 7

    energy, rotation = np.linalg.eigh(home.select(support).total(_energy, point.alpha))
    alpha = point.alpha @ rotation[:, ::-1]  # most energy first
    spare = (
        point.mse < 1e-12 and bool(support.all()) and (settings.solver != "none" or start is pca)
    )
    return Fit(
        alpha=canonical(alpha if home is full else span.lift(alpha), energy[::-1], spare),
        alpha_pca=canonical(span.lift(pca), values[:n], spare=True),
        singular_values=np.sqrt(data.m * values[: data.m * data.k]),
        support=support,
        outside=int((inliers & ~support).sum()),
        mse=point.mse,
        history=np.array(solution.history),
        converged=solution.converged,
    )


def _drop_outside(point: Point, data: Blocks, support: Array) -> tuple[Array, Point]:
    if point.outside == 0:
        return support, point
    support = support & errors_and_domain(point.alpha, data)[1]
    if not support.any():
        raise ValueError(
            "Every sample lies outside the domain of the projection: rank(alpha' y) < k. "
            "Try a larger n_components, another init, or solver='auto'."
        )
    return support, evaluate(point.alpha, data.select(support))


def _search(
    local: Solution,
    data: Blocks,
    solve: Callable[[Point, Blocks], Solution],
    rng: np.random.Generator,
) -> Solution:
    """Restart from random roundings of the relaxed optimum, until the bound is met."""
    best, n = local, local.point.alpha.shape[1]
    mse = evaluate(best.point.alpha, data).mse
    bound, witness = best_bound(best.point.alpha, mse, data)
    for _ in range(_MAX_STARTS):
        if closes(mse, bound):
            break
        start = polar(witness @ rng.normal(size=(witness.shape[1], n)))
        trial = solve(evaluate(start, data), data)
        if trial.point.mse < mse * (1 - 1e-7):
            best, mse = trial, trial.point.mse
            bound = max(bound, best_bound(best.point.alpha, mse, data, witness)[0])
    return best


def _energy(rows: Array, alpha: Array) -> Array:
    small = stack(rows) @ alpha
    return small.T @ small
