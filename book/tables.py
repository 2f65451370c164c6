"""Sorts a page's tables into those of prose and those of numbers, for tables.css to lay out."""

import re

from bs4 import BeautifulSoup

_TABLE = re.compile(r"<table\b.*?</table>", re.S)
_WORD = re.compile(r"[^\W\d]{2,}")
_PHRASE = 6  # words: a cell that has more needs a phone's whole width


def classified(html: str) -> str:
    return _TABLE.sub(lambda found: _classified(found[0]), html)


def _classified(html: str) -> str:
    """A table of prose is stacked on a phone, so each of its cells gets its column's heading."""
    table = BeautifulSoup(html, "html.parser").select("table")[0]
    rows = [row.select("th, td") for row in table.select("tr")]
    is_prose = any(len(_WORD.findall(cell.text)) > _PHRASE for row in rows for cell in row)
    table["class"] = [*table.get_attribute_list("class"), "prose" if is_prose else "numbers"]
    if is_prose and table.thead:
        for row in rows[1:]:
            for heading, cell in zip(rows[0], row, strict=True):
                if cell.text.strip():
                    cell["data-column"] = heading.text.strip()
    return str(table)
