"""Support for the notebooks: figures, widgets and exercise checks.

This package changes with the lessons, and is no part of the library's stable interface.
"""

from psc.course.checking import check
from psc.course.style import figure
from psc.course.widgets import choice, explore, slider

__all__ = ["check", "choice", "explore", "figure", "slider"]
