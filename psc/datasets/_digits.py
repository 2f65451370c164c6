"""Sets of real handwritten digits, from the data that scikit-learn ships."""

from __future__ import annotations

import numpy as np

from psc._data.arguments import Seed, as_generator, check_integer
from psc._kernels.products import Array


def digit_sets(size: int = 10, *, random_state: Seed = None) -> tuple[Array, Array]:
    """The digits split into disjoint sets of one digit each: ``(m, size, 8, 8)`` and m labels.

    The 1,797 images are from Alpaydin and Kaynak's *Optical Recognition of Handwritten Digits*
    (UCI Machine Learning Repository, 1998). Those left over after the deal are not used.

    >>> sets, labels = digit_sets(random_state=0)
    >>> sets.shape
    (176, 10, 8, 8)
    """
    from sklearn.datasets import load_digits

    digits, rng = load_digits(), as_generator(random_state)
    size = check_integer(size, "size", 1, int(np.bincount(digits.target).min()))
    hands = []
    for digit in range(10):
        deck = rng.permutation(np.flatnonzero(digits.target == digit))
        hands.append(deck[: len(deck) // size * size].reshape(-1, size))
    dealt = np.concatenate(hands)
    return digits.images[dealt], digits.target[dealt[:, 0]]
