"""The three kinds of figure, and how each reaches a page.

`style` makes a still, `sliders` one with controls, and `draggable` one to take hold of, which the
scripts in scenes/ draw. What the lessons draw in them is in psc/course/plots/.
"""
