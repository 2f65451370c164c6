"""The stimulus-space model: simulated neurons that respond to a walk on a half-circle."""

from __future__ import annotations

import numpy as np

from psc._data.arguments import Seed, as_generator, check_integer, check_number
from psc._data.memory import require_memory
from psc._kernels.products import Array


def stimulus_walk(
    steps: int = 13_000,
    neurons: int = 100,
    *,
    width: float = 1.0,
    noise: float = 0.075,
    random_state: Seed = None,
) -> tuple[Array, Array]:
    """Simulated responses ``(steps, neurons)`` and the stimulus ``(steps,)``, in turns.

    The stimulus starts at 0.25 and moves by up to 0.01 a step, reflected at 0 and 0.5. Neurons
    are spaced evenly along that range. One at distance d responds max(1 - slope d / width, 0),
    with a slope drawn from 25 to 50; ``width=1`` is the paper's model. Gaussian noise has size
    `noise` times an active response, or `noise` on a silent one, and responses are clipped at 0.
    """
    shape = check_integer(steps, "steps", 1), check_integer(neurons, "neurons", 1)
    width = check_number(width, "width", 0, strict=True)
    noise = check_number(noise, "noise", 0)
    require_memory(shape, "The responses")
    rng = as_generator(random_state)
    slopes = rng.uniform(25, 50, neurons) / width
    free = 0.25 + np.cumsum(rng.uniform(-0.01, 0.01, steps))
    walk = np.abs(free - np.round(free))  # folding the line at 0 and 0.5 reflects the walk
    favourites, responses = np.linspace(0, 0.5, neurons), np.empty(shape)
    for start in range(0, steps, 1000):  # in pieces, so that only the result is ever large
        piece = slice(start, start + 1000)
        clean = (1 - slopes * np.abs(walk[piece, None] - favourites)).clip(min=0)
        responses[piece] = rng.normal(clean, noise * np.where(clean > 0, clean, 1)).clip(min=0)
    return responses, walk
