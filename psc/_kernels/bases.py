"""Choices that must come out the same on every run, whatever the rounding."""

from functools import cache
from math import frexp, ldexp

import numpy as np
from numpy.typing import DTypeLike

from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint

FIXED_SEED = 2309_10775  # one that no data will share
_KEPT = 2**17


def generic(N: int, columns: int, dtype: DTypeLike = float) -> Array:
    """A fixed matrix in general position. It settles what the data leaves open, such as a tie.

    Its first columns are the same however many are asked for.
    """
    parts = np.dtype(dtype).itemsize // 8
    size = parts * N * columns
    numbers = _first_numbers() if size <= _KEPT else _numbers(size)
    return numbers[:size].view(dtype).reshape(columns, N).T


def gaussian(rng: np.random.Generator, shape: tuple[int, ...], dtype: DTypeLike = float) -> Array:
    """Standard normal numbers, real or complex."""
    return rng.normal(size=(*shape[:-1], shape[-1] * np.dtype(dtype).itemsize // 8)).view(dtype)


def _numbers(size: int) -> Array:
    numbers = np.random.default_rng(FIXED_SEED).standard_normal(size)
    numbers.flags.writeable = False
    return numbers


@cache
def _first_numbers() -> Array:
    return _numbers(_KEPT)


def snap(a: Array, bits: int) -> Array:
    """Round to `bits` bits of the largest entry. Near equals nearly always become equal."""
    unit = ldexp(1, max(frexp(np.abs(a).max())[1], -900) - bits)
    return np.rint(a * (1 / unit)) * unit


def fix_signs(columns: Array) -> Array:
    """Make the largest entry of each column positive; of near ties, the first decides."""
    size = np.abs(columns)
    leader = np.argmax(size >= 0.999 * size.max(axis=-2, keepdims=True), axis=-2)
    return columns * np.sign(np.take_along_axis(columns, leader[..., None, :], axis=-2)).conj()


def canonical(columns: Array, energy: Array, spare: bool) -> Array:
    """Remove the freedom left in a basis that is ordered by `energy`: ties, and then signs.

    Tied columns are turned towards a fixed generic matrix. If `spare`, columns with no energy
    stand for no part of the data, and are replaced outright.
    """
    tied = -np.diff(energy) <= 1e-10 * energy[0]
    used = int(np.count_nonzero(energy > 1e-14 * energy[0])) if spare else len(energy)
    if tied.any() or used < len(energy):
        probe, columns = np.random.default_rng(0).normal(size=columns.shape), columns.copy()
        for group in np.split(np.arange(used), np.flatnonzero(~tied[: used - 1]) + 1):
            columns[:, group] = columns[:, group] @ polar(
                adjoint(columns[:, group]) @ probe[:, group]
            )
        columns[:, used:] = probe[:, used:]
        columns = np.linalg.qr(columns)[0]
    return fix_signs(columns)
