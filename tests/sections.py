"""Every link to a section, in the lessons and the manual, and the heading that it means."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from psc.course import publishing

ROOT = Path(__file__).parents[1]
PAGES = [
    *publishing.find(ROOT / "notebooks"),
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
]


class Link(NamedTuple):
    target: Path
    name: str


@cache
def markdown(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n".join(c.source for c in publishing.read(path).cells if c.cell_type == "markdown")


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", markdown(page))
    return [Link((page.parent / file).resolve() if file else page, name) for file, name in found]


def headings(page):
    """The text of each heading that has an anchor, by the anchor's name."""
    found = re.findall(r'^#+ (.*)<a id="(.*)"></a>$', markdown(page), re.M)
    assert len(found) == len({name for _, name in found})
    return {name: text for text, name in found}


ALL_LINKS = sorted({link for page in PAGES for link in links(page)})
