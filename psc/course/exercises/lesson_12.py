"""The checks of lesson 12."""

from typing import Any

import numpy as np
from numpy.random import Generator

import psc
from psc._kernels.products import Array
from psc.course.exercises.kinds import Challenge, Exercise, Function, attempted


def _clip_and_library(rng: Generator) -> tuple[Array, Array]:
    Y = psc.datasets.uniform_frames(12, 6, 3, random_state=rng)
    return Y[0], Y[1:]


def _same_clip(answer: Any, rng: Generator) -> str | None:
    video = rng.normal(size=(8, 5, 6))
    edited = np.asarray(attempted(answer(video.copy())), float)
    if edited.shape != video.shape:
        return f"Keep the shape {video.shape}."
    if not np.allclose(np.sort(edited.reshape(8, -1), 0), np.sort(video.reshape(8, -1), 0)):
        return "Use the very same images, each once."
    if np.allclose(edited, video):
        return "That is the same clip."
    moved = psc.grassmann_distance(psc.frames.from_video(video), psc.frames.from_video(edited))[0]
    return f"The subspace moved by {moved:.3f}." if moved > 1e-6 else None


EXERCISES: dict[str, Exercise] = {
    "12.1": Function(
        lambda rng: (int(rng.integers(30, 99)), int(rng.integers(5, 10)), int(rng.integers(2, 5))),
        lambda images, window, step: (images - window) // step + 1,
        {
            "Count the clip that starts at image 0 too.": lambda t, w, s: (t - w) // s,
            "A clip may end on the very last image.": lambda t, w, s: len(range(0, t - w, s)),
        },
    ),
    "12.2": Function(
        _clip_and_library,
        lambda clip, library: psc.grassmann_distance(clip, library, "projector").argmin(),
        {
            "That is the nearest frame, which depends on the signs.": (
                lambda clip, library: psc.frame_distance(clip, library).argmin()
            ),
            "That is the nearest by geodesic distance. Mind the `metric`.": lambda clip, library: (
                psc.grassmann_distance(clip, library).argmin()
            ),
        },
    ),
    "12.3": Challenge(_same_clip, {"the same clip": lambda video: video}),
}
