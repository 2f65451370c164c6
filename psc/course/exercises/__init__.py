"""What counts as a right answer to each exercise, and the usual wrong ones. Spoilers inside.

The check for Exercise 8.2 is in lesson_08.py, and the one for Exercise B.1 in case_b.py. Beside
them, `check` is what a learner calls, `kinds` has the kinds of exercise, `typed` reads a number or
a word, and `rounding` says how near a number must be. `asserts` explains the lessons' own checks.
"""

from importlib import import_module
from pkgutil import iter_modules

from psc.course.exercises.kinds import Exercise

EXERCISES: dict[str, Exercise] = {
    number: exercise
    for _, module, _ in iter_modules(__path__)
    if module.startswith(("lesson_", "case_"))
    for number, exercise in import_module(f"{__name__}.{module}").EXERCISES.items()
}
