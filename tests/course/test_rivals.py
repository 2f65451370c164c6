"""The methods that the lessons compare PSC with."""

import runpy
import sys

import numpy as np
import pytest
from oracles import polar

from psc.course import rivals


def test_the_rivals_recover_a_circle_and_an_arc(rng):
    angle = 2 * np.pi * (np.arange(120) + rng.uniform(-0.3, 0.3, 120)) / 120
    points = np.column_stack([np.cos(angle), np.sin(angle)]) @ polar(rng.normal(size=(6, 2))).T
    for found in (rivals.circular_coordinates(points), np.arctan2(*rivals.mds(points).T)):
        assert max(abs(np.exp(1j * (found + sign * angle)).mean()) for sign in (1, -1)) > 0.99
    assert abs(np.corrcoef(rivals.isomap(points[:90]), angle[:90])[0, 1]) > 0.999


def test_without_ripser_only_cohomology_fails_and_it_says_why(rng, monkeypatch):
    monkeypatch.setitem(sys.modules, "ripser", None)
    without, points = runpy.run_path(rivals.__file__), rng.normal(size=(20, 3))
    assert np.array_equal(without["mds"](points), rivals.mds(points))
    with pytest.raises(ImportError, match="pip install ripser.*Windows for ARM.*x64 Python"):
        without["circular_coordinates"](points)
