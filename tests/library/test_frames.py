import numpy as np
import pytest
from numpy.testing import assert_allclose

import psc
from psc import frames


def test_each_constructor_finds_the_planted_subspace(Y, rng):
    projectors = Y @ Y.mT
    sets = [rng.normal(size=(5 + i, 2)) @ y.T for i, y in enumerate(Y)]
    for found in (
        frames.from_projectors(projectors),
        frames.from_symmetric(6 * projectors - 5 * np.eye(9), 2),  # largest, not largest in size
        frames.from_samples(sets, 2),
        frames.from_samples([s + 7 for s in sets], 2, center=True),
    ):
        assert psc.grassmann_distance(found, Y).max() < 1e-10
        assert_allclose(found.mT @ found - np.eye(2), 0, atol=1e-12)


def test_video_clips_ignore_the_background(rng):
    video = rng.normal(size=(20, 5, 6))
    Y = frames.from_video(video + 50 * rng.normal(size=(5, 6)), 3)
    assert Y.shape == (4, 30, 3)
    last = np.linalg.svd((video - video.mean(axis=0))[12:].reshape(8, 30).T)[0][:, :3]
    assert psc.grassmann_distance(Y[-1], last) < 1e-10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: frames.from_symmetric([[[1, 2], [0, 1]]], 1), "not symmetric"),
        (lambda: frames.from_symmetric([np.eye(3)], 2), "are equal"),
        (lambda: frames.from_symmetric(np.ones((3, 3, 5)), 1), r"transpose\(2, 0, 1\)"),
        (lambda: frames.from_projectors([2 * np.eye(2)]), "not a projector"),
        (lambda: frames.from_projectors([np.eye(2), np.diag([1, 0])]), "one rank"),
        (lambda: frames.from_samples([np.eye(2, 3), np.ones((4, 3))], 2), "Set 1 spans only 1"),
        (lambda: frames.from_samples([np.eye(2, 3), np.eye(4)], 2), "N = 4"),
        (lambda: frames.from_samples([np.eye(3)], 2), "equal singular values"),
        (
            lambda: frames.from_samples([np.outer([1, 3], [0.1, 0.7]).astype("f4")], 2),
            "spans only 1",
        ),
        (lambda: frames.from_samples([], 2), "empty"),
        (lambda: frames.from_video(np.ones((5, 4, 4))), "too short"),
        (lambda: frames.from_video(np.ones((9, 4, 4))), "spans only 0"),
        (lambda: frames.from_video(np.ones((9, 4, 4, 3))), "must be grey"),
    ],
)
def test_bad_input_is_refused_by_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
