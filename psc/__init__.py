"""Principal Stiefel Coordinates: O(k)-equivariant reduction of frames and subspaces.

A data set is an array ``(m, N, k)`` of m frames, each an N x k matrix with orthonormal
columns, real or complex. The method is that of Lee, Lee, Perea, Schonsheck and Weinstein,
arXiv:2309.10775.

>>> import psc
>>> Y, _ = psc.datasets.noisy_frames(200, N=30, n=4, k=2, noise=0.1, random_state=0)
>>> model = psc.PSC(4).fit(Y)
>>> model.transform(Y).shape
(200, 4, 2)
>>> model.certify(Y).is_optimal
True
"""

from psc import datasets, frames
from psc._certificate import Certificate
from psc._estimators import PSC, GrassmannPSC, error_curve, load
from psc._geometry import (
    frame_distance,
    frechet_mean,
    frechet_variance,
    grassmann_distance,
    grassmann_mean,
    orthonormalize,
    pairwise_distances,
    principal_angles,
)
from psc._plot import plot_fit
from psc._projection import OutsideDomainWarning, project, projection_error
from psc._version import __version__ as __version__
from psc._weights import balanced_weights

__all__ = [
    "PSC",
    "Certificate",
    "GrassmannPSC",
    "OutsideDomainWarning",
    "balanced_weights",
    "datasets",
    "error_curve",
    "frame_distance",
    "frames",
    "frechet_mean",
    "frechet_variance",
    "grassmann_distance",
    "grassmann_mean",
    "load",
    "orthonormalize",
    "pairwise_distances",
    "plot_fit",
    "principal_angles",
    "project",
    "projection_error",
]
