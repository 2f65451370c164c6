"""Support for the notebooks: figures, widgets and exercise checks.

It is not part of the library, but students' copies of the notebooks rely on its names: keep them.
"""

try:
    from psc.course.exercises.asserts import explain_failed_asserts as _explain_failed_asserts
    from psc.course.exercises.check import check
    from psc.course.figures.draggable import draggable
    from psc.course.figures.sliders import choice, explore, slider, turntable
    from psc.course.figures.style import figure
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"psc.course needs {error.name}, which the library alone does not bring. In the course's "
        'folder, run: pip install ".[course]"',
        name=error.name,
    ) from error

__all__ = ["check", "choice", "draggable", "explore", "figure", "slider", "turntable"]

_explain_failed_asserts()
