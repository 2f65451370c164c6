"""Random frames: uniform, or scattered about an embedded Stiefel manifold."""

from __future__ import annotations

import numpy as np

from psc._data.arguments import Seed, as_generator, check_field, check_integer, check_number
from psc._data.memory import explaining_memory, require_memory
from psc._kernels.bases import gaussian
from psc._kernels.polar import polar
from psc._kernels.products import Array


@explaining_memory()
def uniform_frames(
    m: int, N: int, k: int, *, dtype: type = float, random_state: Seed = None
) -> Array:
    """m frames drawn uniformly from V_k(R^N): the polar factors of Gaussian matrices.

    With ``dtype=complex`` they are frames of C^N.

    >>> uniform_frames(5, 3, 2, random_state=0).shape
    (5, 3, 2)
    """
    m, N = check_integer(m, "m", 1), check_integer(N, "N", 1)
    shape = (m, N, check_integer(k, "k", 1, N))
    require_memory(shape, "The sample", check_field(dtype))
    return polar(gaussian(as_generator(random_state), shape, dtype))


@explaining_memory()
def noisy_frames(
    m: int,
    N: int,
    n: int,
    k: int,
    noise: float = 0.0,
    *,
    dtype: type = float,
    random_state: Seed = None,
) -> tuple[Array, Array]:
    """m frames near the image of a random alpha, and that alpha (the paper's Section 5.1).

    Uniform frames of V_k(R^n) are embedded by alpha. Each column is pushed a distance `noise` in
    a random direction, and the nearest frame is taken. With ``dtype=complex``, all are complex.

    >>> Y, alpha = noisy_frames(100, N=3, n=2, k=1, noise=0.8, random_state=0)
    >>> Y.shape, alpha.shape
    ((100, 3, 1), (3, 2))
    """
    rng = as_generator(random_state)
    n = check_integer(n, "n", 1, check_integer(N, "N", 1))
    noise = check_number(noise, "noise", 0)
    alpha = uniform_frames(1, N, n, dtype=dtype, random_state=rng)[0]
    X = uniform_frames(m, n, k, dtype=dtype, random_state=rng)
    require_memory((m, N, k), "The sample", dtype)
    push = gaussian(rng, (m, N, k), dtype)
    return polar(alpha @ X + noise * push / np.linalg.norm(push, axis=1, keepdims=True)), alpha
