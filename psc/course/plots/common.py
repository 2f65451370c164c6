"""Kinds of figure that several lessons use."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from psc._kernels.products import Array
from psc.course.figures.style import BLACK, COLOURS, Picture, figure


def image_rows(rows: Mapping[str, Any], titles: Sequence[str] = (), side: float = 0.8) -> Picture:
    """Labelled rows of images, on one scale: grey, or red for + and blue for - if signed."""
    stacks = [np.asarray(images) for images in rows.values()]
    columns, (height, width) = max(map(len, stacks)), stacks[0].shape[1:]
    size = (1.5 + side * columns, 0.15 + 0.3 * bool(titles) + side * len(rows) * height / width)
    fig, axes = figure(columns, len(rows), size=size, squeeze=False)
    top = max(np.quantile(np.abs(images), 0.999) for images in stacks)
    signed = min(images.min() for images in stacks) < 0
    for row, label, images in zip(axes, rows, stacks, strict=True):
        for ax, image in zip(row, images, strict=False):
            ax.imshow(image, cmap="RdBu_r" if signed else "Greys", vmin=-top * signed, vmax=top)
        for ax in row:
            ax.set(xticks=[], yticks=[])
            ax.spines[:].set(visible=bool(ax.images), color="#cccccc")
        row[0].set_ylabel(label, rotation=0, ha="right", va="center")
    for ax, title in zip(axes[0], titles, strict=False):
        ax.set_title(title, fontsize=9)
    return fig


def distance_tables(tables: Mapping[str, Array], labels: Array, name: str) -> Picture:
    """Distance matrices side by side, on one scale, for samples sorted by label."""
    fig, axes = figure(len(tables), size=(min(9, 1 + 3.4 * len(tables)), 3.4), squeeze=False)
    groups = list(dict.fromkeys(labels))
    middles = [np.flatnonzero(labels == group).mean() for group in groups]
    top = max(table.max() for table in tables.values())
    for ax, (title, table) in zip(axes[0], tables.items(), strict=True):
        shown = ax.imshow(table, cmap="magma", vmin=0, vmax=top)
        ax.set(title=title, xlabel=name)
        ax.set_xticks(middles, groups)
        ax.set_yticks(middles, groups)
    axes[0, 0].set_ylabel(name)
    fig.colorbar(shown, ax=axes, label="distance", shrink=0.8)
    return fig


def scatter_labels(ax: Any, points: Array, labels: Array) -> None:
    """Draw each point as its label, so that colour is never the only cue."""
    for index, label in enumerate(np.unique(labels)):
        colour = COLOURS[index % len(COLOURS)]
        ax.scatter(*points[labels == label].T, marker=f"${label}$", s=60, color=colour, lw=0.4)


def violins(ax: Any, groups: Mapping[str, Any], label: str) -> None:
    """Each group's spread of values, with its mean as a bar."""
    values = [np.asarray(group, float) for group in groups.values()]
    for index, group in enumerate(values):
        colour = COLOURS[index % len(COLOURS)]
        if np.ptp(group) > 1e-9:
            [body] = ax.violinplot(group, [index], widths=0.8, showextrema=False)["bodies"]
            body.set(facecolor=colour, alpha=0.35)
        ax.plot(index + np.linspace(-0.12, 0.12, len(group)), group, ".", color=colour)
        ax.hlines(group.mean(), index - 0.25, index + 0.25, color=BLACK, lw=1.2)
    ax.set_xticks(range(len(groups)), list(groups))
    ax.set_ylabel(label)


def bars(ax: Any, values: Mapping[str, float], label: str, form: str = "%.2f") -> None:
    """Horizontal bars, each with its value."""
    ax.bar_label(
        ax.barh(list(values), list(values.values()), color=COLOURS[5]), fmt=form, padding=3
    )
    ax.invert_yaxis()
    ax.margins(x=0.15)
    ax.set_xlabel(label)
