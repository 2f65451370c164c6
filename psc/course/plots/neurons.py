"""Figures for the lessons that decode a stimulus from neurons."""

from collections.abc import Mapping

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, BLUE, CYCLIC, Picture, figure


def raster(responses: Array, step: str) -> Picture:
    """Every neuron's response over time, darker for stronger."""
    fig, ax = figure(size=(9, 3))
    shown = ax.imshow(
        responses.T, aspect="auto", cmap="Greys", origin="lower", interpolation="none"
    )
    ax.set(xlabel=step, ylabel="neuron")
    ax.yaxis.get_major_locator().set_params(integer=True)
    fig.colorbar(shown, label="response")
    return fig


def decoded_paths(truth: Array, paths: Mapping[str, Array]) -> Picture:
    """Each method's path over the true one, two to a row."""
    rows = len(paths) // 2
    fig, axes = figure(2, rows, size=(9, 0.6 + 1.8 * rows), sharex=True, sharey=True)
    for ax, (title, path) in zip(axes.flat, paths.items(), strict=True):
        ax.plot(truth, color=BLACK, lw=1, ls="--", label="true")
        ax.plot(path, color=BLUE, label="decoded")
        ax.set(title=title, xlabel="step", ylabel="radians")
        ax.label_outer()
    fig.legend(*axes.flat[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return fig


def rings(clouds: Mapping[str, Array], angle: Array) -> Picture:
    """Shadows in the plane, coloured by a measured angle in radians."""
    fig, axes = figure(len(clouds), size=(1.3 + 3.3 * len(clouds), 3.3), squeeze=False)
    for ax, (title, cloud) in zip(axes[0], clouds.items(), strict=True):
        dots = ax.scatter(*cloud.T, c=np.degrees(angle) % 360, cmap=CYCLIC, s=5, vmin=0, vmax=360)
        ax.set(aspect="equal", title=title, xlabel="coordinate 1", ylabel="coordinate 2")
        ax.set_facecolor("#b9c4ce")
    fig.colorbar(dots, ax=axes, label="measured direction (degrees)", ticks=range(0, 361, 90))
    return fig
