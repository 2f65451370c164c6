"""Support for the notebooks: figures, widgets and exercise checks.

It is not part of the library, but students' copies of the notebooks rely on its names: keep them.
"""

from psc.course.exercises.check import check
from psc.course.figures.draggable import draggable
from psc.course.figures.sliders import choice, explore, slider, turntable
from psc.course.figures.style import figure

__all__ = ["check", "choice", "draggable", "explore", "figure", "slider", "turntable"]
