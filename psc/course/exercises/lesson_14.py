"""The checks of lesson 14."""

import numpy as np
from numpy.random import Generator

from psc.course.exercises.kinds import Exercise, Function, Value


def _two_whole_numbers(rng: Generator) -> tuple[int, int]:
    return int(rng.integers(1, 9)), int(rng.integers(1, 9))


EXERCISES: dict[str, Exercise] = {
    "14.1": Function(
        lambda rng: (int(rng.integers(2, 30)),),
        lambda dimension: max(2, np.ceil((dimension + 3) / 2)),
        {"Round up: the target needs at least that dimension.": lambda d: (d + 3) // 2},
    ),
    "14.2": Function(
        _two_whole_numbers,
        lambda p, q: (p + q) % 2 == 1,
        {
            "Two reversed axes make a half-turn, not a mirror.": lambda p, q: p % 2 + q % 2 > 0,
            "Either arrow may be the one that flips.": lambda p, q: p % 2 == 1,
            "That is when both flip, which makes a half-turn.": lambda p, q: p * q % 2 == 1,
        },
    ),
    "14.3": Function(
        lambda rng: (rng.normal(3, 1, 9), rng.normal(2, 1, 9)),
        lambda a, b: np.mean(a - b) / np.std(a - b, ddof=1) * np.sqrt(len(a)),
        {"Use std(ddof=1).": lambda a, b: np.mean(a - b) / np.std(a - b) * np.sqrt(len(a))},
    ),
    "14.4": Value(1, {"A point has no dimensions, but the question asks how many.": 0}),
}
