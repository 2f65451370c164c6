"""The names that a lesson imports. Loading them also has IPython explain a failed `assert`."""

try:
    from psc.course.exercises.asserts import explain_failed_asserts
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

explain_failed_asserts()
