"""The look of a still."""

import subprocess
import sys

import matplotlib.style
import numpy as np
import pytest
from IPython.core.pylabtools import print_figure

from psc.course import figure, plots

STRANGE = [
    "ggplot",
    "seaborn-v0_8-poster",
    "dark_background",
    {
        "font.family": "serif",
        "image.cmap": "jet",
        "image.origin": "lower",
        "lines.linestyle": ":",
        "path.sketch": (1, 100, 2),
        "savefig.bbox": "tight",
        "savefig.transparent": True,
    },
]


def test_the_course_styles_its_own_figures_and_no_others():
    code = """
import matplotlib as mpl
from matplotlib.colors import to_hex
before = mpl.rcParams.copy()
from psc.course import figure, plots
fig, ax = figure()
dots = ax.scatter([0], [0], color="C1", label="dots")
assert to_hex(dots.get_facecolor()[0]) == "#e69f00" and not ax.spines["top"].get_visible()
assert ax.plot([0, 1])[0].get_color() == "#0072B2" and not ax.legend().get_frame_on()
fig._repr_png_()
assert mpl.rcParams.copy() == before
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def flat():
    fig, (left, middle, right) = figure(3)
    fig.suptitle("A title")
    left.semilogy([1, 10], label="a line")
    left.set_ylabel("error")
    left.legend()
    left.twinx().get_yticklabels()
    fig.colorbar(middle.imshow(np.tri(3)), label="a scale")
    plots.miss_map(right, np.eye(2), np.eye(2), np.ones((2, 2)), "a map")
    return fig


def curved(**kind):
    fig, ax = figure(subplot_kw=kind)
    ax.plot([0, 1], [1, 2])
    ax.set_title("A title")
    return fig


@pytest.mark.parametrize(
    "draw", [flat, lambda: curved(polar=True), lambda: curved(projection="3d")]
)
def test_a_figure_is_the_same_under_any_style(draw):
    usual = draw()._repr_png_()
    cropped = print_figure(draw(), "png")  # as IPython shows it once pyplot has been used
    with matplotlib.style.context(STRANGE):
        before = matplotlib.rcParams.copy()
        assert draw()._repr_png_() == usual
        assert print_figure(draw(), "png") == cropped
        assert matplotlib.rcParams.copy() == before
