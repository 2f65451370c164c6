"""Which settings of a widget's controls are drawn."""

from dataclasses import dataclass, replace
from math import floor, prod
from typing import Any, Self

from psc.course.figures.sliders import TURN

LIMIT = 64  # settings of one widget, unless its stops and views need more
_FEWEST_VIEWS = 8


@dataclass(frozen=True)
class Control:
    label: str
    kind: str  # "slider", "choice" or "turntable"
    values: list[Any]
    default: Any
    stops: list[Any]  # the values that are never left out

    @classmethod
    def of(cls, widget: Any) -> Self:
        """Every value that a `slider`, a `choice` or a `turntable` can take."""
        label = widget.description
        if hasattr(widget, "options"):
            return cls(label, "choice", [*widget.options], widget.value, [*widget.options])
        steps = floor((widget.max - widget.min) / widget.step + 1e-9)
        # Rounding merges 0.1 * 3 with a default of 0.3.
        values = [round(widget.min + i * widget.step, 12) for i in range(steps + 1)]
        if label == TURN:  # whose two ends are one view
            return cls(label, "turntable", values[:-1], widget.value, [])
        stops = [round(x, 12) for x in (widget.value, widget.min, widget.max, *widget.stops)]
        return cls(label, "slider", sorted({*values, *stops}), stops[0], stops)

    def every(self, stride: int) -> Self:
        """The same control with longer steps. It keeps its stops, or eight views."""
        if self.kind == "turntable":
            stride = min(stride, len(self.values) // _FEWEST_VIEWS)
        kept = {*self.values[::stride], *self.stops}
        return replace(self, values=[value for value in self.values if value in kept])


def size(controls: list[Control]) -> int:
    return prod(len(control.values) for control in controls)


def coarsen(controls: list[Control], limit: int = LIMIT) -> list[Control]:
    """Thin the longest control until there are `limit` settings at most, or none can be thinned."""
    grid = list(controls)
    strides = {i: 1 for i, control in enumerate(controls) if control.kind != "choice"}
    while size(grid) > limit:
        thinnable = [i for i, stride in strides.items() if stride < len(controls[i].values)]
        if not thinnable:
            break
        longest = max(thinnable, key=lambda i: len(grid[i].values))
        strides[longest] += 1
        grid[longest] = controls[longest].every(strides[longest])
    return grid
