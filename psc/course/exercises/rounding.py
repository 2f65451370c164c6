"""How near a typed number must be.

A count, which is an `int`, must be exact. Any other number passes if it is right to two figures, or
to within 1%, unless a listed mistake is as near.
"""

import sys
from math import ceil, floor, log10

from psc.course.exercises.diagnosis import ABSOLUTE, RELATIVE

Span = tuple[float, float]  # both ends belong to it
Range = tuple[float, float, str | None]  # a span, and the fault in any answer that it holds

_LARGEST = sys.float_info.max
_TOO_ROUGH = "That is rounded too far to tell: give another figure."


def ranges(right: float, mistakes: dict[str, float]) -> list[Range]:
    """The fault in any number: that of the first of these ranges that holds it."""
    found: list[Range] = []

    def add(spans: list[Span], fault: str | None) -> None:
        found.extend((low, high, fault) for low, high in spans if low <= high)

    least, most = _nearer_to(right, list(mistakes.values()))
    add([_exactly(right)], None)
    add([(max(low, least), min(high, most)) for low, high in _closely(right)], None)
    for advice, wrong in mistakes.items():
        add([_exactly(wrong)], advice)
    add(_roughly(right), _TOO_ROUGH)
    for advice, wrong in mistakes.items():
        add(_roughly(wrong), advice)
    add([_exactly(-right)], "The size is right and the sign is wrong.")
    add([(-_LARGEST, right)], "That is too small.")
    add([(right, _LARGEST)], "That is too large.")
    return found


def _exactly(value: float) -> Span:
    slack = ABSOLUTE + RELATIVE * abs(value)
    return value - slack, value + slack


def _closely(value: float) -> list[Span]:
    """The number to two figures, or to within 1%."""
    if isinstance(value, int) or value == 0:
        return [_exactly(value)]
    slack = (0.01 + RELATIVE) * abs(value)
    return [*_to_figures(value, 2), (value - slack, value + slack)]


def _roughly(value: float) -> list[Span]:
    """The number closely, or to one figure."""
    if isinstance(value, int) or value == 0:
        return [_exactly(value)]
    return _closely(value) + _to_figures(value, 1)


def _to_figures(value: float, figures: int) -> list[Span]:
    """The number, rounded. One that lies halfway may be rounded either way."""
    unit = 10.0 ** (floor(log10(abs(value))) + 1 - figures)
    units = value / unit
    nearest = {ceil(units - 0.5 - RELATIVE), floor(units + 0.5 + RELATIVE)}
    return [_exactly(count * unit) for count in sorted(nearest)]


def _nearer_to(right: float, mistakes: list[float]) -> Span:
    """The numbers that are nearer to the right one than to any mistake."""
    halfway = [_exactly((right + wrong) / 2) for wrong in mistakes]
    least = max((high for _, high in halfway if high < right), default=-_LARGEST)
    most = min((low for low, _ in halfway if low > right), default=_LARGEST)
    return least, most
