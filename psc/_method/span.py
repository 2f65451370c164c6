"""The reduction to the data's span, for few samples in many dimensions."""

import numpy as np

from psc._data.blocks import Blocks
from psc._kernels.bases import FIXED_SEED
from psc._kernels.eigen import decompose
from psc._kernels.products import Array, adjoint, stack, times
from psc._method.spectrum import NULL, column_gram, combine_columns, has_few_samples

_SAVING = 4  # N must shrink by this factor, to repay a whole eigendecomposition
_ALPHA_WORK = 30  # a step works on alpha about as long as on this many dense samples
_AT_ONCE = 32  # vectors of R^N
_SMALL = 30_000  # with fewer entries than this, a pass over the data costs next to nothing


class Span:
    """The data in orthonormal coordinates of its own span, where that is a real saving.

    Every optimal alpha can be chosen inside the span, so the whole fit can run on `data`.
    The basis, Z @ shares, is as large as the data and is never formed.
    """

    def __init__(self, data: Blocks, n: int, *, for_a_bound: bool = False) -> None:
        self.full = self.data = data
        self._inside: Coordinates | None = None  # not `data`, which may be another span's
        self.values: Array | None = None  # C's diagonal, if the new coordinates leave no more of it
        if not _is_worthwhile(data, n, for_a_bound):
            return
        size = data.m * data.k
        values, vectors = decompose(column_gram(data))
        values = values.clip(min=0)
        lengths = np.sqrt(values)
        rank = np.count_nonzero(values > NULL * values[0])
        self._shares = vectors[:, :rank] / lengths[:rank]
        inside = np.zeros((size, max(n, size)), data.dtype)  # alpha needs at least n coordinates
        inside[:, :rank] = vectors[:, :rank] * lengths[:rank]
        self._inside = Coordinates(inside.reshape(data.m, data.k, -1), data, self._shares)
        self.data = data.like(self._inside)
        if data.weights is None:
            self.values = np.zeros(self.data.N)
            self.values[:size] = values / data.m

    def lower(self, alpha: Array) -> Array:
        """The part of alpha inside the span: the same shadows alpha' y, but not a frame."""
        return alpha if self._inside is None else self._inside.lower(alpha)

    def frame(self, alpha: Array) -> Array:
        """A frame inside the span that fits no worse than alpha."""
        return alpha if self._inside is None else np.linalg.qr(self.lower(alpha))[0]

    def lift(self, *frames: Array) -> list[Array]:
        """The same frames in R^N. Columns that the span has no room for are made up."""
        if self._inside is None:
            return list(frames)
        shares = self._shares @ np.hstack(frames)[: self._shares.shape[1]]
        lifted = np.hsplit(combine_columns(self.full, shares), len(frames))
        return [_tidy(columns) for columns in lifted]


class Coordinates(Blocks):
    """Samples in the span's coordinates. Those axes depend on rounding, and R^N's do not."""

    def __init__(self, rows: Array, full: Blocks, shares: Array) -> None:
        super().__init__(rows)
        self._full, self._shares = full, shares

    def lower(self, alpha: Array) -> Array:
        inside = np.zeros((self.N, alpha.shape[1]), self.dtype)
        shadows = stack(self._full.gather(times, alpha))
        inside[: self._shares.shape[1]] = adjoint(self._shares) @ shadows
        return inside

    def generic(self, columns: int, rng: np.random.Generator | None = None) -> Array:
        return self.lower(self._full.generic(columns, rng))

    def on_fixed_axes(self) -> tuple[Blocks, Array]:
        """The same samples on axes that depend only on the span, and those axes."""
        assert self.rows is not None
        rank, rng = self._shares.shape[1], np.random.default_rng(FIXED_SEED)
        probes = [self.generic(min(_AT_ONCE, rank - i), rng) for i in range(0, rank, _AT_ONCE)]
        q, r = np.linalg.qr(np.hstack(probes)[:rank])
        turn = np.eye(self.N, dtype=self.dtype)
        turn[:rank, :rank] = q * np.sign(r.diagonal())
        return self.like(Blocks(times(self.rows, turn))), turn


def _is_worthwhile(data: Blocks, n: int, for_a_bound: bool) -> bool:
    """Zeros make a descent's products cheap as they are, but not a bound's eigenvalues."""
    size = data.m * data.k
    if (
        _SAVING * size > data.N
        or size * data.N < _SMALL
        or n >= data.N
        or not has_few_samples(data)
    ):
        return False
    return for_a_bound or size**2 <= _ALPHA_WORK * data.N or not data.packed


def _tidy(columns: Array) -> Array:
    """Columns that should be orthonormal, made so by the cheapest means that will do."""
    off = adjoint(columns) @ columns - np.eye(columns.shape[1])
    worst = np.abs(off).max()
    if worst > 1e-8:
        return np.linalg.qr(columns)[0]  # Householder's Q is orthonormal whatever the rank
    return columns if worst < 1e-14 else columns - columns @ off / 2  # one Newton step
