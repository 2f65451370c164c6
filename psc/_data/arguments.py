"""Checks on arguments: integers, numbers, choices and seeds."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

Seed = int | np.random.Generator | np.random.RandomState | None


def check_integer(value: Any, name: str, low: int, high: int | None = None, why: str = "") -> int:
    allowed = f"of at least {low}" if high is None else f"from {low} to {high}"
    message = f"{name} must be an integer {allowed}{why}, not {value!r}."
    value = value.item() if getattr(value, "ndim", None) == 0 else value  # torch's, xarray's
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise _NotAnInteger(message)
    if int(value) < low or (high is not None and int(value) > high):
        raise ValueError(message)
    return int(value)


class _NotAnInteger(TypeError, ValueError):
    """Caught as either, like scikit-learn's parameter errors."""


def check_number(
    value: Any, name: str, low: float, high: float = np.inf, *, strict: bool = False
) -> float:
    """A finite number from `low` (left out if `strict`) to `high`."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not (np.isfinite(number) and low <= number <= high) or (strict and number == low):
        allowed = f"above {low}" if strict else f"of at least {low}"
        allowed += f" and at most {high}" if high < np.inf else ""
        raise ValueError(f"{name} must be a finite number {allowed}, not {value!r}.")
    return number


def check_choice(value: Any, name: str, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_field(dtype: Any) -> np.dtype[Any]:
    """`float` or `complex`."""
    if dtype not in (float, complex, np.float64, np.complex128, "float64", "complex128"):
        raise ValueError(f"dtype must be float or complex, not {dtype!r}.")
    return np.dtype(dtype)


def as_generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31, size=4))
    if random_state is not None and not isinstance(random_state, np.random.Generator):
        random_state = check_integer(
            random_state, "random_state", 0, why=", a NumPy Generator or None"
        )
    return np.random.default_rng(random_state)
