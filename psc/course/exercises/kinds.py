"""The kinds of exercise: how each judges an answer, and says what is off."""

import sys
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

_TRIALS, _MOST_TRIALS = 10, 500
_RELATIVE, _ABSOLUTE = 1e-6, 1e-7  # two numbers this near are the same
_WORDS = "Answer with one of the words offered."


class NotAttemptedError(Exception):
    """The answer is still the placeholder."""


@dataclass(frozen=True)
class Function:
    """The answer is a function, which must agree with `reference` on random inputs.

    `mistakes` maps a piece of advice to the wrong function that calls for it. The inputs always
    include some that tell each mistake from the reference. With `elementwise`, an answer written
    for single numbers is accepted too.
    """

    inputs: Callable[[np.random.Generator], tuple[Any, ...]]
    reference: Callable[..., Any]
    mistakes: dict[str, Callable[..., Any]] = field(default_factory=dict)
    elementwise: bool = False

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        if not callable(answer):
            return "Pass the function itself, without calling it."
        trials = self._telling_inputs(rng)
        results = [(attempted(self._call(answer, inputs)), inputs) for inputs in trials]
        for got, inputs in results:
            if not _same(got, expected := self.reference(*inputs)):
                advice = next(
                    (
                        advice
                        for advice, wrong in self.mistakes.items()
                        if all(_same(result, wrong(*given)) for result, given in results)
                    ),
                    None,
                )
                shown = ", ".join(map(_describe, inputs))
                return f"{advice or _diagnose(got, expected)} (The test input: {shown}.)"
        return None

    def _telling_inputs(self, rng: np.random.Generator) -> list[tuple[Any, ...]]:
        """Random inputs, until the reference and all the mistakes differ from one another."""
        functions, trials = [self.reference, *self.mistakes.values()], []
        alike = set(combinations(range(len(functions)), 2))
        for count in range(_MOST_TRIALS):
            if count >= _TRIALS and not alike:
                break
            inputs = self.inputs(rng)
            values = [function(*inputs) for function in functions] if alike else []
            told = {(i, j) for i, j in alike if not _same(values[i], values[j])}
            if count < _TRIALS or told:
                trials.append(inputs)
            alike -= told
        return trials

    def _call(self, answer: Callable[..., Any], inputs: tuple[Any, ...]) -> Any:
        try:
            return answer(*deepcopy(inputs))
        except (TypeError, ValueError):
            if not self.elementwise:
                raise
            return np.vectorize(answer, [float])(*inputs)


@dataclass(frozen=True)
class Value:
    """The answer is a word, a whole number, or a number from a pencil, which may be rounded."""

    reference: Any
    mistakes: dict[str, Any] = field(default_factory=dict)

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        if isinstance(attempted(answer), str):
            answer = answer.strip(""" ()"'""").rstrip(".").lower()
            with suppress(ValueError):
                answer = float(answer)
        if isinstance(answer, str):
            return self.words().get(answer, self.otherwise())
        number = _numbers(answer)
        if self.words() or number is None or number.ndim:
            return _diagnose(answer, self.reference)
        if number.imag or not np.isfinite(number):
            return self.otherwise()
        return next(fault for low, high, fault in self.ranges() if low <= number.real <= high)

    # These three say all about a typed answer. The website's answer boxes are given them too.

    def words(self) -> dict[str, str | None]:
        """The fault in each word that is known, if the answer is a word."""
        if not isinstance(self.reference, str):
            return {}
        return {word: advice for advice, word in self.mistakes.items()} | {self.reference: None}

    def ranges(self) -> list[tuple[float, float, str | None]]:
        """The fault in any number: that of the first range, low to high, that holds it."""
        if self.words():
            return []
        right, wrong = self.reference, self.mistakes.items()
        near = [(*span, advice) for advice, value in wrong for span in _roundings(value)]
        unsure = "A usual mistake rounds to that too. Give another figure."
        percent = "That looks like a percentage. Give the share itself, from 0 to 1."
        return [
            (*_exactly(right), None),
            *((max(a, c), min(b, d), unsure) for a, b in _roundings(right) for c, d, _ in near),
            *((*span, None) for span in _roundings(right)),
            *((*_exactly(value), advice) for advice, value in wrong),
            *near,
            (*_exactly(-right), "The size is right and the sign is wrong."),
            *((*span, percent) for span in _roundings(100.0 * right) if 0 < right < 1),
            (-sys.float_info.max, right, "That is too small."),
            (right, sys.float_info.max, "That is too large."),
        ]

    def otherwise(self) -> str:
        return _WORDS if self.words() else "The answer should be a number, such as 12 or 0.75."


@dataclass(frozen=True)
class Challenge:
    """There are many right answers. `judge` says what is wrong with this one, if anything."""

    judge: Callable[[Any, np.random.Generator], str | None]
    mistakes: dict[str, Any]  # part of the judge's reply, and an answer that earns it

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        return self.judge(attempted(answer), rng)


Exercise = Function | Value | Challenge


def attempted(answer: Any) -> Any:
    """The answer, unless it is the placeholder."""
    if answer is ... or (isinstance(answer, tuple | list) and any(a is ... for a in answer)):
        raise NotAttemptedError
    return answer


def _numbers(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return None
    try:
        return np.asarray(value, complex if np.iscomplexobj(value) else float)
    except (TypeError, ValueError):
        return None


def _same(got: Any, expected: Any) -> bool:
    if isinstance(expected, str):
        return isinstance(got, str) and got == expected
    a, b = _numbers(got), _numbers(expected)
    return a is not None and a.shape == b.shape and np.allclose(a, b, _RELATIVE, _ABSOLUTE)


def _exactly(value: float) -> tuple[float, float]:
    slack = _ABSOLUTE + _RELATIVE * abs(value)
    return value - slack, value + slack


def _roundings(value: float) -> list[tuple[float, float]]:
    """A whole number itself; any other to one figure or more, or to within half a per cent."""
    if not isinstance(value, float):
        return [_exactly(value)]
    figures = [_exactly(float(f"{value:.{count}g}")) for count in (1, 2, 3)]
    return [*figures, (value - 0.005 * abs(value), value + 0.005 * abs(value))]


def _diagnose(got: Any, expected: Any) -> str:
    if got is None:
        return "Your answer is None. Is a `return` missing?"
    if isinstance(expected, str):
        return _WORDS
    a, b = _numbers(got), _numbers(expected)
    if a is None:
        return f"The answer should be a number or an array of numbers, not {got!r:.60}."
    if a.shape != b.shape:
        return f"Your answer is {_describe(a)}, and it should be {_kind(b)}."
    if not np.isfinite(a).all():
        return "Your answer holds NaN or inf: look for a division by zero or a negative root."
    if np.asarray(expected).dtype == bool:
        return _diagnose_verdicts(a, b)
    if _same(a.conj(), b):
        return "That is the complex conjugate of the answer."
    if _same(-a, b):
        return "The size is right and the sign is wrong."
    if a.ndim == 0:
        return f"You gave {a:.4g}, and it should be {b:.4g}."
    factor = np.vdot(a, b) / max(np.vdot(b, b), 1e-300)
    if _same(a, factor * b):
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


def _describe(value: Any) -> str:
    if isinstance(value, list):
        return f"a list of {len(value)}"
    return f"{value:.4g}" if np.ndim(value) == 0 else _kind(value)
