"""A figure with controls, which falls back to a still picture where there is no kernel."""

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from html import escape
from math import floor, log10
from numbers import Integral, Real
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from psc.course.figures.outputs import show, view
from psc.course.figures.snapshot import frozen
from psc.course.figures.style import as_png, seen_from

TURN = "turn the view"
_LOOK = {"style": {"description_width": "11em"}, "layout": {"width": "32em", "max_width": "98%"}}
# One cure for every slip, since both `plt` and `ax` draw on a figure that is made in this way.
_HOW_TO_DRAW = (
    "Make just one figure, inside the function, as with `fig, ax = plt.subplots()`. End with "
    "`return fig`, and call no `plt.show()`."
)


def slider(
    label: str,
    low: float,
    high: float | None = None,  # needed, but Python would blame it for a missing label
    value: float | None = None,
    step: float | None = None,
    stops: Iterable[float] = (),
) -> Any:
    """A slider that starts at `value`, or else at `low`, and redraws on release.

    It gives integers if all the numbers given are integers, and then steps by 1 unless told.
    Otherwise it steps by the power of ten that makes 20 to 200 steps. The website may take longer
    steps. It keeps both ends, the start, and the `stops`.
    """
    value = low if value is None else value
    given = [low, high, value] if step is None else [low, high, value, step]
    if not isinstance(label, str) or high is None or not all(map(_is_number, given)):
        raise TypeError('A slider takes a label and then numbers, as in slider("n", 1, 5, 2).')
    if low > high or (step is not None and step <= 0):
        raise ValueError("A slider needs its low end first, then its high end, and a step above 0.")
    if not low <= value <= high:
        raise ValueError(
            f"A slider from {low} to {high} cannot start at {value}. If that is its step, write "
            f"step={value}."
        )
    whole = all(isinstance(number, Integral) for number in given)
    step = step or (1 if whole else 10.0 ** floor(log10((high - low or 1) / 20) + 1e-9))
    numbers = {"min": low, "max": high, "value": value, "step": step}
    control = (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
        **{name: int(x) if whole else float(x) for name, x in numbers.items()},
        readout_format="d" if whole else _readout_format(step, low, value),
        description=label,
        continuous_update=False,
        **_LOOK,
    )
    control.stops = list(stops)
    return control


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) or getattr(value, "shape", None) == ()


def _readout_format(step: float, *starts: float) -> str:
    """Enough decimals to show every value, or to show a step to three figures."""
    most = max(0, 2 - floor(log10(step)))
    exact = (d for d in range(most) if all(round(float(x), d) == x for x in (step, *starts)))
    decimals = next(exact, most)
    return f".{decimals}f" if decimals <= 7 else ".3g"  # more would not fit beside the slider


def choice(label: str, options: Sequence[Any]) -> Any:
    """A drop-down list that starts on its first option."""
    return ipywidgets.Dropdown(options=list(options), description=label, **_LOOK)


def turntable() -> Any:
    """A slider that walks the reader round every solid figure in a picture."""
    return slider(TURN, -180, 180, 0, 15)


class Explorer:
    """Controls above one image, whose pixels are replaced in place so that nothing flickers."""

    def __init__(self, draw: Callable[..., Figure], controls: dict[str, Any]) -> None:
        self.draw, self.controls = draw, controls
        self.message = ipywidgets.HTML()
        self.image = ipywidgets.Image(
            value=self.render(), layout={"max_width": "100%", "align_self": "flex-start"}
        )
        self.box = ipywidgets.VBox([*controls.values(), self.message])
        for control in controls.values():
            control.observe(self._redraw, "value")

    def render(self) -> bytes:
        settings = {name: control.value for name, control in self.controls.items()}
        before = _pyplot_figures()
        fig = self.draw(**settings)
        others = _pyplot_figures() - before - {getattr(fig.canvas.manager, "num", None)}
        self.message.value = _advice_on(fig, drew_elsewhere=bool(others))
        return as_png(fig)

    def _redraw(self, _: object) -> None:
        try:
            self.image.value = self.render()
        except Exception as error:  # ipywidgets would send it to a log that nobody reads
            self.message.value = f"<b>The figure was not redrawn.</b> {escape(repr(error))}"

    def _ipython_display_(self) -> None:
        show(view(self.box), view(self.image), bytes(self.image.value), repr(self))

    def __repr__(self) -> str:
        return f"<Figure with controls: {', '.join(self.controls)}>"


def explore(draw: Callable[..., Figure], *unnamed: Any, **controls: Any) -> Explorer:
    """Show ``draw(**settings)``, redrawn whenever a `slider` or `choice` changes.

    `draw` returns any matplotlib figure. A `turntable` is not passed to it, and acts on the figure
    directly. `draw` goes on using the variables as they are now, even if a later cell gives their
    names to something else.
    """
    if not callable(draw):
        raise TypeError("Give explore the function itself, with no brackets: explore(draw, ...).")
    if unnamed:
        raise TypeError('Name each control after its argument: explore(draw, n=slider("n", 1, 5)).')
    for name, control in controls.items():
        _check_control(name, control)
    turns = [name for name, control in controls.items() if control.description == TURN]
    draw = frozen(draw)

    def turned(**settings: Any) -> Figure:
        with seen_from(sum(settings.pop(name) for name in turns)):
            return _check_figure(draw(**settings))

    return Explorer(turned, controls)


def _check_control(name: str, control: Any) -> None:
    if isinstance(control, ipywidgets.Widget):
        return
    is_range = isinstance(control, tuple) and len(control) in (2, 3)
    if is_range and all(map(_is_number, control)):  # as ipywidgets's `interact` takes
        step = f", step={control[2]}" if len(control) == 3 else ""
        cure = f'{name}=slider("{name}", {control[0]}, {control[1]}{step})'
    else:
        cure = f'{name}=slider("{name}", low, high), or {name}=choice("{name}", [...])'
    raise TypeError(f"{name} is not a control. Write {cure}, with an import from psc.course.")


def _check_figure(result: Any) -> Figure:
    if not isinstance(result, Figure):
        what = "nothing" if result is None else f"a value of type {type(result).__name__}"
        raise TypeError(f"The drawing function returned {what}. {_HOW_TO_DRAW}")
    return result


def _pyplot_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")  # the lessons do not load it
    return set(pyplot.get_fignums() if pyplot else ())


def _advice_on(fig: Figure, drew_elsewhere: bool) -> str:
    """What to change, as HTML, if the figure that was returned is not the one that was drawn on."""
    cure = re.sub("`(.*?)`", r"<code>\1</code>", _HOW_TO_DRAW)
    if drew_elsewhere:
        return f"<b>The function drew with plt on a figure that it did not return.</b> {cure}"
    if fig.get_children() == [fig.patch]:
        return f"<b>The function returned an empty figure.</b> {cure}"
    return ""
