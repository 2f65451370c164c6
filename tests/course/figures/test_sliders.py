"""A figure with controls. test_lessons.py moves those of every lesson."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

from psc.course import draggable, explore, figure, slider
from psc.course.figures import sliders


def test_a_widget_keeps_the_variables_and_helpers_of_its_own_cell():
    scope = {"figure": figure, "Y": [1, 2]}
    code = """
def heights(times, *, power=1):
    return [times * y**power for y in Y] if times else heights(1)

def draw(times):
    fig, ax = figure()
    ax.plot(heights(times))
    return fig
"""
    exec(code, scope)
    explorer = sliders.explore(scope["draw"], times=sliders.slider("", 0, 3, 2))
    scope.update(Y=[5, 0], heights=None)
    assert explorer.draw(times=3).axes[0].lines[0].get_ydata().tolist() == [3, 6]
    assert scope["Y"] == [5, 0]


def test_a_failing_callback_is_shown():
    explorer = sliders.explore(lambda x: figure(1 // x)[0], x=slider("x", 0, 1, 1))
    explorer.controls["x"].value = 0
    assert "ZeroDivisionError" in explorer.message.value
    explorer.controls["x"].value = 1
    assert explorer.message.value == ""


def test_a_pyplot_figure_is_drawn_and_not_left_to_show_twice():
    def draw(n):
        pyplot.figure(figsize=(2, 1))
        pyplot.plot([0, n], [0, 1])
        return pyplot.gcf()

    pyplot.switch_backend("agg")
    others = pyplot.get_fignums()
    explorer = explore(draw, n=slider("n", 1, 5))
    first = bytes(explorer.image.value)
    explorer.controls["n"].value = 4
    assert first != bytes(explorer.image.value) and first.startswith(b"\x89PNG")
    assert explorer.message.value == ""
    assert draggable("tube", [[0, 0, 1]], draw(1)).still == first
    assert pyplot.get_fignums() == others


def on_pyplot_and_returns_another(a):
    pyplot.plot([0, a])
    return figure()[0]


def shows_and_then_returns(a):
    pyplot.plot([0, a])
    pyplot.close()  # as plt.show() does in a notebook
    return pyplot.gcf()


@pytest.mark.parametrize(
    ("draw", "advice"),
    [(on_pyplot_and_returns_another, "did not return"), (shows_and_then_returns, "empty figure")],
)
def test_a_slider_that_would_do_nothing_says_why(draw, advice):
    pyplot.switch_backend("agg")
    pyplot.close("all")
    message = explore(draw, a=slider("a", 1, 5)).message.value
    assert advice in message and "fig, ax = plt.subplots()" in message
    pyplot.close("all")


def test_a_step_given_in_the_place_of_the_start_is_pointed_out():
    with pytest.raises(ValueError, match="cannot start at 0.1.*write step=0.1"):
        slider("a", 1, 5, 0.1)


def test_the_manuals_example_moves():
    page = (Path(__file__).parents[3] / "docs/editors.md").read_text("utf-8")
    *setup, last = re.search(r"```python\n(.*?)```", page, re.S)[1].splitlines()
    pyplot.switch_backend("agg")
    exec("\n".join(setup), scope := {})
    explorer = eval(last, scope)
    first, explorer.controls["frequency"].value = bytes(explorer.image.value), 2.5
    assert bytes(explorer.image.value) != first


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: explore(lambda a: None, a=slider("a", 1, 5)), "End with `return fig`"),
        (lambda: explore(lambda a: figure(), a=slider("a", 1, 5)), "tuple. Make just one"),
        (lambda: explore(figure, a=(1, 5)), 'Write a=slider("a", 1, 5),'),
        (lambda: explore(figure, a=(0, 1, 0.5)), 'a=slider("a", 0, 1, step=0.5)'),
        (lambda: explore(figure, a=["x", "y"]), 'a=choice("a", [...])'),
        (lambda: explore(figure, slider("a", 1, 5)), "Name each control"),
        (lambda: explore(figure()[0], a=slider("a", 1, 5)), "function itself"),
        (lambda: slider(1, 5, 3), "takes a label"),
        (lambda: slider(1, 5), "takes a label"),
        (lambda: slider("a", 5, 1), "low end first"),
        (lambda: slider("a", 1, 5, 2, 0), "a step above 0"),
        (lambda: figure(figsize=(4, 3)), "write size=(4, 3)"),
    ],
)
def test_a_slip_is_told_in_one_line_what_to_change(call, advice):
    with pytest.raises((TypeError, ValueError), match=re.escape(advice)) as caught:
        call()
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("numbers", "step", "shown"),
    [
        ((2, np.int64(9), np.int32(3)), 1, "3"),
        ((0.0, 1.0), 0.01, "0.00"),
        ((0, 1, 0.5), 0.01, "0.50"),
        ((0.0, 2.0, 0.25), 0.1, "0.25"),
        ((0.0, 0.01, 0.002), 0.0001, "0.0020"),
        ((0, 0.01, 0.002, 0.002), 0.002, "0.002"),
        ((0.0, 360.0, 90.0), 10, "90"),
        ((-np.pi, np.pi, 0), 0.1, "0.000"),
        ((0, 1e-9, 5e-10), 1e-11, "5e-10"),
    ],
)
def test_a_slider_picks_its_step_and_shows_its_value(numbers, step, shown):
    control = slider("a", *numbers)
    assert control.step == pytest.approx(step, rel=1e-9, abs=0)
    assert format(control.value, control.readout_format) == shown
