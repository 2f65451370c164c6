"""The manual's signatures and defaults are the code's."""

import inspect
import pydoc
import re
from pathlib import Path

import pytest

import psc

PAGE = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
OWNERS = {"Method": psc.PSC, "`psc.`": psc, "`psc.frames.`": psc.frames}


def rows(heading):
    """The cells of each row of the table whose first column has this heading."""
    table = re.search(rf"^\| {re.escape(heading)} \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.M)[1]
    return [line.strip("| ").split(" | ") for line in table.splitlines()]


def written(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare)).replace("'", '"')


@pytest.mark.parametrize("heading", OWNERS)
def test_every_signature_is_the_codes_and_none_is_missing(heading):
    owner = OWNERS[heading]
    shown = dict(call for row in rows(heading) for call in re.findall(r"`(\w+)(\(.*?\))`", row[0]))
    assert shown == {name: written(getattr(owner, name)) for name in shown}
    names = getattr(owner, "__all__", ["fit", "transform", "score", "certify"])
    assert {name for name in names if inspect.isfunction(getattr(owner, name))} <= shown.keys()


def test_every_argument_has_its_default():
    shown = {}
    for names, defaults, *_ in rows("Argument")[1:]:
        shown |= zip(*(re.findall("`(.*?)`", cell) for cell in (names, defaults)), strict=True)
    real = psc.PSC(2).get_params()
    assert {"n_components": 2} | {name: eval(text) for name, text in shown.items()} == real


@pytest.mark.parametrize("module", [psc, psc.frames, psc.datasets])
def test_help_shows_types_by_their_names(module):
    for name in module.__all__:
        text = pydoc.plain(pydoc.render_doc(getattr(module, name)))
        assert not re.search(r"numpy\.(_typing|ndarray\[|random\._)", text), name
