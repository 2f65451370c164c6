"""What the globe says to a learner who changes N or n in a lesson's cell."""

import numpy as np
import pytest

from psc.course import figure, plots


def test_a_globe_names_the_sizes_that_it_can_draw():
    globe = plots.Globe(figure()[1])
    for alpha in (np.eye(4, 2), np.eye(3, 1), np.eye(3)):
        with pytest.raises(ValueError, match="only N = 3 and n = 2"):
            globe.great_circle(alpha)
    with pytest.raises(ValueError, match=r"only points of R\^3, not shape \(12, 4, 1\)"):
        globe.points(np.ones((12, 4, 1)))
