"""What ten times the samples, or ten times the dimensions, costs in time and in memory."""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dask.array
import numpy as np

import psc
from benchmarks.common import header, row, seconds
from psc._kernels.products import Array
from psc.course import rivals

Call = Callable[[], object]


def dense(m: int, N: int) -> Array:
    return psc.datasets.noisy_frames(m, N, 5, 1, 0.8, random_state=0)[0]


def planes(m: int, N: int) -> Array:
    return psc.datasets.noisy_frames(m, N, 5, 2, 0.8, random_state=0)[0]


def mostly_zero(m: int, N: int) -> Array:
    filled = np.random.default_rng(0).random((m, N)) < 0.2
    return psc.orthonormalize(filled & (np.arange(N) < N // 20))


def heavy_tails(m: int, N: int) -> Array:
    rng = np.random.default_rng(0)
    signal = psc.datasets.noisy_frames(m, N, 3, 1, random_state=rng)[0][:, :, 0]
    noise = rng.standard_cauchy((m, 1)) * rng.normal(size=(m, N)) / np.sqrt(N)
    return psc.orthonormalize(signal + 0.01 * noise)


def mapped(m: int, N: int) -> Array:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        np.save(path := Path(folder, "frames.npy"), dense(m, N))
        return np.load(path, mmap_mode="r")


def in_dask(m: int, N: int) -> Any:
    return dask.array.from_array(dense(m, N), (m // 4, -1, -1))


def fit(Y: Any, **options: Any) -> Call:
    return partial(psc.PSC(3, random_state=0, **options).fit, Y)


def certify(Y: Any) -> Call:
    return partial(psc.PSC(3).fit(Y).certify, Y)


WORK: dict[str, Callable[[Any], Call]] = {
    "fit": fit,
    "certify": certify,
    "global search": partial(fit, search="global"),
    "RANSAC": partial(fit, init="ransac"),
    "trimming": partial(fit, trim=0.2),
    "`grassmann_mean`": lambda Y: partial(psc.grassmann_mean, Y),
    "`balanced_weights`": lambda Y: partial(psc.balanced_weights, Y),
    "`ProjectorPCA`": lambda Y: partial(rivals.ProjectorPCA(6).fit_transform, Y),
    "`AlignedPCA`": lambda Y: partial(rivals.AlignedPCA(6).fit_transform, Y),
}
SHAPES = [  # the work, the data, the smaller m and N, and which of them grows
    ("fit", planes, 20_000, 100, "m"),
    ("fit", planes, 2000, 100, "N"),
    ("fit", planes, 2000, 1000, "N"),
    ("fit", planes, 100, 3000, "m"),
    ("fit", planes, 2000, 3000, "m"),
    ("fit", mostly_zero, 20, 100_000, "N"),
    ("fit", mapped, 20, 100_000, "N"),
    ("fit", in_dask, 20, 100_000, "N"),
    ("certify", mostly_zero, 20, 3000, "N"),
    ("certify", mostly_zero, 20, 100_000, "N"),
    ("certify", mapped, 20, 100_000, "N"),
    ("certify", in_dask, 20, 100_000, "N"),
    ("certify", dense, 2001, 3000, "N"),
    ("certify", dense, 2001, 3000, "m"),
    ("certify", dense, 200, 3000, "m"),
    ("certify", dense, 3000, 200, "N"),
    ("global search", mostly_zero, 20, 3000, "N"),
    ("RANSAC", heavy_tails, 2000, 100, "N"),
    ("RANSAC", heavy_tails, 200, 3000, "m"),
    ("trimming", dense, 2000, 100, "N"),
    ("`grassmann_mean`", dense, 2000, 200, "N"),
    ("`balanced_weights`", dense, 2000, 200, "N"),
    ("`ProjectorPCA`", planes, 500, 30, "m"),
    ("`ProjectorPCA`", planes, 500, 100, "m"),
    ("`AlignedPCA`", planes, 2000, 100, "N"),
]


def growth() -> None:
    header("work", "data", "m, N", "tenfold", "seconds", "time", "memory")
    for work, make, m, N, grown in SHAPES:
        larger = (10 * m, N) if grown == "m" else (m, 10 * N)
        (time, peak), (more_time, more_peak) = (
            _cost(WORK[work](make(*shape))) for shape in [(m, N), larger]
        )
        row(
            work,
            make.__name__.replace("_", " ").replace("dask", "Dask"),
            f"{m}, {N}",
            grown,
            f"{time:.3f} to {more_time:.2f}",
            f"{more_time / time:.0f}x",
            f"{more_peak / peak:.0f}x",
        )


def _cost(call: Call) -> tuple[float, int]:
    """The seconds that a call takes, and the most bytes that it holds."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds(call, repeats=3), peak
