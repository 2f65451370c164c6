"""The drawing that would clutter a lesson. The mathematics stays in the notebooks."""

from psc.course.plots.bundles import (
    bands,
    combed_sphere,
    one_triangle,
    recovered_angles,
    torus_curve,
    walk_on_the_band,
)
from psc.course.plots.campus import miss_map, shadow_map
from psc.course.plots.common import bars, distance_tables, image_rows, scatter_labels, violins
from psc.course.plots.crystal import orbital_cloud, orbitals_among_atoms
from psc.course.plots.geometry import (
    circles_of_arrows,
    circles_on_globes,
    column_arrows,
    column_steps,
    distortion,
    rotating_basis,
    straight_ahead,
    towards_the_equator,
)
from psc.course.plots.globe import Globe
from psc.course.plots.landscapes import (
    arc_fits,
    blurred_landscape,
    great_circle_landscape,
    line_landscape,
)
from psc.course.plots.neurons import decoded_paths, raster, rings
from psc.course.plots.quotients import commuting_square
from psc.course.plots.shapes import outline, outline_rows, shape_sphere, triangle_on_globe
from psc.course.plots.tubes import fibres, tube

__all__ = [
    "Globe",
    "arc_fits",
    "bands",
    "bars",
    "blurred_landscape",
    "circles_of_arrows",
    "circles_on_globes",
    "column_arrows",
    "column_steps",
    "combed_sphere",
    "commuting_square",
    "decoded_paths",
    "distance_tables",
    "distortion",
    "fibres",
    "great_circle_landscape",
    "image_rows",
    "line_landscape",
    "miss_map",
    "one_triangle",
    "orbital_cloud",
    "orbitals_among_atoms",
    "outline",
    "outline_rows",
    "raster",
    "recovered_angles",
    "rings",
    "rotating_basis",
    "scatter_labels",
    "shadow_map",
    "shape_sphere",
    "straight_ahead",
    "torus_curve",
    "towards_the_equator",
    "triangle_on_globe",
    "tube",
    "violins",
    "walk_on_the_band",
]
