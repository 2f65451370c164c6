"""Algorithm 1 of the paper, with its step numbers. Lesson 06 builds the same function.

Steps 1 to 3 state the assumption, choose n and define pi_alpha. Steps 8 and 9 apply the result:
they are `small_frames` and `embed` in projection.py.
"""

from dataclasses import dataclass

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.products import Array
from psc._method.descent import descend
from psc._method.objective import Point, Solution, evaluate
from psc._method.projection import errors_and_domain
from psc._method.ransac import ransac
from psc._method.settings import Settings


@dataclass(frozen=True)
class Result:
    solution: Solution
    inliers: Array  # which samples the start was meant for: all, unless outliers were sought
    support: Array  # those of them that Steps 5 and 7 left


def algorithm_1(data: Blocks, alpha_pca: Array, settings: Settings) -> Result:
    # Step 4: start from alpha_PCA, unless another start was asked for.
    alpha, inliers = first_guess(data, alpha_pca, settings)
    # Step 5: set aside the samples that have no projection.
    point = evaluate(alpha, data.select(inliers))
    point, kept = drop_outside(point, data, inliers, will_descend=settings.solver != "none")
    # Step 6: descend.
    solution = descend(point, data.select(kept), settings)
    # Step 7: as Step 5, for the alpha that the descent found.
    solution.point, kept = drop_outside(solution.point, data, kept)
    return Result(solution, inliers, kept)


def first_guess(data: Blocks, alpha_pca: Array, settings: Settings) -> tuple[Array, Array]:
    """The start, and the samples that it is meant for."""
    if settings.given_start is not None:
        return settings.given_start, np.ones(data.m, bool)
    if settings.starts_from("ransac"):
        return ransac(data, settings.n, settings.ransac_p, settings.ransac_tau, settings.rng)
    return alpha_pca, np.ones(data.m, bool)


def drop_outside(
    point: Point, data: Blocks, kept: Array, *, will_descend: bool = False
) -> tuple[Point, Array]:
    """Keep the samples with rank(alpha' y) = k.

    If there are none, and the fit `will_descend`, keep them all: a descent can still lead out.
    """
    if point.outside == 0:
        return point, kept
    inside = kept & errors_and_domain(point.alpha, data)[1]
    if inside.any():
        return evaluate(point.alpha, data.select(inside)), inside
    if will_descend:
        return point, kept
    raise ValueError(
        "Every sample lies outside the domain of the projection: rank(alpha' y) < k. "
        "Try a larger n_components, another init, or solver='auto'."
    )
