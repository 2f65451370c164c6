"""The most memory that large jobs hold."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

import psc
from benchmarks.common import available, header, row, two_videos
from psc._kernels.products import Array
from psc.course.rivals import compare
from psc.datasets import fetch_weizmann, noisy_frames


def memory() -> None:
    header("data", "size", "work", "peak allocated", "seconds")
    real = available("weizmann")
    if real:
        _measure(
            "two videos", two_videos(), "fit, certify", lambda Y: psc.PSC(20).fit(Y).certify(Y)
        )
        _measure("two videos", two_videos(), "compare", _compare)
    for m, N, k in [(200, 25_920, 4), (40_000, 100, 2)]:
        Y, _ = noisy_frames(m, N, 20, k, 0.8, random_state=0)
        _measure(f"{m:,} x {N:,} x {k}", Y, "compare", _compare)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frames.npy")
        tall, _ = noisy_frames(250_000, 200, 6, 2, 0.8, random_state=0)
        _measure("mapped file, 250,000 x 200 x 2", _mapped(path, [tall]), "fit", psc.PSC(6).fit)
        del tall
        if real:
            clips = _mapped(path, map(psc.frames.from_video, fetch_weizmann().values()))
            model = psc.PSC(20)
            _measure(f"mapped file, all {len(clips):,} Weizmann clips", clips, "fit", model.fit)
            print(f"\nWeizmann: error {model.mse_:.4f} after {model.n_iter_} steps")


def _compare(Y: Array) -> None:
    labels, cut = np.arange(len(Y)) % 2, 3 * len(Y) // 4
    compare(Y[:cut], Y[cut:], 20, labels[:cut], labels[cut:])


def _mapped(path: Path, parts: Iterable[Array]) -> Array:
    np.save(path, np.concatenate(list(parts)))
    return np.load(path, mmap_mode="r")


def _measure(name: str, Y: Array, work: str, call: Callable[[Array], object]) -> None:
    tracemalloc.start()
    began = time.perf_counter()
    call(Y)
    took, peak = time.perf_counter() - began, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    row(name, f"{Y.nbytes / 1e6:,.0f} MB", work, f"{peak / 1e6:.0f} MB", f"{took:.1f}")
