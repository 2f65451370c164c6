"""The methods that PSC is compared with. They need nothing but the library.

`contest` has `compare`, which runs PSC beside its two strongest simple rivals: PCA of the
`projectors`, and `aligned` PCA, which share a `base`. `subsets` bounds its work, `tasks` scores a
reduction against labels, and `table` shows the result. `clouds` has the paper's rivals.
"""

from psc.course.rivals.aligned import AlignedPCA
from psc.course.rivals.clouds import circular_coordinates, isomap, landmarks, mds
from psc.course.rivals.contest import compare
from psc.course.rivals.projectors import ProjectorPCA

__all__ = [
    "AlignedPCA",
    "ProjectorPCA",
    "circular_coordinates",
    "compare",
    "isomap",
    "landmarks",
    "mds",
]
