"""The checks of lesson 00."""

import numpy as np

from psc.course.exercises.kinds import Exercise, Function

EXERCISES: dict[str, Exercise] = {
    "0.1": Function(
        lambda rng: (rng.normal(size=(5, 4, 2)),),
        lambda A: A.mT @ A,
        {
            "That is a @ a.T, which is N x N. Swap the two factors.": lambda A: A @ A.mT,
            "A.T reverses all three axes, the stack's too. Use A.mT, which swaps only the last "
            "two.": lambda A: A.T @ A,
            "Transpose the first factor, not the second, and with A.mT, not A.T.": (
                lambda A: A @ A.T
            ),
            "The operator * multiplies entry by entry. The matrix product is @.": (
                lambda A: A.mT * A
            ),
            "Use @ for a matrix product, not *; and A.mT to transpose a stack, not A.T.": (
                lambda A: A.T * A
            ),
            "dot pairs every matrix of one stack with every one of the other. Use @.": (
                lambda A: np.dot(A.mT, A)
            ),
            "For stacks, use @ in place of dot, and A.mT in place of A.T.": (
                lambda A: np.dot(A.T, A)
            ),
            "A.mT takes no brackets after it.": lambda A: A.mT() @ A,
            "That is right for the first matrix. A.mT and @ do the whole stack at once.": (
                lambda A: A[0].T @ A[0]
            ),
        },
    ),
}
