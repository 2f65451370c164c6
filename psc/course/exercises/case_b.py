"""The checks of case study B."""

import numpy as np
from numpy.random import Generator

from psc._kernels.products import Array
from psc.course.exercises.diagnosis import PERCENTAGE
from psc.course.exercises.kinds import Exercise, Function, Value


def _clips_of_videos(rng: Generator) -> tuple[Array, Array, Array]:
    """Seven videos, in each of which one label has strictly the most votes."""
    rows = []
    for video in range(7):
        winner, *others = rng.permutation(4)
        votes = [winner] * 3 + others[: rng.integers(1, 4)] * int(rng.integers(1, 3))
        true = winner if rng.random() < 0.6 else others[0]
        rows += [(vote, true, video) for vote in votes]
    return tuple(rng.permutation(rows).T)


def _video_accuracy(predicted: Array, true: Array, video: Array) -> float:
    clips = (video == v for v in np.unique(video))
    return float(np.mean([np.bincount(predicted[c]).argmax() == true[c][0] for c in clips]))


EXERCISES: dict[str, Exercise] = {
    "B.1": Function(
        lambda rng: (rng.permutation(np.arange(11) % 3), rng.permutation(np.arange(11) % 2)),
        lambda predicted, true: np.mean(predicted[true == 1] == 1),
        {
            "That is the share of the clips called 1 that deserve it.": (
                lambda predicted, true: np.mean(true[predicted == 1] == 1)
            )
        },
    ),
    "B.2": Value(
        0.5,
        {
            "Windows of 8 that start 4 apart: how many images are in both?": 0.25,
            "That is how many. What share of the clip is it?": 4,
            PERCENTAGE: 50.0,
        },
    ),
    "B.3": Function(
        lambda rng: (int(rng.integers(10, 50)), int(rng.integers(2, 6))),
        lambda n, k: k * (n - k),
        {"That counts the entries. A subspace has fewer degrees of freedom.": lambda n, k: n * k},
    ),
    "B.4": Function(
        _clips_of_videos,
        _video_accuracy,
        {
            "That is the share of the clips. Let each video vote, and count each video once.": (
                lambda predicted, true, video: np.mean(predicted == true)
            ),
            "A label can win the vote with fewer than half of the clips.": (
                lambda predicted, true, video: np.mean(
                    [np.mean((predicted == true)[video == v]) > 0.5 for v in np.unique(video)]
                )
            ),
            "Count each video once, however many clips it has.": lambda predicted, true, video: (
                np.mean([np.bincount(predicted[video == v]).argmax() for v in video] == true)
            ),
        },
    ),
}
