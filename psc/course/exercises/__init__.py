"""What counts as a right answer to each exercise, and the usual wrong ones. Spoilers inside."""

from psc.course.checking import Exercise
from psc.course.exercises import applications, bundles, fitting, geometry

EXERCISES: dict[str, Exercise] = (
    geometry.EXERCISES | fitting.EXERCISES | applications.EXERCISES | bundles.EXERCISES
)
