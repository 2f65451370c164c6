"""The time of a fit, beside the paper's method, the bare products, and other optimisers."""

import statistics
import time
from unittest.mock import patch

import autograd.numpy as anp
import numpy as np
import pymanopt
from scipy.optimize import minimize

import psc
from benchmarks.common import header, row, seconds, workloads
from psc._data.blocks import Blocks
from psc._data.reading import read
from psc._kernels.polar import polar
from psc._kernels.products import Array, stack
from psc._method import descent, nudge, objective
from psc._method.span import Span
from psc._method.spectrum import Spectrum
from psc._options import checked_settings


def baseline(Y: Array, n: int) -> Array:
    """The paper's efficient method: an SVD, then pymanopt and autograd on a vectorised cost."""
    (m, N, k), tall = Y.shape, np.hstack(Y).T.copy()
    manifold = pymanopt.manifolds.Stiefel(N, n)

    @pymanopt.function.autograd(manifold)
    def cost(alpha: Array) -> float:
        shadows = anp.reshape(anp.dot(tall, alpha), (m, k, n))
        return -anp.sum(anp.linalg.svd(shadows, full_matrices=False, compute_uv=False)) / m

    start = np.linalg.svd(tall, full_matrices=False).Vh[:n].T
    descent = pymanopt.optimizers.SteepestDescent(verbosity=0)
    return descent.run(pymanopt.Problem(manifold, cost), initial_point=start).point


def floor(Y: Array, n: int) -> float:
    """The seconds that a fit's matrix products take alone: one Gram matrix, two an evaluation."""
    with (
        patch.object(descent, "evaluate", wraps=objective.evaluate) as counted,
        patch.object(nudge, "evaluate", counted),
    ):
        psc.PSC(n).fit(Y)
    data = read(Y)
    tall, working = stack(data.rows), stack(Span(data, n).data.rows)
    alpha, narrow = np.ones((working.shape[1], n)), min(tall, tall.T, key=len)
    products = seconds(lambda: (working @ alpha).T @ working, repeats=21)
    return seconds(np.matmul, narrow, narrow.T) + (counted.call_count + 1) * products


def against_the_baseline() -> None:
    header("workload", "m, N, k, n", "fit", "baseline", "speed-up", "fit / products")
    ratios, results = [], []
    for name, Y, n in workloads():
        began = time.perf_counter()
        theirs = baseline(Y, n)
        slow = time.perf_counter() - began
        slow = slow if slow > 10 else seconds(baseline, Y, n, repeats=3)
        model = psc.PSC(n)
        fast, proof = seconds(model.fit, Y), model.certify(Y)
        ratios.append(slow / fast)
        row(
            name,
            ", ".join(map(str, (*Y.shape, n))),
            f"{1e3 * fast:.1f} ms",
            f"{slow:.2f} s",
            f"{slow / fast:.0f}x",
            f"{fast / floor(Y, n):.1f}",
        )
        results.append(
            [
                name,
                f"{model.mse_:.6f}",
                f"{psc.projection_error(theirs, Y).mean():.6f}",
                f"{1e3 * seconds(model.transform, Y):.1f} ms",
                f"{1e3 * seconds(model.certify, Y, repeats=3):.1f} ms",
                "optimal" if proof.is_optimal else f"{proof.gap / proof.mse:.2%}",
            ]
        )
    print(f"\nGeometric mean speed-up: {statistics.geometric_mean(ratios):.0f}x\n")
    header("workload", "error", "baseline's", "transform", "certify", "gap")
    for cells in results:
        row(*cells)


def _ours(start: Array, data: Blocks) -> Array:
    point = objective.evaluate(start, data)
    settings = checked_settings(psc.PSC(start.shape[1], init=start), data)
    return descent.descend(point, data, settings).point.alpha


def _scipy(start: Array, data: Blocks) -> Array:
    """L-BFGS-B on f(Q), where Q R is an unconstrained matrix."""

    def cost(flat: Array) -> tuple[float, Array]:
        q, r = np.linalg.qr(flat.reshape(start.shape))
        _, value, gradient, *_ = objective.evaluate(q, data)
        return -value, -((gradient - q @ (q.T @ gradient)) @ np.linalg.inv(r).T).ravel()

    options = {"gtol": 1e-6 / np.sqrt(start.size), "ftol": 0, "maxiter": 1000}
    found = minimize(cost, start.ravel(), jac=True, method="L-BFGS-B", options=options)
    return polar(found.x.reshape(start.shape))


def _pymanopt(start: Array, data: Blocks) -> Array:
    manifold, last = pymanopt.manifolds.Grassmann(*start.shape), [objective.evaluate(start, data)]

    def at(alpha: Array) -> objective.Point:
        if last[0].alpha is not alpha:
            last[0] = objective.evaluate(alpha, data)
        return last[0]

    function = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold,
        function(lambda alpha: -at(alpha).value),
        euclidean_gradient=function(lambda alpha: -at(alpha).gradient),
    )
    return (
        pymanopt.optimizers.ConjugateGradient(verbosity=0).run(problem, initial_point=start).point
    )


def against_other_optimisers() -> None:
    """The descent alone, all three given psc's gradient and its reduction to the span."""
    header("workload", "psc's L-BFGS", "SciPy's L-BFGS-B", "pymanopt's conjugate gradients")
    for name, Y, n in workloads():
        data = Span(read(Y), n).data
        start = Spectrum(data, n).leading(n)
        times = [seconds(solve, start, data, repeats=3) for solve in (_ours, _scipy, _pymanopt)]
        row(name, *(f"{1e3 * t:.1f} ms" for t in times))


def global_search() -> None:
    """The (1,3)-curve of the torus, where n = k and the local fit stops short."""
    header("seed", "local error", "global error", "lower bound", "global fit")
    for seed in range(5):
        Y = psc.datasets.torus_bundle(np.outer(np.random.default_rng(seed).random(1000), [1, 3]))
        model = psc.PSC(2, search="global", random_state=0)
        took = seconds(model.fit, Y, repeats=3)
        errors = psc.PSC(2).fit(Y).mse_, model.mse_, model.certify(Y).lower_bound
        row(seed, *(f"{error:.5f}" for error in errors), f"{took:.2f} s")
