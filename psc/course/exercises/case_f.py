"""The checks of case study F."""

from numpy.random import Generator

import psc
from psc._kernels.polar import polar
from psc._kernels.products import Array, adjoint
from psc.course.exercises.kinds import Exercise, Function, Value


def _two_frames(rng: Generator) -> tuple[Array, Array]:
    alpha, y = psc.datasets.uniform_frames(2, 7, 3, dtype=complex, random_state=rng)
    return alpha, y


EXERCISES: dict[str, Exercise] = {
    "F.1": Function(
        _two_frames,
        lambda alpha, y: y @ adjoint(polar(adjoint(alpha) @ y)),
        {
            "That turns the basis the wrong way. Multiply by x*, and not by x.": (
                lambda alpha, y: y @ polar(adjoint(alpha) @ y)
            ),
            "NumPy's .T does not conjugate, and x* must.": (
                lambda alpha, y: y @ polar(adjoint(alpha) @ y).T
            ),
            "That is the projection, which is in alpha's span. Stay in the span of y.": (
                lambda alpha, y: alpha @ polar(adjoint(alpha) @ y)
            ),
            "That is not a frame. Use the shadow's polar factor, and not the shadow.": (
                lambda alpha, y: y @ adjoint(y) @ alpha
            ),
        },
    ),
    "F.2": Value(
        3,
        {
            "Mind the signs: the two exponents must cancel.": -3,
            "The span has not changed, but the basis has, and the orbital depends on it.": 0,
        },
    ),
    "F.3": Value(
        "curves",
        {
            "That is so for real frames. A complex number is 0 only if both its parts are.": (
                "surfaces"
            ),
            "That is so on a torus of two dimensions. Silicon's has three.": "points",
        },
    ),
    "F.4": Value(
        0.9 * 3**0.5,
        {
            "That is the sum of the three sines. They are multiplied by 0.6.": 1.5 * 3**0.5,
            "All three sines count, and at that point they add up.": 0.3 * 3**0.5,
        },
    ),
}
