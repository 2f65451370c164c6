"""The unit sphere, seen from a little above its equator."""

from typing import Any

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, GREY, viewpoint

_TURN = np.linspace(0, 2 * np.pi, 181)
CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


class Globe:
    """Draws on a pair of flat axes. Whatever is on the far side is faint."""

    def __init__(
        self, ax: Any, title: str = "", elevation: float = 22, azimuth: float = 25
    ) -> None:
        self.ax, self.view = ax, viewpoint(elevation, azimuth)
        ax.fill(*CIRCLE.T, color="#f3f6f9", ec="#b5bcc4", zorder=0)
        ax.set(aspect="equal", adjustable="datalim", title=title)
        ax.axis("off")
        for height in (-0.7, 0, 0.7):
            ring = np.column_stack([np.sqrt(1 - height**2) * CIRCLE, np.full(181, height)])
            self.curve(ring, color="#d0d6dc", lw=0.7, zorder=1)

    def curve(self, points: Array, color: str = BLUE, label: str = "", **style: Any) -> None:
        x, y, depth = self._seen(points).T
        self.ax.plot(x, y, color=color, alpha=0.3, **style)
        self.ax.plot(np.where(depth >= 0, x, np.nan), y, color=color, label=label, **style)

    def great_circle(self, alpha: Array, color: str = BLUE, label: str = "", **style: Any) -> None:
        if np.shape(alpha) != (3, 2):
            raise ValueError(
                "A globe can draw only N = 3 and n = 2, where the image of alpha is a great "
                f"circle. This alpha has shape {np.shape(alpha)}."
            )
        self.curve(CIRCLE @ alpha.T, color, label, **style)

    def points(self, points: Array, color: str = BLACK, label: str = "", **style: Any) -> None:
        x, y, depth = self._seen(points).T
        style = {"color": color, "s": 20, "lw": 0, "zorder": 3} | style
        self.ax.scatter(x[depth < 0], y[depth < 0], alpha=0.35, **style)
        self.ax.scatter(x[depth >= 0], y[depth >= 0], label=label, **style)

    def links(self, starts: Array, ends: Array, color: str = GREY) -> None:
        """A straight line from each start to its end."""
        a, b = (self._seen(points) for points in (starts, ends))
        self.ax.plot([a[:, 0], b[:, 0]], [a[:, 1], b[:, 1]], color=color, lw=0.7, alpha=0.7)

    def legend(self, columns: int = 3) -> None:
        self.ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns)

    def _seen(self, points: Array) -> Array:
        """Each point's place to the right, upwards and towards the eye."""
        shape = np.shape(points)
        if np.size(points) and shape[-1:] != (3,) and shape[-2:] != (3, 1):
            raise ValueError(
                f"A globe can draw only points of R^3, not shape {shape}. It needs N = 3 and k = 1."
            )
        return np.reshape(points, (-1, 3)) @ self.view
