"""Rendered video of stick figures, at the size of the paper's recordings."""

from __future__ import annotations

import numpy as np

from psc._data.arguments import Seed, as_generator, check_choice, check_integer
from psc._data.memory import require_memory
from psc._kernels.products import Array

_HEIGHT, _WIDTH = 144, 180


def stick_figure_video(action: str, images: int = 48, *, random_state: Seed = None) -> Array:
    """A simulated grey video ``(images, 144, 180)``, from 0 to 1, of a figure in the middle.

    `action` is ``"walk"`` (on the spot), ``"wave"`` or ``"squat"``. Each seed draws another
    actor: a slightly different height, place, tempo and starting pose.
    """
    check_choice(action, "action", ("walk", "wave", "squat"))
    shape = (check_integer(images, "images", 1), _HEIGHT, _WIDTH)
    require_memory(shape, "The video")
    rng = as_generator(random_state)
    size, centre = rng.uniform(104, 116), _WIDTH / 2 + rng.uniform(-3, 3)
    phases = rng.uniform(0, 2 * np.pi) + 2 * np.pi * np.arange(images) / rng.uniform(16, 22)
    # A point is a complex number, across + i up, in units of the figure's height.
    pixels = (np.arange(_WIDTH) - centre + 1j * (134 - np.arange(_HEIGHT))[:, None]) / size
    video = np.zeros(shape)
    for image, phase in zip(video, phases, strict=True):
        for start, end, radius in _limbs(action, phase):
            along = ((pixels - start) / (end - start)).real.clip(0, 1)
            distance = np.abs(pixels - start - along * (end - start))
            np.maximum(image, ((radius - distance) * size / 2 + 0.5).clip(0, 1), out=image)
    return video


def _limbs(action: str, phase: float) -> list[tuple[complex, complex, float]]:
    """The ends and the radius of each part of the body."""
    swing, bend = np.sin(phase), (1 + np.sin(phase)) / 2
    hip = 0.48j * (np.cos(0.15 + 0.7 * bend) if action == "squat" else 1)
    neck = hip + 0.32j
    limbs = [(hip, neck, 0.06), (neck + 0.1j, neck + 0.12j, 0.07)]
    for side in (1, -1):
        angles = {  # from straight down: upper arm, forearm, thigh, shin
            "walk": (-0.6 * swing * side, 0.4 - 0.7 * swing * side, 0.5 * swing * side,
                     0.5 * swing * side - 0.25),
            "wave": side * np.array([1.7 + 0.7 * swing, 2.1 + 0.9 * swing, 0.1, 0.1]),
            "squat": side * np.array([0.5, 0.3, 0.15 + 0.7 * bend, -0.15 - 0.7 * bend]),
        }[action]  # fmt: skip
        arm, forearm, thigh, shin = -1j * np.exp(1j * np.array(angles))
        elbow, knee = neck + 0.17 * arm, hip + 0.24 * thigh
        limbs += [(neck, elbow, 0.035), (elbow, elbow + 0.17 * forearm, 0.03)]
        limbs += [(hip, knee, 0.045), (knee, knee + 0.24 * shin, 0.04)]
    return limbs
