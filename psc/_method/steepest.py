"""The paper's solver: pymanopt's steepest descent, with the gradient from autograd."""

from typing import Any

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.products import Array
from psc._method.objective import Ending, Point, Solution, evaluate, slope, to_error
from psc._method.settings import Settings


def steepest_descent(start: Point, data: Blocks, settings: Settings) -> Solution:
    import pymanopt

    alpha, tol, max_iter = start.alpha, settings.tol, settings.max_iter
    if slope(start) <= max(tol, 1e-14):  # pymanopt would divide by it
        ending = Ending.CONVERGED if slope(start) <= tol else Ending.STALLED
        return Solution(start, [start.mse], ending)
    manifolds = pymanopt.manifolds  # it has no complex Stiefel manifold, and only the span matters
    kind = manifolds.ComplexGrassmann if np.iscomplexobj(alpha) else manifolds.Stiefel
    manifold = kind(*alpha.shape)
    history: list[float] = []

    @pymanopt.function.numpy(manifold)
    def cost(point: Array) -> float:
        return data.mean(_autograd_cost, point)

    @pymanopt.function.numpy(manifold)
    def gradient(point: Array) -> Array:  # asked for once at each iterate
        value, derivative = data.mean(_autograd_cost_and_gradient, point)
        history.append(to_error(-value, data.k))
        settings.report(history[-1])
        return derivative.conj()  # autograd gives the conjugate of the steepest direction

    problem = pymanopt.Problem(manifold, cost, euclidean_gradient=gradient)
    optimizer = pymanopt.optimizers.SteepestDescent(
        max_iterations=max_iter, min_gradient_norm=tol, max_time=np.inf, verbosity=0
    )
    result = optimizer.run(problem, initial_point=alpha)
    end = evaluate(result.point, data)
    ending = Ending.STALLED if result.iterations < max_iter else Ending.OUT_OF_STEPS
    if min(result.gradient_norm, slope(end)) <= tol:  # it takes one more step after its own test
        ending = Ending.CONVERGED
    return Solution(end, [*history, end.mse], ending)


def _autograd_cost(rows: Array, weights: Array | None, alpha: Array) -> Any:
    import autograd.numpy as anp

    m, k, N = rows.shape
    small = anp.reshape(anp.dot(rows.reshape(m * k, N), alpha), (m, k, -1))
    # Singular values only: the derivative of the vectors divides by differences of the values.
    return -anp.sum(weigh(anp.linalg.svd(small, compute_uv=False, full_matrices=False), weights))


def _autograd_cost_and_gradient(rows: Array, weights: Array | None, alpha: Array) -> Any:
    from autograd import value_and_grad

    return value_and_grad(_autograd_cost, 2)(rows, weights, alpha)
