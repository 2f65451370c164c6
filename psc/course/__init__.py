"""Support for the notebooks: figures, widgets and exercise checks.

It is not part of the library, but students' copies of the notebooks rely on its names: keep them.
"""

from psc.course.checking import check
from psc.course.dragging import draggable
from psc.course.style import figure
from psc.course.widgets import choice, explore, slider, turntable

__all__ = ["check", "choice", "draggable", "explore", "figure", "slider", "turntable"]
