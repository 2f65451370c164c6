"""The look of a still."""

import subprocess
import sys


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
