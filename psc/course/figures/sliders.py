"""A figure with controls, which falls back to a still picture where there is no kernel."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import ipywidgets

from psc.course.figures.outputs import show, view
from psc.course.figures.snapshot import frozen
from psc.course.figures.style import Picture, seen_from

TURN = "turn the view"
_LOOK = {"style": {"description_width": "11em"}, "layout": {"width": "32em", "max_width": "98%"}}


def slider(
    label: str, low: float, high: float, value: float, step: float = 1, stops: Iterable[float] = ()
) -> Any:
    """A slider that redraws on release. It gives integers if all four numbers are integers.

    The website may take longer steps. It keeps both ends, the start, and the `stops`.
    """
    whole = all(isinstance(number, int) for number in (low, high, value, step))
    kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
    control = kind(
        value, min=low, max=high, step=step, description=label, continuous_update=False, **_LOOK
    )
    control.stops = list(stops)
    return control


def choice(label: str, options: Sequence[Any]) -> Any:
    """A drop-down list that starts on its first option."""
    return ipywidgets.Dropdown(options=list(options), description=label, **_LOOK)


def turntable() -> Any:
    """A slider that walks the reader round every solid figure in a picture."""
    return slider(TURN, -180, 180, 0, 15)


class Explorer:
    """Controls above one image, whose pixels are replaced in place so that nothing flickers."""

    def __init__(self, draw: Callable[..., Picture], controls: dict[str, Any]) -> None:
        self.draw, self.controls = draw, controls
        self.image = ipywidgets.Image(
            value=self.render(), layout={"max_width": "100%", "align_self": "flex-start"}
        )
        self.message = ipywidgets.HTML()
        self.box = ipywidgets.VBox([*controls.values(), self.message])
        for control in controls.values():
            control.observe(self._redraw, "value")

    def render(self) -> bytes:
        settings = {name: control.value for name, control in self.controls.items()}
        return self.draw(**settings)._repr_png_()

    def _redraw(self, _: object) -> None:
        try:
            self.image.value, self.message.value = self.render(), ""
        except Exception as error:  # ipywidgets would send it to a log that nobody reads
            self.message.value = f"<b>The figure was not redrawn.</b> {escape(repr(error))}"

    def _ipython_display_(self) -> None:
        show(view(self.box), view(self.image), bytes(self.image.value), repr(self))

    def __repr__(self) -> str:
        return f"<Figure with controls: {', '.join(self.controls)}>"


def explore(draw: Callable[..., Picture], **controls: Any) -> Explorer:
    """Show ``draw(**settings)``, redrawn whenever a `slider` or `choice` changes.

    A `turntable` is not passed to `draw`, and acts on the figure directly. `draw` goes on using
    the variables as they are now, even if a later cell gives their names to something else.
    """
    turns = [name for name, control in controls.items() if control.description == TURN]
    draw = frozen(draw)

    def turned(**settings: Any) -> Picture:
        with seen_from(sum(settings.pop(name) for name in turns)):
            return draw(**settings)

    return Explorer(turned, controls)
