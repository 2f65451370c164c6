"""An upper bound on f(alpha) that holds for every alpha. See docs/mathematics.md.

For any positive definite S_i, f <= sqrt(L s), where L is the sum of the n largest eigenvalues
of M = mean y_i S_i^-1 y_i' and s = mean tr S_i. Here S_i = (y_i' W W' y_i)^(1/2) for a matrix W,
the *witness*. Every witness gives a true bound; the work lies in finding a good one.
"""

import numpy as np

from psc._data.blocks import Blocks, weigh
from psc._kernels.eigen import decompose, iterate
from psc._kernels.products import Array, adjoint, gram, inner, stack, times
from psc._method import spectrum
from psc._method.objective import evaluate, to_error

_FLOOR = 1e-4  # the least eigenvalue allowed in S_i, which keeps it safely definite
_ROUNDING = 1e-10  # the bound is loosened by this share, to cover floating-point error
_EXTRA_COLUMNS = 8
_ROUNDS, _STEPS = 12, 25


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
        values, vectors = decompose(matrix)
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


def _block_panel(
    rows: Array, weights: Array | None, witness: Array, start: int, stop: int
) -> tuple[Array, float]:
    tall, trace_s = _whitened(rows, weights, witness)
    return adjoint(tall[:, start:stop]) @ tall[:, start:], trace_s


def _without_the_matrix(witness: Array, data: Blocks, n: int) -> tuple[float, float, Array]:
    """An upper bound on L for large N, with s and approximate eigenvectors.

    An iterative solver approaches eigenvalues from below, which proves nothing. So split M as
    [[T, R'], [R, D]] along the vectors found, and bound D by its Frobenius norm.
    """
    width = min(n + 4 * _EXTRA_COLUMNS, data.N)
    start = data.generic(width)
    values, vectors = iterate(lambda x: data.mean(_block_product, witness, x), start, n)
    residual = data.mean(_block_product, witness, vectors) - vectors * values
    squared, trace_s = _squared_norm(witness, data)
    tops = []
    for j in np.linspace(n, width, 5, dtype=int):  # every place to split gives a true bound
        coupling = np.linalg.svdvals(residual[:, :j])
        rest = squared * (1 + 1e-12) - np.square(values[:j]).sum() - 2 * np.square(coupling).sum()
        # D's i largest eigenvalues add up to at most sqrt(i) ||D||.
        hidden = np.sqrt(max(rest, 0)) * np.diff(np.sqrt(np.arange(n + 1)))
        tops.append(np.sort(np.concatenate([values[:j], hidden]))[-n:].sum() + coupling[:n].sum())
    return min(tops), trace_s, vectors


def _squared_norm(witness: Array, data: Blocks) -> tuple[float, float]:
    """||M||^2, from a strip of its upper triangle at a time; and s."""
    squared, step = 0.0, max(1, 4_000_000 // data.N)
    for i in range(0, data.N, step):
        panel, trace_s = data.mean(_block_panel, witness, i, i + step)
        on_the_diagonal = panel[:, :step]  # the rest stands for its mirror image too
        squared += 2 * inner(panel, panel) - inner(on_the_diagonal, on_the_diagonal)
    return squared, trace_s
