"""The checks of lesson 06."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.polar import polar
from psc._kernels.products import Array
from psc.course.exercises.inputs import (
    ONE_MATRIX,
    alpha_and_data,
    frame,
    frame_fault,
    gram_schmidt,
    sizes,
    unit_rows,
)
from psc.course.exercises.kinds import Challenge, Exercise, Function
from psc.datasets import noisy_frames


def _alpha_and_matrix(rng: Generator) -> tuple[Array, Array]:
    N, n, _ = sizes(rng)
    return frame(rng, N, n), rng.normal(size=(N, n))


def _gradient(alpha: Array, Y: Array) -> Array:
    return (Y @ polar(alpha.T @ Y).mT).mean(axis=0)


def _leaps(Y: Array, n: int, count: int) -> Array:
    alpha = np.linalg.svd(np.hstack(list(Y)), full_matrices=False)[0][:, :n]
    for _ in range(count):
        alpha = polar(_gradient(alpha, Y))
    return alpha


def _fits_from_nothing(answer: Any, rng: Generator) -> str | None:
    while True:  # for data on which three leaps are too few, and thirty are plenty
        N, n, k = sizes(rng)
        Y, _ = noisy_frames(25, N + 3, n, k, 1.5, random_state=rng)
        model = psc.PSC(n).fit(Y)
        start, few, many = (
            psc.projection_error(_leaps(Y, n, count), Y).mean() for count in (0, 3, 30)
        )
        gain = start - model.mse_
        if few > model.mse_ + 0.1 * gain and many < model.mse_ + 0.01 * gain:
            break
    alpha = answer(Y.copy(), n)
    if fault := frame_fault(alpha, (N + 3, n)):
        return fault
    error = psc.projection_error(alpha, Y).mean()
    onward = psc.PSC(n, init=polar(np.asarray(alpha, float))).fit(Y).mse_
    in_another_valley = error < start and error <= onward + 0.001 * gain
    if error <= model.mse_ + 0.05 * gain or in_another_valley:
        return None
    advice = "Descend from it."
    if error < start - 1e-9:
        advice = (
            "Keep going until it stops improving. The check draws new data each time, so a few "
            "steps may pass once and fail the next."
        )
    return (
        f"Your error is {error:.5f}, psc reaches {model.mse_:.5f}, and alpha_PCA has "
        f"{start:.5f}. {advice}"
    )


def _pca_is_beaten(answer: Any, rng: Generator) -> str | None:
    degrees = np.radians(np.asarray(answer, float))
    if degrees.ndim != 1 or len(degrees) < 2:
        return "Give a list of at least two angles."
    Y = np.column_stack([np.cos(degrees), np.sin(degrees)])
    values, vectors = np.linalg.eigh(Y.T @ Y)
    if values[1] - values[0] < 1e-9:
        return "The two eigenvalues tie, so alpha_PCA is not defined. Break the symmetry."
    best = 2 - 2 * np.abs(np.cos(np.linspace(0, np.pi, 3601)[:, None] - degrees)).mean(axis=1).max()
    excess = max(0, psc.projection_error(vectors[:, 1:], Y).mean() - best)
    if excess > 0.1:
        return None
    units = " The angles are read as degrees." if np.ptp(degrees) <= np.radians(2 * np.pi) else ""
    return f"The best line beats alpha_PCA by only {excess:.3f}.{units}"


EXERCISES: dict[str, Exercise] = {
    "6.1": Function(
        _alpha_and_matrix,
        lambda alpha, G: G - alpha @ alpha.T @ G,
        {
            "That is the part to throw away.": lambda alpha, G: alpha @ alpha.T @ G,
            "NumPy takes 1 - M entry by entry. The identity matrix is np.eye(len(alpha)).": (
                lambda alpha, G: (1 - alpha @ alpha.T) @ G
            ),
        },
    ),
    "6.2": Function(
        alpha_and_data,
        lambda alpha, Y: polar(_gradient(alpha, Y)),
        {
            "That is G. Now take its nearest frame.": _gradient,
            "Use the polar factor of each shadow, not the shadow.": (
                lambda alpha, Y: polar((Y @ Y.mT).mean(axis=0) @ alpha)
            ),
            "QR gives a frame with the right span, but not "
            "the nearest one. Use the polar factor.": lambda alpha, Y: np.linalg.qr(
                _gradient(alpha, Y)
            )[0],
            "Gram-Schmidt gives the right span, but not the nearest frame. Use the polar factor.": (
                lambda alpha, Y: gram_schmidt(_gradient(alpha, Y))
            ),
            "QR is not the polar factor. Each y-hat must be the frame nearest to its shadow.": (
                lambda alpha, Y: polar((Y @ np.linalg.qr(alpha.T @ Y)[0].mT).mean(axis=0))
            ),
            "QR is not the polar factor, either for the shadows or for G.": lambda alpha, Y: (
                np.linalg.qr((Y @ np.linalg.qr(alpha.T @ Y)[0].mT).mean(axis=0))[0]
            ),
            ONE_MATRIX: lambda alpha, Y: unit_rows(_gradient(alpha, Y)),
        },
    ),
    "6.3": Challenge(
        _fits_from_nothing,
        {
            "Descend from it": lambda Y, n: _leaps(Y, n, 0),
            "Keep going": lambda Y, n: _leaps(Y, n, 1),
        },
    ),
    "6.4": Challenge(
        _pca_is_beaten,
        {"by only": [0, 10], "as degrees": [0, np.pi / 2], "eigenvalues tie": [0, 90]},
    ),
}
