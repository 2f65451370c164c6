"""Draw the README's picture: ``python docs/banner.py``."""

from pathlib import Path
from typing import Any

import psc
from psc.course import figure, plots


def sphere_to_circle(ax: Any) -> None:
    points, _ = psc.datasets.noisy_frames(60, N=3, n=2, k=1, noise=0.4, random_state=0)
    model = psc.PSC(2).fit(points)
    globe = plots.Globe(ax, "simulated points,\nfrom a sphere to a circle", azimuth=70)
    globe.great_circle(model.alpha_)
    globe.links(points, model.project(points))
    globe.points(points, "grey")
    globe.points(model.project(points), "C0")


def there_and_back(axes: Any) -> None:
    """The first held-out handful of 3s. Each column of a big frame is an 8 x 8 image."""
    sets, labels = psc.datasets.digit_sets(random_state=0)
    Y = psc.frames.from_samples(sets, k=2)
    model, y = psc.PSC(16).fit(Y[::2]), Y[1::2][labels[1::2] == 3][:1]
    x = model.transform(y)
    panels = {
        "a frame of real 3s,\nheld out: 64 × 2": y[0].T.reshape(16, 8),
        "reduced, and still\na frame: 16 × 2": x[0],
        "mapped back:\n64 × 2": model.inverse_transform(x)[0].T.reshape(16, 8),
    }
    for ax, (title, image) in zip(axes, panels.items(), strict=True):
        ax.imshow(image, cmap="RdBu_r", vmin=-0.45, vmax=0.45)
        ax.set(title=title, xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color="#cccccc")
    for ax in axes[::2]:
        ax.axhline(7.5, color="#cccccc")
    for side in (-1.1, 2.1):
        axes[1].text(side, 0.5, "→", size=22, ha="center", transform=axes[1].transAxes)


def main() -> None:
    fig, axes = figure(4, size=(9, 2.7), width_ratios=[1.6, 1, 0.8, 1])
    sphere_to_circle(axes[0])
    there_and_back(axes[1:])
    Path(__file__).with_suffix(".png").write_bytes(fig._repr_png_())


if __name__ == "__main__":
    main()
