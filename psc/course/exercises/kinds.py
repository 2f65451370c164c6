"""The kinds of exercise: a function, a value and a challenge, and how each judges an answer."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from psc.course.exercises import rounding
from psc.course.exercises.diagnosis import WORDS, as_numbers, describe, diagnose, same

_TRIALS, _MOST_TRIALS = 10, 500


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
            if not same(got, expected := self.reference(*inputs)):
                advice = next(
                    (
                        advice
                        for advice, wrong in self.mistakes.items()
                        if all(same(result, wrong(*given)) for result, given in results)
                    ),
                    None,
                )
                shown = ", ".join(map(describe, inputs))
                return f"{advice or diagnose(got, expected)} (The test input: {shown}.)"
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
            told = {(i, j) for i, j in alike if not same(values[i], values[j])}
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
    """The answer is a word, a count (an `int`), or a `float`, which may be rounded."""

    reference: Any
    mistakes: dict[str, Any] = field(default_factory=dict)

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        if isinstance(attempted(answer), str):
            answer = answer.strip(""" ()"'""").rstrip(".").lower()
            with suppress(ValueError):
                answer = float(answer)
        if isinstance(answer, str):
            return self.words().get(answer, self.otherwise())
        number = as_numbers(answer)
        if self.words() or number is None or number.ndim:
            return diagnose(answer, self.reference)
        if number.imag or not np.isfinite(number):
            return self.otherwise()
        return next(fault for low, high, fault in self.ranges() if low <= number.real <= high)

    # These three say all about a typed answer. The website's answer boxes are given them too.

    def words(self) -> dict[str, str | None]:
        """The fault in each word that is known, if the answer is a word."""
        if not isinstance(self.reference, str):
            return {}
        return {word: advice for advice, word in self.mistakes.items()} | {self.reference: None}

    def ranges(self) -> list[rounding.Range]:
        """The fault in any number, if the answer is a number."""
        return [] if self.words() else rounding.ranges(self.reference, self.mistakes)

    def otherwise(self) -> str:
        return WORDS if self.words() else "The answer should be a number, such as 12 or 0.75."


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
