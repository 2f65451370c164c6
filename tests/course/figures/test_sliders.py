"""A figure with controls. test_lessons.py moves those of every lesson."""

from psc.course import figure, slider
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
