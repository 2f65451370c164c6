"""Random frames: uniform, or scattered about an embedded Stiefel manifold."""

import numpy as np

from psc import _validation as rules
from psc._linalg import Array, polar


def uniform_frames(m: int, N: int, k: int, *, random_state: rules.Seed = None) -> Array:
    """m frames drawn uniformly from V_k(R^N): the polar factors of Gaussian matrices.

    >>> uniform_frames(5, 3, 2, random_state=0).shape
    (5, 3, 2)
    """
    m, N = rules.check_integer(m, "m", 1), rules.check_integer(N, "N", 1)
    shape = (m, N, rules.check_integer(k, "k", 1, N))
    rules.require_memory(shape, "The sample")
    return polar(rules.as_generator(random_state).normal(size=shape))


def noisy_frames(
    m: int, N: int, n: int, k: int, noise: float = 0.0, *, random_state: rules.Seed = None
) -> tuple[Array, Array]:
    """m frames near the image of a random alpha, and that alpha (the paper's Section 5.1).

    Uniform frames of V_k(R^n) are embedded by alpha. Each column is pushed a distance `noise` in
    a random direction, and the nearest frame is taken.

    >>> Y, alpha = noisy_frames(100, N=3, n=2, k=1, noise=0.8, random_state=0)
    >>> Y.shape, alpha.shape
    ((100, 3, 1), (3, 2))
    """
    rng = rules.as_generator(random_state)
    n = rules.check_integer(n, "n", 1, rules.check_integer(N, "N", 1))
    noise = rules.check_number(noise, "noise", 0)
    alpha = uniform_frames(1, N, n, random_state=rng)[0]
    X = uniform_frames(m, n, k, random_state=rng)
    rules.require_memory((m, N, k), "The sample")
    push = rng.normal(size=(m, N, k))
    return polar(alpha @ X + noise * push / np.linalg.norm(push, axis=1, keepdims=True)), alpha
