"""The paper's rivals, which take any cloud of points: MDS, Isomap and persistent cohomology."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import Isomap, smacof
from sklearn.metrics import pairwise_distances_argmin

from psc._data.arrays import as_finite_real
from psc._kernels.products import Array

_PRIME = 47


def landmarks(points: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """A random subset of the points, and the index of each point's nearest member of it."""
    chosen = points[rng.choice(len(points), count, replace=False)]
    return chosen, pairwise_distances_argmin(points, chosen)


def mds(points: Array) -> Array:
    """Metric multidimensional scaling into the plane, started from the classical solution."""
    points = as_finite_real(points, "points")
    centred = points - points.mean(axis=0)
    start = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    return smacof(squareform(pdist(points)), init=start, n_init=1, max_iter=150, eps=1e-6)[0]


def isomap(points: Array, neighbors: int = 12) -> Array:
    """One coordinate, from distances measured along the graph of nearest neighbors."""
    model = Isomap(n_neighbors=neighbors, n_components=1, eigen_solver="dense")
    return model.fit_transform(as_finite_real(points, "points"))[:, 0]


def circular_coordinates(points: Array) -> Array:
    """An angle for each point, from the longest-lived loop.

    This is the method of de Silva, Morozov and Vejdemo-Johansson (2011): take the loop's cocycle
    from persistent cohomology, lift it to the integers, and smooth it by least squares.
    """
    try:
        from ripser import ripser
    except ImportError as error:
        raise ImportError(
            "Persistent cohomology needs ripser: pip install ripser. On Windows for ARM, the "
            "course is installed without it, since it has a wheel only for x64 Python."
        ) from error
    points = as_finite_real(points, "points")
    found = ripser(squareform(pdist(points)), distance_matrix=True, coeff=_PRIME, do_cocycles=True)
    bars = found["dgms"][1]
    if len(bars) == 0:
        raise ValueError("Persistent cohomology found no loop in these points.")
    longest = np.argmax(bars[:, 1] - bars[:, 0])
    head, tail, value = found["cocycles"][1][longest].T
    cocycle = np.zeros((len(points), len(points)))
    cocycle[tail, head] = (value + _PRIME // 2) % _PRIME - _PRIME // 2
    cocycle -= cocycle.T
    tail, head = np.nonzero(np.triu(found["dperm2all"] <= bars[longest].mean(), 1))
    edge = np.tile(np.arange(len(tail)), 2)
    signs = np.repeat([-1.0, 1.0], len(tail))
    delta = csr_array((signs, (edge, np.concatenate([tail, head]))), (len(tail), len(points)))
    turns = lsqr(delta, cocycle[tail, head], atol=1e-12, btol=1e-12)[0]
    return 2 * np.pi * (turns % 1)
