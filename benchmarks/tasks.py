"""Data with something to predict: the course's own, and simulations of known shape."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import zoom

import psc
from benchmarks.common import available
from psc import datasets
from psc._kernels.products import Array


@dataclass(frozen=True)
class Task:
    """Guess each held-out sample's `truth` from its nearest neighbor among the others."""

    Y: Array  # (m, N, k), or (m, N)
    truth: Array
    held_out: Array  # a boolean for each sample
    miss: Callable[[Array, Array], Array]
    unit: str


def percent_wrong(truth: Array, guess: Array) -> Array:
    return 100.0 * (guess != truth)


def degrees_apart(truth: Array, guess: Array) -> Array:
    return np.degrees(np.abs(np.angle(np.exp(1j * (guess - truth)))))


def distance(truth: Array, guess: Array) -> Array:
    return np.linalg.norm(guess - truth, axis=1)


def every_other(m: int) -> Array:
    return np.arange(m) % 2 == 1


def from_the_course() -> Iterator[tuple[str, Task, list[int]]]:
    """A name, a task, and the values of n to try."""
    from geomstats.datasets.utils import load_connectomes

    sets, digits = datasets.digit_sets(random_state=0)
    Y = psc.frames.from_samples(sets, k=2)
    yield "digit planes", _labelled(Y, digits, every_other(len(Y))), [4, 8, 16]
    if available("weizmann"):
        yield "ten actions", _actions(), [10, 20]
    matrices, _, diagnosis = load_connectomes()
    Y = psc.frames.from_symmetric(matrices, k=5)
    yield "functional connectomes", _labelled(Y, diagnosis, every_other(len(Y))), [10]
    if available("connectomes"):
        matrices, person = datasets.fetch_connectomes()
        Y = psc.frames.from_symmetric(matrices, k=1)
        yield "structural connectomes", _labelled(Y, person, np.arange(len(Y)) % 3 == 0), [3]
    if available("wifi"):
        yield "Wi-Fi, the campus", _wifi("UJI1", silence=-105), [4, 16]
        yield "Wi-Fi, the second site", _wifi("TUT1", silence=-101), [4]
    if available("head_direction"):
        yield "head direction", _head_direction(), [2]
    turns = np.random.default_rng(0).random((2000, 2))
    yield "Möbius bundle, simulated", _on_circles(datasets.mobius_bundle, turns[:, 0]), [2, 3]
    yield "torus bundle, simulated", _on_circles(datasets.torus_bundle, turns), [3]


def clusters(count: int, k: int, noise: float, rng: np.random.Generator) -> Task:
    """Clouds about `count` random subspaces of R^30. Name the cloud."""
    labels = np.arange(400) // 2 % count
    centres = datasets.uniform_frames(count, 30, k, random_state=rng)
    return _labelled(_noisy(centres[labels], noise, rng), labels, every_other(400))


def loop(harmonics: int, k: int, noise: float, rng: np.random.Generator) -> Task:
    """A random closed curve of subspaces of R^30, wigglier with more harmonics. Find the place."""
    angles = rng.uniform(0, 2 * np.pi, 400)
    phases = np.outer(angles, np.arange(1, harmonics + 1))
    waves = np.hstack([np.ones((400, 1)), np.cos(phases), np.sin(phases)])
    curve = psc.orthonormalize(np.tensordot(waves, rng.normal(size=(len(waves.T), 30, k)), 1))
    return Task(_noisy(curve, noise, rng), angles, every_other(400), degrees_apart, "°")


def spread(room: int, k: int, noise: float, rng: np.random.Generator) -> Task:
    """Uniform among the subspaces of `room` dimensions of R^30. Find the projector, less noise."""
    alpha = datasets.uniform_frames(1, 30, room, random_state=rng)[0]
    small = datasets.uniform_frames(400, room, k, random_state=rng)
    projectors = (small @ small.mT).reshape(400, -1)
    return Task(_noisy(alpha @ small, noise, rng), projectors, every_other(400), distance, "")


def _noisy(frames: Array, noise: float, rng: np.random.Generator) -> Array:
    """Add to each column a vector of about this length."""
    return psc.orthonormalize(frames + noise * rng.normal(size=frames.shape) / np.sqrt(30))


def _labelled(Y: Array, labels: Array, held_out: Array) -> Task:
    return Task(Y, labels, held_out, percent_wrong, "%")


def _on_circles(bundle: Callable[[Array], Array], turns: Array) -> Task:
    return Task(bundle(turns), 2 * np.pi * turns, every_other(len(turns)), degrees_apart, "°")


def _actions() -> Task:
    """As in case study B, with every third actor held out."""
    frames, actors, actions = [], [], []
    for name, video in datasets.fetch_weizmann(aligned=True).items():
        who, what = name.split("_")
        small = zoom(video.astype(float), (1, 32 / video.shape[1], 24 / video.shape[2]), order=1)
        for frame in psc.frames.from_video(small):
            frames.append(frame)
            actors.append(who)
            actions.append(what if what.startswith("wave") else what.rstrip("12"))
    return _labelled(np.array(frames), np.array(actions), np.isin(actors, np.unique(actors)[::3]))


def _wifi(name: str, silence: float) -> Task:
    """As in case study E."""
    site = datasets.fetch_wifi(name)
    scans = np.vstack([site["train"], site["test"]]).astype(float)
    Y = psc.orthonormalize((scans - silence).clip(min=0) ** np.e)
    places = np.vstack([site["train_place"], site["test_place"]])
    return Task(Y, places, np.arange(len(Y)) >= len(site["train"]), distance, " m")


def _head_direction() -> Task:
    """As in case study C: half-second bins, of which the second half is held out."""
    recording = datasets.fetch_head_direction()
    bins = len(recording["awake"]) // 50
    rates = np.sqrt(recording["awake"][: 50 * bins].reshape(bins, 50, -1).sum(axis=1, dtype=float))
    heading = np.angle(np.exp(1j * recording["angle"][: 50 * bins]).reshape(bins, 50).sum(axis=1))
    first = rates[: bins // 2]
    Y = psc.orthonormalize((rates - first.mean(axis=0)) / first.std(axis=0))
    return Task(Y, heading, np.arange(bins) >= bins // 2, degrees_apart, "°")
