"""An upper bound on f(alpha) that holds for every alpha. See docs/mathematics.md.

For any positive definite S_i, f <= sqrt(L s), where L is the sum of the n largest eigenvalues
of M = mean y_i S_i^-1 y_i' and s = mean tr S_i. Here S_i = (y_i' W W' y_i)^(1/2) for a matrix W,
the *witness*. Every witness gives a true bound; the work lies in finding a good one.
"""

from collections.abc import Iterator
from functools import partial, reduce
from math import ceil

import numpy as np

from psc._data.blocks import Blocks, add, weigh
from psc._kernels.eigen import decompose_leading, iterate
from psc._kernels.products import Array, adjoint, gram, stack, times
from psc._method import spectrum
from psc._method.objective import evaluate, to_error

_FLOOR = 1e-4  # the least eigenvalue allowed in S_i, which keeps it safely definite
_ROUNDING = 1e-10  # the bound is loosened by this share, to cover floating-point error
_EXTRA_COLUMNS = 8
_ROUNDS, _STEPS = 12, 25
_GROUP_COLUMNS = 500
_HANDS = 16  # the groups that are dealt at once: stored data is read this many times


def closes(mse: float, lower_bound: float) -> bool:
    """Whether a bound proves an error optimal: to 1 part in 100,000, or to 1e-7."""
    return mse - lower_bound <= 1e-5 * mse + 1e-7


def best_bound(
    alpha: Array, mse: float, data: Blocks, witness: Array | None = None
) -> tuple[float, Array]:
    """The best lower bound found on the mean squared error, and the last witness tried.

    The first witness is alpha. Later ones climb the relaxation: maximise f over the convex set
    {0 <= W W' <= I, tr W W' = n}, in which there are no false summits.
    They start from `witness`, if that is given.
    """
    n = alpha.shape[1]
    if closes(mse, 0):
        return 0.0, alpha
    bound, directions = lower_bound(alpha, data, n)
    if closes(mse, bound):
        return bound, alpha
    if witness is None:
        leading = directions[:, : n + _EXTRA_COLUMNS]
        witness = _best_response(np.hstack([alpha, 0.5 * leading]), n, leading.shape[1])
    rounds, steps = _ROUNDS, _STEPS
    if data.N > spectrum.DENSE_LIMIT:  # each bound is costly: take one only
        rounds, steps = 1, 4 * _STEPS
    for _ in range(rounds):
        witness, value = _relax(witness, data, n, steps)
        bound = max(bound, lower_bound(witness, data, n)[0])
        room = to_error(value, data.k) - bound  # no witness can raise the bound by more
        if closes(mse, bound) or room <= 0.01 * (mse - bound):
            break
    return bound, witness


def lower_bound(witness: Array, data: Blocks, n: int) -> tuple[float, Array]:
    """The bound on the error that one witness proves, and M's leading eigenvectors."""
    if data.N <= spectrum.DENSE_LIMIT:
        matrix, trace_s = data.mean(_block_matrix, witness)
        values, vectors = decompose_leading(matrix, lambda _: n + _EXTRA_COLUMNS)
        top = values[:n].sum()
    else:
        top, trace_s, vectors = _without_the_matrix(witness, data, n)
    return to_error(float(np.sqrt(top * trace_s)) * (1 + _ROUNDING), data.k), vectors


def _relax(witness: Array, data: Blocks, n: int, steps: int) -> tuple[Array, float]:
    """Best responses with momentum, which is dropped whenever it overshoots."""
    best, best_value = witness, -np.inf
    previous, run = witness, 0
    for _ in range(steps):
        point = evaluate(witness, data)
        if point.value < best_value:
            witness, run = previous, 0
            continue
        best, best_value = witness, point.value
        run += 1  # the steps since the last overshoot
        momentum = (run - 1) / (run + 2)
        response = _best_response(point.gradient, n)
        witness = _best_response(response + momentum * (response - previous), n)
        previous = response
    return best, best_value


def _best_response(gradient: Array, n: int, columns: int | None = None) -> Array:
    """The W of the relaxed set that maximises <W, gradient>: U min(c Sigma, 1) V'."""
    u, sigma, vt = np.linalg.svd(gradient, full_matrices=False)
    sigma = np.maximum(sigma[:columns], 1e-12)
    tails = np.cumsum(sigma[::-1] ** 2)[::-1][:n]
    scale = np.sqrt((n - np.arange(n)) / tails).max()  # the c for which ||W||^2 = n
    witness = u[:, :columns] * np.minimum(scale * sigma, 1)
    return witness @ vt if columns is None else witness


def _whitened(rows: Array, weights: Array | None, witness: Array) -> tuple[Array, float]:
    """The rows of every y_i S_i^(-1/2) in a block, stacked, and the sum of tr S_i; weighted."""
    small = times(rows, witness)
    values, vectors = np.linalg.eigh(small @ adjoint(small))
    roots = np.sqrt(values.clip(min=_FLOOR**2))
    whitener = weigh(adjoint(vectors) / np.sqrt(roots)[:, :, None], weights, 0.5)
    return stack(whitener @ rows), weigh(roots, weights).sum()


def _block_matrix(rows: Array, weights: Array | None, witness: Array) -> tuple[Array, float]:
    tall, trace_s = _whitened(rows, weights, witness)
    return gram(tall), trace_s


def _block_product(rows: Array, weights: Array | None, witness: Array, x: Array) -> Array:
    tall, _ = _whitened(rows, weights, witness)
    return adjoint(adjoint(tall @ x) @ tall)


def _without_the_matrix(witness: Array, data: Blocks, n: int) -> tuple[float, float, Array]:
    """An upper bound on L for large N, with s and approximate eigenvectors.

    An iterative solver approaches eigenvalues from below, which proves nothing. So split M as
    [[T, R'], [R, D]] along the Ritz vectors found, so that T is diagonal. R adds at most its n
    largest singular values. D is a sum over groups of samples, and its i largest eigenvalues add up
    to no more than those of the groups do.
    """
    width = min(n + 4 * _EXTRA_COLUMNS, data.N)
    values, vectors = iterate(partial(data.mean, _block_product, witness), data.generic(width), n)
    residual = data.mean(_block_product, witness, vectors) - vectors * values
    splits = np.linspace(n, width, 3, dtype=int)  # every place to split gives a true bound
    parts = (_beyond(data, group, witness, vectors, splits) for group in _groups(data))
    hidden, trace_s = reduce(add, parts)
    tops = [
        np.sort(np.append(values[:j], rest))[-n:].sum()
        + np.linalg.svdvals(residual[:, :j])[:n].sum()
        for j, rest in zip(splits, hidden, strict=True)
    ]
    return min(tops), trace_s, vectors


def _groups(data: Blocks) -> Iterator[Array]:
    """Masks of the samples, dealt out like cards, since neighbors would loosen the bound."""
    size = min(max(1, _GROUP_COLUMNS // data.k), spectrum.batch_size(data))
    order = np.arange(data.m)
    hands = min(ceil(data.m / size), _HANDS)
    groups = order // (hands * size) * hands + order % hands
    return (groups == group for group in np.unique(groups))


def _beyond(
    data: Blocks, group: Array, witness: Array, vectors: Array, splits: Array
) -> tuple[Array, float]:
    """A group's share of s, after the n leading eigenvalues of its share of D at each split."""
    weights = None if data.weights is None else data.weights[group]
    tall, trace_s = _whitened(data.select(group).gather(np.asarray), weights, witness)
    square, along, n = gram(tall.T).conj(), tall @ vectors, splits[0]
    tops = np.full((len(splits), n), 1e-12 * square.trace().real)  # for the subtraction's rounding
    for top, j in zip(tops, splits, strict=True):
        found = np.linalg.eigvalsh(square - along[:, :j] @ adjoint(along[:, :j]))[::-1][:n]
        top[: len(found)] += found.clip(min=0)
    return tops / data.m, trace_s / data.m
