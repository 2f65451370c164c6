"""The waits that a user meets beyond one small fit, each beside the plain way of doing the same."""

from functools import partial

import numpy as np

import psc
from benchmarks.common import header, row, seconds
from psc._data.reading import read
from psc._kernels.products import Array
from psc._method.objective import evaluate
from psc.datasets import noisy_frames, uniform_frames


def _compare(what: str, ours: float, other: str, theirs: float) -> None:
    row(what, f"{ours:.2f}", other, f"{theirs:.2f}", f"{ours / theirs:.2f}")


def _separate_fits(Y: Array, sizes: range) -> list[float]:
    return [psc.PSC(n).fit(Y).mse_ for n in sizes]


def waits() -> None:
    header("work", "seconds", "compared with", "seconds", "ratio")
    sizes = range(2, 31)
    for planted in (10, 30):
        Y, _ = noisy_frames(1000, 1500, planted, 2, 0.8, random_state=0)
        shared = seconds(psc.error_curve, Y, sizes, repeats=1)
        apart = seconds(_separate_fits, Y, sizes, repeats=1)
        what = f"`error_curve`, 29 values of n, N = 1,500, true n = {planted}"
        _compare(what, shared, "29 separate fits", apart)

    def fit(m: int, N: int) -> float:
        return seconds(
            psc.PSC(10).fit, noisy_frames(m, N, 10, 2, 0.8, random_state=0)[0], repeats=5
        )

    _compare("fit at N = 2,000 (m k = 4,000)", fit(2000, 2000), "fit at N = 2,001", fit(2000, 2001))
    _compare(
        "fit at m k = 2,000 (N = 3,000)", fit(1000, 3000), "fit at m k = 2,002", fit(1001, 3000)
    )

    Y = uniform_frames(2000, 50, 4, random_state=0)
    geodesic, projector = (
        seconds(partial(psc.pairwise_distances, metric=metric), Y, repeats=3)
        for metric in ("geodesic", "projector")
    )
    what = "pairwise geodesic distances, 2,000 frames, k = 4"
    _compare(what, geodesic, "projector distances", projector)

    noise = np.random.default_rng(0).normal(size=(50, 400, 400))
    matrices = noise + noise.mT
    few = seconds(psc.frames.from_symmetric, matrices, 5, repeats=3)
    every = seconds(np.linalg.eigh, matrices, repeats=3)
    what = "`from_symmetric`, 50 matrices of 400 x 400, k = 5"
    _compare(what, few, "computing all eigenvectors", every)


def extensions() -> None:
    """What weights and complex numbers cost for each step of a descent, and trimming in all."""
    header("m, N, k, n", "plain step (ms)", "weighted / plain", "complex / plain")
    for m, N, k, n in [(13000, 100, 1, 2), (2000, 200, 2, 6), (2000, 60, 3, 6), (500, 300, 8, 20)]:
        steps = []
        for dtype, weights in [(float, None), (float, 1 + np.arange(m) % 3), (complex, None)]:
            Y, alpha = noisy_frames(m, N, n, k, 0.8, dtype=dtype, random_state=0)
            steps.append(partial(evaluate, alpha, read(Y).weighted(weights)))
        rounds = [[seconds(step, repeats=9) for step in steps] for _ in range(15)]
        plain, *others = np.median(rounds, axis=0)
        row(f"{m}, {N}, {k}, {n}", f"{1e3 * plain:.1f}", *(f"{t / plain:.2f}" for t in others))
    good, bad = (noisy_frames(m, 40, 5, 2, 0.1, random_state=m)[0] for m in (180, 120))
    took = seconds(psc.PSC(5, trim=0.45, random_state=0).fit, np.concatenate([good, bad]))
    print(f"\nTrimming 300 frames with N = 40, k = 2 and n = 5: {took:.2f} s")
