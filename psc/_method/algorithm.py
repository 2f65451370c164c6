"""Algorithm 1 of the paper, with its step numbers. Lesson 06 builds the same function.

Steps 1 to 3 state the assumption, choose n and define pi_alpha. Steps 8 and 9 apply the result:
they are `small_frames` and `embed` in projection.py. Steps 5 and 7, which drop the samples outside
the domain, are left out: the descent brings every sample into it (Problem 6d).
"""

from dataclasses import dataclass

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.products import Array
from psc._method.descent import descend
from psc._method.objective import Solution, evaluate
from psc._method.ransac import ransac
from psc._method.settings import Settings


@dataclass(frozen=True)
class Result:
    solution: Solution
    support: Array  # which samples were fitted: all, unless outliers were sought


def algorithm_1(data: Blocks, alpha_pca: Array, settings: Settings) -> Result:
    # Step 4: start from alpha_PCA, unless another start was asked for.
    alpha, support = first_guess(data, alpha_pca, settings)
    # Step 6: descend.
    samples = data.select(support)
    return Result(descend(evaluate(alpha, samples), samples, settings), support)


def first_guess(data: Blocks, alpha_pca: Array, settings: Settings) -> tuple[Array, Array]:
    """The start, and the samples that it is meant for."""
    if settings.given_start is not None:
        return settings.given_start, np.ones(data.m, bool)
    if settings.starts_from("ransac"):
        return ransac(data, settings.n, settings.ransac_p, settings.ransac_tau, settings.rng)
    return alpha_pca, np.ones(data.m, bool)
