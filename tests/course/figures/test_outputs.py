"""What a live figure leaves in a notebook."""

import re
from copy import deepcopy

import nbformat
import numpy as np
import pytest

from psc.course import draggable, explore, figure, slider
from psc.course.figures.draggable import drawing
from psc.course.figures.jupyter import _psc_jupyter
from psc.course.figures.outputs import SCRIPT, WIDGET_VIEW, drop_notes_and_live_forms


@pytest.fixture
def outputs(monkeypatch):
    found = []
    monkeypatch.setattr(
        "psc.course.figures.outputs.display",
        lambda data, metadata, raw: found.append({"data": data, "metadata": metadata}),
    )
    return found


def test_saving_leaves_a_note_and_a_still_and_other_widgets_alone(outputs):
    explore(lambda n: figure(n)[0], n=slider("n", 1, 2, 1))._ipython_display_()
    assert all(WIDGET_VIEW in output["data"] for output in outputs)
    other = {"data": {WIDGET_VIEW: {}}, "metadata": {}}
    cells = [{"outputs": [*outputs, deepcopy(other), {"output_type": "stream"}]}, {"source": ""}]
    _psc_jupyter.keep_stills({"type": "notebook", "content": {"cells": cells}}, path="a.ipynb")
    _psc_jupyter.keep_stills({"type": "file", "content": "text"}, path="a.txt")
    assert [{*output["data"]} - {"text/plain"} for output in outputs] == [
        {"text/html"},
        {"image/png"},
    ]
    assert cells[0]["outputs"][2] == other


def test_feedback_keeps_only_the_still_of_a_widget(outputs):
    explore(lambda n: figure(n)[0], n=slider("n", 1, 2, 1))._ipython_display_()
    notebook = nbformat.from_dict({"metadata": {}, "cells": [{"outputs": outputs}]})
    drop_notes_and_live_forms(notebook)
    assert [{*output.data} for output in notebook.cells[0].outputs] == [{"image/png", "text/plain"}]


@pytest.mark.parametrize("scene", ["fit", "embedding", "tube", "signs"])
def test_a_scene_is_one_plain_script_that_asks_for_nothing(scene):
    code = drawing(scene, [[1, 0, 0]])
    assert f"function {scene}(" in code
    assert (
        re.findall(r"^\s*(?:import|export)\b|fetch\(|https?://(?!www.w3.org/2000/svg)", code, re.M)
        == []
    )


def test_a_scene_has_a_still_and_keeps_its_points_for_the_website(outputs):
    draggable("tube", np.array([[[0.6], [0], [0.8]]]), figure()[0])._ipython_display_()
    assert SCRIPT in outputs[0]["data"]
    assert outputs[1]["data"].keys() == {"image/png", "text/plain"}
    assert outputs[1]["metadata"] == {"psc.figure": {"scene": "tube", "points": [[0.6, 0, 0.8]]}}


@pytest.mark.parametrize(
    ("scene", "points", "message"),
    [
        ("cube", np.eye(3), "scene must be one of"),
        ("fit", np.eye(4), "2 to 40 points of R"),
        ("embedding", np.eye(3), "2 to 2 points"),
        ("tube", [[0, 0, 0]], "is zero"),
        ("tube", [[np.nan, 0, 1]], "NaN"),
    ],
)
def test_bad_points_are_refused(scene, points, message):
    with pytest.raises(ValueError, match=message):
        draggable(scene, points, figure()[0])
