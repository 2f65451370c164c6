"""The checks of lesson 01."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.inputs import (
    alpha_and_data,
    frame,
    frame_fault,
    sizes,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function


def _data_and_rebuilt(rng: Generator) -> tuple[Array, Array]:
    alpha, Y = alpha_and_data(rng)
    return Y, psc.project(alpha, Y)


def _old_and_new(rng: Generator) -> tuple[Array, Array, int]:
    alpha, Y = alpha_and_data(rng)
    return Y[:9], Y[9:], alpha.shape[1]


def _invisible(answer: Any, rng: Generator) -> str | None:
    alpha = frame(rng, *sizes(rng)[:2])
    vector = answer(alpha.copy())
    if fault := frame_fault(vector, (len(alpha),)):
        return fault
    seen = np.linalg.norm(alpha.T @ vector)
    return f"alpha can still see it: alpha.T @ y has length {seen:.3f}." if seen > 1e-6 else None


EXERCISES: dict[str, Exercise] = {
    "1.1": Function(
        lambda rng: (int(rng.integers(50, 200)), *sizes(rng)),
        lambda m, N, n, k: m * n * k + N * n,
        {
            "You need alpha too, or the small frames mean nothing.": lambda m, N, n, k: m * n * k,
            "One alpha serves every sample.": lambda m, N, n, k: m * (n * k + N * n),
            "Keep the small frames, and not the big ones.": lambda m, N, n, k: m * N * k + N * n,
        },
    ),
    "1.2": Function(
        _data_and_rebuilt,
        lambda Y, rebuilt: np.sum((Y - rebuilt) ** 2, axis=(1, 2)).argmax(),
        {
            "That is the best one.": lambda Y, R: np.sum((Y - R) ** 2, axis=(1, 2)).argmin(),
            "That is the worst error. Return its index.": lambda Y, R: np.sum(
                (Y - R) ** 2, axis=(1, 2)
            ).max(),
            "Square the differences before you add them up.": lambda Y, R: (
                np.abs(Y - R).sum(axis=(1, 2)).argmax()
            ),
        },
    ),
    "1.3": Function(
        _old_and_new,
        lambda old, new, n: -psc.PSC(n).fit(old).score(new),
        {
            "That is the error on the old samples.": lambda old, new, n: psc.PSC(n).fit(old).mse_,
            "Fit on the old samples, not the new.": lambda old, new, n: psc.PSC(n).fit(new).mse_,
            "`score` is minus the error.": lambda old, new, n: psc.PSC(n).fit(old).score(new),
        },
    ),
    "1.4": Challenge(_invisible, {"can still see it": lambda alpha: alpha[:, 0]}),
}
