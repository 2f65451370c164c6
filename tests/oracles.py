"""Slow, plain versions of the formulas, sharing no code with psc, and random problems for them."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st


def polar(a):
    u, _, vt = np.linalg.svd(a, full_matrices=False)
    return u @ vt


def frames(rng, *shape):
    return polar(rng.normal(size=shape))


def mse(alpha, Y):
    return np.mean([np.sum((y - alpha @ polar(alpha.T @ y)) ** 2) for y in Y])


def span_gap(a, b):
    return np.linalg.norm(b - a @ (a.T @ b))


class Problem(NamedTuple):
    rng: np.random.Generator
    alpha: np.ndarray
    X: np.ndarray  # uniform in V_k(R^n)
    Y: np.ndarray  # uniform in V_k(R^N)


@st.composite
def problems(draw, room=0, least=1):
    """k <= n <= N - room, at least `least` samples, and every route of the polar factor."""
    k = draw(st.integers(1, 5))
    n = k + draw(st.integers(0, 3))
    N = n + draw(st.integers(room, 6))
    m = draw(st.integers(least, least + 15))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    return Problem(rng, frames(rng, N, n), frames(rng, m, n, k), frames(rng, m, N, k))
