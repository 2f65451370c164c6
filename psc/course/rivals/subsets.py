"""The random subsets that keep `compare` to about a minute and a gigabyte at most."""

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.products import Array, adjoint, reals
from psc._method.spectrum import DENSE_LIMIT

# Finding each held-out sample's nearest neighbor takes the product of these numbers of columns.
TRAINING_COLUMNS, HELD_OUT_COLUMNS = 40_000, 10_000
_BYTES = 64_000_000  # of training samples, and again of held-out ones
_KERNEL_SIDE = 1000  # of the matrices that PCA of the projectors decomposes
_REBUILDING = 2e11  # multiplications, for it to rebuild the held-out samples


def in_memory(data: Blocks, columns: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Frames with at most this many columns in all, and a mask of which samples they are."""
    most = min(columns // data.k, _BYTES // (data.N * data.k * data.dtype.itemsize))
    chosen = rng.permutation(data.m) < max(most, 2)
    rows = data.select(chosen).loaded().rows
    assert rows is not None
    return adjoint(rows), chosen


def for_aligned_pca(frames: Array, rng: np.random.Generator) -> Array:
    """Either the samples or their entries must be few enough for an exact PCA."""
    is_narrow = reals(frames) * frames[0].size <= DENSE_LIMIT
    return frames if is_narrow else _at_most(DENSE_LIMIT, frames, rng)


def for_projector_pca(frames: Array, rng: np.random.Generator) -> Array:
    """It compares all pairs of samples, and rebuilds in the span of all their columns."""
    _, N, k = frames.shape
    columns = 4 * _KERNEL_SIDE if N <= _KERNEL_SIDE else _KERNEL_SIDE
    return _at_most(min(_KERNEL_SIDE, max(columns // k, 2)), frames, rng)


def to_rebuild(frames: Array, mixed: Array, rng: np.random.Generator) -> Array:
    """Each costs PCA of the projectors an eigenproblem, in the span of the frames `mixed`."""
    m, N, k = mixed.shape
    side = min(N, m * k)
    each = side**2 * (m * k + 2 * side) * reals(mixed) ** 2
    return _at_most(max(int(_REBUILDING / each), 10), frames, rng)


def _at_most(count: int, frames: Array, rng: np.random.Generator) -> Array:
    if len(frames) <= count:
        return frames
    return adjoint(adjoint(frames)[rng.permutation(len(frames)) < count])
