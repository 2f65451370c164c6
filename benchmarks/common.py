"""The workloads, a stopwatch and a table printer."""

import statistics
import timeit
from collections.abc import Callable, Iterator

import numpy as np

import psc
from psc import datasets
from psc._kernels.products import Array
from psc.datasets._cache import missing


def workloads() -> Iterator[tuple[str, Array, int]]:
    """Name, frames and n. The two real data sets are used if they are in the cache."""
    responses, _ = datasets.stimulus_walk(random_state=1)
    yield "stimulus", psc.orthonormalize(responses - responses.mean(axis=0))[:, :, None], 2
    yield "Möbius", datasets.mobius_bundle(np.random.default_rng(0).random(1000)), 2
    yield "torus", datasets.torus_bundle(np.random.default_rng(0).random((1000, 2))), 3
    if available("connectomes"):
        yield "brain", psc.frames.from_symmetric(datasets.fetch_connectomes()[0], 1), 3
    if available("weizmann"):
        yield "video", two_videos(), 20
    yield "wide", datasets.noisy_frames(100, 500, 100, 50, 0.5, random_state=0)[0], 100
    yield "noisy", datasets.noisy_frames(2000, 60, 6, 3, 0.8, random_state=0)[0], 6


def two_videos() -> Array:
    videos = datasets.fetch_weizmann()
    return np.concatenate([psc.frames.from_video(videos[v]) for v in ("shahar_run", "lyova_wave2")])


def available(dataset: str) -> bool:
    if absent := missing(dataset):
        print(f"(skipping {dataset}: `python -m psc.course data` fetches it)")
    return not absent


def seconds(call: Callable[..., object], *args: object, repeats: int = 7) -> float:
    return statistics.median(timeit.repeat(lambda: call(*args), number=1, repeat=repeats))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))
