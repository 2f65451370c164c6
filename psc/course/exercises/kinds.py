"""The kinds of exercise: a function, a value and a challenge, and how each judges an answer."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from psc.course.exercises import rounding, typed
from psc.course.exercises.diagnosis import Raised, as_numbers, describe, diagnose, same

_TRIALS, _MOST_TRIALS = 10, 500


class NotAttemptedError(Exception):
    """The answer is still the placeholder."""


@dataclass(frozen=True)
class Function:
    """The answer is a function, which must agree with `reference` on random inputs.

    `mistakes` maps a piece of advice to the wrong function that calls for it, which may be one that
    raises an error. The inputs always include some that tell each mistake from the reference. With
    `elementwise`, an answer written for single numbers is accepted too.
    """

    inputs: Callable[[np.random.Generator], tuple[Any, ...]]
    reference: Callable[..., Any]
    mistakes: dict[str, Callable[..., Any]] = field(default_factory=dict)
    elementwise: bool = False

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        if not callable(answer):
            return (
                "Pass the function itself, without calling it. If you have given its name to "
                "something else, run the cell with its `def` again."
            )
        trials = self._telling_inputs(rng)
        call = partial(self._call, answer)
        results = [(attempted(_outcome(call, inputs)), inputs) for inputs in trials]
        for got, inputs in results:
            if not same(got, expected := self.reference(*inputs)):
                advice = next(
                    (
                        advice
                        for advice, wrong in self.mistakes.items()
                        if all(same(result, _outcome(wrong, given)) for result, given in results)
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
            values = [_outcome(function, inputs) for function in functions] if alike else []
            told = {(i, j) for i, j in alike if not same(values[i], values[j])}
            if count < _TRIALS or told:
                trials.append(inputs)
            alike -= told
        return trials

    def _call(self, answer: Callable[..., Any], *inputs: Any) -> Any:
        try:
            return answer(*deepcopy(inputs))
        except (TypeError, ValueError):
            if not self.elementwise:
                raise
            return np.vectorize(answer, [float])(*inputs)


def _outcome(function: Callable[..., Any], inputs: tuple[Any, ...]) -> Any:
    """What a function returns, or else what it raises."""
    try:
        return function(*inputs)
    except Exception as error:
        return Raised.of(error)


@dataclass(frozen=True)
class Value:
    """The answer is a word, a count (an `int`), or a `float`, which may be rounded."""

    reference: Any
    mistakes: dict[str, Any] = field(default_factory=dict)

    def fault(self, answer: Any, rng: np.random.Generator) -> str | None:
        attempted(answer)
        if words := self.words():
            if not isinstance(answer, str) or typed.tidy(answer) not in words:
                raise typed.UnreadError(typed.NO_WORD)
            return words[typed.tidy(answer)]
        if isinstance(answer, tuple) and [type(part) for part in answer] == [int, int]:
            raise typed.UnreadError(typed.PAIR)  # answer = 0,8
        number = as_numbers(typed.read_number(answer) if isinstance(answer, str) else answer)
        if number is None or number.ndim:
            raise typed.UnreadError(diagnose(answer, self.reference))
        if number.imag or not np.isfinite(number) or np.asarray(answer).dtype == bool:
            raise typed.UnreadError(typed.NO_NUMBER)
        return next(fault for low, high, fault in self.ranges() if low <= number.real <= high)

    # These two say all about an answer once it is read. The website's boxes are given them too.

    def words(self) -> dict[str, str | None]:
        """The fault in each word that is known, if the answer is a word."""
        if not isinstance(self.reference, str):
            return {}
        return {word: advice for advice, word in self.mistakes.items()} | {self.reference: None}

    def ranges(self) -> list[rounding.Range]:
        """The fault in any number, if the answer is a number."""
        return [] if self.words() else rounding.ranges(self.reference, self.mistakes)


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
