"""Data to practise on: seeded simulations, handwritten digits, and downloads for case studies."""

from psc.datasets._bundles import (
    classifying_map,
    mobius_bundle,
    sphere_bundle,
    sphere_points,
    torus_bundle,
)
from psc.datasets._digits import digit_sets
from psc.datasets._figures import stick_figure_video
from psc.datasets._neurons import stimulus_walk
from psc.datasets._random import noisy_frames, uniform_frames
from psc.datasets._real import (
    fetch_connectomes,
    fetch_head_direction,
    fetch_papers_walk,
    fetch_silicon,
    fetch_weizmann,
    fetch_wifi,
)

__all__ = [
    "classifying_map",
    "digit_sets",
    "fetch_connectomes",
    "fetch_head_direction",
    "fetch_papers_walk",
    "fetch_silicon",
    "fetch_weizmann",
    "fetch_wifi",
    "mobius_bundle",
    "noisy_frames",
    "sphere_bundle",
    "sphere_points",
    "stick_figure_video",
    "stimulus_walk",
    "torus_bundle",
    "uniform_frames",
]
