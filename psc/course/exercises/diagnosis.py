"""Comparing an answer with the right one, and saying what is off."""

import linecache
from traceback import walk_tb
from typing import Any, Self

import numpy as np

RELATIVE, ABSOLUTE = 1e-6, 1e-7  # two numbers this near are the same
PERCENTAGE = "That looks like a percentage. Give the share itself, from 0 to 1."
_IMPORTS = {"np": "import numpy as np", "pd": "import pandas as pd", "psc": "import psc"}


class Raised(str):
    """An error in the place of a result. Two are the same if their texts are, wherever raised."""

    line = ""  # the last of the learner's own lines on the way to the error

    @classmethod
    def of(cls, error: Exception) -> Self:
        text = f"Trying your answer raised {type(error).__name__}: {error}"
        if isinstance(error, NameError) and error.name in _IMPORTS:
            text += f". Put `{_IMPORTS[error.name]}` above your answer, and run its cell again."
        elif isinstance(error, NameError):
            text += ". Check its spelling and capitals, or run the cell that defines it."
        raised = cls(text)
        for frame, number in walk_tb(error.__traceback__):
            if frame.f_globals.get("__name__") == "__main__":
                raised.line = linecache.getline(frame.f_code.co_filename, number).strip()
        return raised

    def told(self) -> str:
        error = self.rstrip(". \n")
        if self.line:
            return f"{error}. It came from this line: `{self.line}`."
        return f"{error}. Is your answer in just the form that the exercise asks for?"


def as_numbers(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return None
    try:
        return np.asarray(value, complex if np.iscomplexobj(value) else float)
    except (TypeError, ValueError):
        return None


def same(got: Any, expected: Any) -> bool:
    if isinstance(expected, str):
        return isinstance(got, str) and got == expected
    a, b = as_numbers(got), as_numbers(expected)
    return a is not None and a.shape == b.shape and np.allclose(a, b, RELATIVE, ABSOLUTE)


def diagnose(got: Any, expected: Any) -> str:
    if got is None:
        return "Your answer is None. Is a `return` missing?"
    if isinstance(got, Raised):
        return got.told()
    a, b = as_numbers(got), as_numbers(expected)
    if a is None:
        return f"The answer should be a number or an array of numbers, not {got!r:.60}."
    if a.shape != b.shape:
        return f"Your answer is {describe(a)}, and it should be {_kind(b)}."
    if not np.isfinite(a).all():
        return "Your answer holds NaN or inf: look for a division by zero or a negative root."
    if np.asarray(expected).dtype == bool:
        return _diagnose_verdicts(a, b)
    if same(a.conj(), b):
        return "That is the complex conjugate of the answer."
    if same(-a, b):
        return "The size is right and the sign is wrong."
    if a.ndim == 0:
        return f"You gave {a:.4g}, and it should be {b:.4g}."
    if same(a, np.zeros(a.shape)):
        return "Every entry of your answer is zero, up to rounding."
    factor = np.vdot(a, b) / max(np.vdot(b, b), 1e-300)
    if same(a, factor * b):
        return f"Every entry is {factor:.4g} times what it should be."
    return f"The shape is right, but entries are off by up to {np.abs(a - b).max():.3g}."


def _diagnose_verdicts(got: Any, expected: Any) -> str:
    if not np.isin(got, (0, 1)).all():
        return "The answer should be True or False, and yours holds other numbers."
    if got.ndim == 0:
        return f"You said {bool(got)}, and it should be {bool(expected)}."
    too_many, too_few = int(np.sum(got > expected)), int(np.sum(got < expected))
    return (
        f"Of {got.size} entries, {too_many} are True that should be False, and {too_few} are "
        "False that should be True."
    )


def _kind(array: Any) -> str:
    return "a single number" if np.ndim(array) == 0 else f"an array of shape {np.shape(array)}"


def describe(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)}"
    return f"{value:.4g}" if np.ndim(value) == 0 else _kind(value)
