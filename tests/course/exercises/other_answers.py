"""For each exercise, right answers as a learner might write them, unlike the worked solution."""

import cmath
import math
from collections import Counter

import numpy as np
from scipy import linalg, stats

import psc


def my_psc(Y, n):
    """Gradient ascent with a fixed step, and QR to return to the frames."""
    alpha = linalg.eigh(sum(y @ y.T for y in Y))[1][:, -n:]
    for _ in range(120):
        P, _, Qt = np.linalg.svd(alpha.T @ Y, full_matrices=False)
        G = np.mean(Y @ (P @ Qt).mT, axis=0)
        alpha = np.linalg.qr(alpha + 2 * (G - alpha @ alpha.T @ G))[0]
    return alpha


def lazy_floor(Y, n):
    m, _, k = Y.shape
    return 2 * k - 2 * math.sqrt(k / m) * np.linalg.norm(linalg.svdvals(np.hstack(Y))[:n])


def logarithm(base, y):
    from geomstats.geometry.hypersphere import Hypersphere

    return Hypersphere(len(base) - 1).metric.log(y, base)


def crossed(alpha, Y):
    residual = np.linalg.norm(Y - alpha @ alpha.T @ Y, axis=(0, 2))
    return set(np.argsort(residual)[-2:].tolist())


def fisher_cost(alpha, Y, labels):
    spans = [linalg.orth(alpha.T @ y) for y in Y]
    pairs = {True: [], False: []}
    for i, a in enumerate(spans):
        for j, b in enumerate(spans[:i]):
            pairs[labels[i] == labels[j]].append(np.sum((a @ a.T - b @ b.T) ** 2))
    return np.mean(pairs[True]) / np.mean(pairs[False])


def video_accuracy(predicted, true, video):
    truths = dict(zip(video, true, strict=True))
    votes = {v: Counter(predicted[video == v]).most_common(1)[0][0] for v in truths}
    return sum(votes[v] == truths[v] for v in truths) / len(truths)


def unpinned_error(path, truth):
    scaled = np.interp(path, (path.min(), path.max()), (truth.min(), truth.max()))
    return np.mean((scaled - scaled.mean() + truth.mean() - truth) ** 2)


def nearest_other(distances, labels):
    nearest = (distances + np.diag([np.inf] * len(labels))).argmin(axis=0)
    return (labels[nearest] == labels).sum() / len(labels)


OTHER_ANSWERS = {
    "0.1": [lambda A: np.einsum("mij,mik->mjk", A, A), lambda A: [a.T @ a for a in A]],
    "1.1": [lambda m, N, n, k: n * (N + m * k)],
    "1.2": [lambda Y, R: max(range(len(Y)), key=lambda i: np.linalg.norm(Y[i] - R[i]))],
    "1.3": [lambda old, new, n: psc.projection_error(psc.PSC(n).fit(old).alpha_, new).mean()],
    "1.4": [lambda alpha: linalg.null_space(alpha.T)[:, 0].tolist()],
    "2.1": [lambda N, k: N * k - k * (k + 1) / 2 - k * (k - 1) / 2],
    "2.2": [lambda a: linalg.sqrtm(a.T @ a), lambda a: linalg.polar(a)[1]],
    "2.3": [lambda a, b: 2**0.5 * np.linalg.norm(np.sin(linalg.subspace_angles(a, b)))],
    "2.4": [([[1, 1], [0, 0]], [[0.707, 0.707], [-0.707, 0.707]], [[0.707] * 2, [0.707, -0.707]])],
    "3.1": [
        lambda alpha, Y: [np.allclose(b.T @ b, np.eye(b.shape[1])) for b in alpha.T @ Y],
        lambda alpha, Y: np.linalg.svdvals(alpha.T @ Y).min(axis=1) > 0.99,
    ],
    "3.2": [lambda alpha, beta, x: np.linalg.lstsq(beta, alpha @ x)[0]],
    "3.3": [lambda t: (1 - math.cos(t)) ** 2 + math.sin(t) ** 2],
    "4.1": [0.8, 0.24**2 + 0.32**2 + 0.8**2, "0.8"],
    "4.2": [lambda alpha, Y: [np.linalg.norm(alpha.T @ y, -2) for y in Y]],
    "4.3": [[[0.05, 0], [0, 0.05], [0, 0.999], [0.999, 0]]],
    "4.4": [8.0, np.int64(8)],
    "5.1": [lambda Y: np.hstack(Y) @ np.hstack(Y).T / len(Y)],
    "5.2": ["Neither."],
    "5.3": [lambda a, b: linalg.orthogonal_procrustes(a, b)[0]],
    "5.4": [([[2, 0], [0, 1]], [[0.866, -0.5], [0.5, 0.866]])],
    "6.1": [lambda alpha, G: (rest := linalg.null_space(alpha.T)) @ rest.T @ G],
    "6.2": [lambda a, Y: linalg.polar(sum(y @ linalg.polar(a.T @ y)[0].T for y in Y))[0]],
    "6.3": [my_psc],
    "6.4": [(10, 10, 10, 99, 99), np.array([5, 5, 95])],
    "7.1": [lazy_floor],
    "7.2": [" Unknown"],
    "7.3": [0.081, math.sqrt(2) - 4 / 3],
    "8.1": [lambda values: 1 + np.diff(np.log(values)).argmin()],
    "8.2": [lambda d, tau: stats.zscore(d) > tau, lambda d, tau: stats.zscore(d, ddof=1) >= tau],
    "8.3": [lambda tau: math.cos(math.atan(tau)) ** 2],
    "8.4": [[[0, 0.1, -0.995]] * 10],
    "8.5": [1 - 0.45 - 0.3],
    "9.1": [logarithm],
    "9.2": [6.0 + 1],
    "9.3": [[[0, 0.1, 0.995], [0, -0.1, 0.995], [0.1, 0, 0.995]]],
    "10.1": [lambda R: [np.average(np.linspace(0, np.pi, len(r)), weights=r) for r in R]],
    "10.2": [lambda angle, cut: angle - cut if angle >= cut else angle - cut + math.tau],
    "10.3": [0.825, 0.82, 0.8225],
    "10.4": [1.7, 1.717],
    "10.5": [0.1 * 10 / (0.1 * 10 + 0.9 / 0.9)],
    "11.1": [lambda M, k: (y := psc.frames.from_symmetric([M], k)[0]) @ y.T],
    "11.2": [lambda alpha: np.diag(alpha @ alpha.T)],
    "11.3": [([[1, 0.005], [0.005, 1]], [[1, -0.005], [-0.005, 1]])],
    "12.1": [lambda images, window, step: len(range(0, images - window + 1, step))],
    "12.2": [lambda clip, library: np.sum((clip.T @ library) ** 2, axis=(1, 2)).argmax()],
    "12.3": [lambda clip: np.roll(clip, 3, axis=0), lambda clip: [*clip[1:], clip[0]]],
    "13.1": [lambda signs: list(signs).count(-1) % 2],
    "13.2": [lambda X: np.angle((X @ [1, 1j]) ** 2) / (2 * np.pi) % 1],
    "13.3": [0.0, "0"],
    "14.1": [lambda dimension: next(n for n in range(2, 99) if 2 * n - 3 >= dimension)],
    "14.2": [lambda p, q: (-1) ** p * (-1) ** q < 0],
    "14.3": [lambda a, b: stats.ttest_rel(a, b).statistic],
    "14.4": [1.0],
    "15.1": [lambda array: np.moveaxis(array, 0, -1)],
    "15.2": [lambda a, Y, limit: np.sum((Y - psc.project(a, Y)) ** 2, axis=(1, 2)) >= limit],
    "15.3": ["WRONG"],
    "15.4": [crossed],
    "16.1": [lambda a, y: np.linalg.norm(y - a @ linalg.polar(a.conj().T @ y)[0]) ** 2],
    "16.2": [lambda a, b: cmath.phase(sum(a.conj() * b))],
    "16.3": [90.0, math.degrees(math.acos(0))],
    "16.4": [[[0, 0], [1, 0], [0, 1], [20, 20]]],
    "17.1": [lambda b: linalg.orth(b) @ linalg.orth(b).T],
    "17.2": ["C", "(c)"],
    "17.3": [fisher_cost],
    "17.4": [2.5, -math.log(4 / 49)],
    "18.1": [lambda Y, X: np.tensordot(Y, X, axes=([0, 2], [0, 2])) / len(Y)],
    "18.2": [
        lambda alpha, blocks: np.average(
            [psc.projection_error(alpha, b).mean() for b in blocks], weights=[*map(len, blocks)]
        )
    ],
    "18.3": [125_000 * 5000 * 2 * 8 / 2e9 * 50],
    "18.4": [lambda P: np.sqrt(linalg.svdvals(P)[:3, None]) * linalg.svd(P)[2][:3]],
    "A.1": [nearest_other],
    "A.2": [0.0869, 0.087],
    "A.3": [lambda a, b: sum((a + b) ** 2) - sum((a - b) ** 2)],
    "B.1": [lambda predicted, true: sum((predicted == 1) & (true == 1)) / sum(true == 1)],
    "B.2": [(8 - 4) / 8],
    "B.3": [lambda n, k: n * k - k**2],
    "B.4": [video_accuracy],
    "C.1": [
        lambda a, b: min(abs(a - b), math.tau - abs(a - b)),
        lambda a, b: np.acos(np.cos(a - b)),
    ],
    "C.2": [180 / 2],
    "C.3": [lambda angles, rates: math.atan2(rates @ np.sin(angles), rates @ np.cos(angles))],
    "D.1": [unpinned_error],
    "D.2": [0.09],
    "D.3": [13, 13.2],
    "E.1": [lambda alpha, Y, limit: sum(math.hypot(*alpha.T @ y) < limit for y in Y) / len(Y)],
    "E.2": [0.32, 0.324, 2 / math.hypot(5, 3, 2)],
    "E.3": ["Same."],
    "E.4": [1.0, "1"],
    "F.1": [lambda alpha, y: linalg.polar(y @ y.conj().T @ alpha)[0]],
    "F.2": [3.0, "3"],
    "F.3": ["Curves"],
    "F.4": [1.56, 1.6, 0.6 * 3 * math.sin(math.pi / 3)],
}
