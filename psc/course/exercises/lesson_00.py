"""The checks of lesson 00."""

from psc.course.exercises.kinds import Exercise, Function

EXERCISES: dict[str, Exercise] = {
    "0.1": Function(
        lambda rng: (rng.normal(size=(5, 4, 2)),),
        lambda A: A.mT @ A,
        {"That is a @ a.T, which is N x N. Swap the two factors.": lambda A: A @ A.mT},
    ),
}
