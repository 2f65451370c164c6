"""The notes at the top of the feedback, and keeping a student's text from turning into markup."""

import re
from html import escape

from nbformat.v4 import new_markdown_cell
from nbgrader.preprocessors import NbGraderPreprocessor

from psc.course.marking import stored
from psc.course.marking.cells import Notebook, Resources

# Code and formulas are matched first, so that a < in them is passed over.
_TAG = re.compile(r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$|(<)(?=[A-Za-z/!?])", re.DOTALL)
# Markdown may not agree that it is code or a formula, so a space goes into what could be a tag.
_WHOLE_TAG = re.compile(r"<(?=[/!?]|[A-Za-z][\w-]*[\s/>])")


class ShowNotes(NbGraderPreprocessor):
    def preprocess(self, nb: Notebook, resources: Resources) -> tuple[Notebook, Resources]:
        if findings := stored.findings(nb):
            notes = _verbatim("\n".join(finding.text for finding in findings))
            nb.cells.insert(0, new_markdown_cell(f"**Notes from the marking**\n\n{notes}"))
        return nb, resources


def disarm_markup(notebook: Notebook, master: Notebook) -> None:
    """Show the tags that a student wrote as text. One left open would swallow the page's rest."""
    handed_out = {line for cell in master.cells for line in cell.source.splitlines()}
    for index, cell in enumerate(notebook.cells):
        if handed_out.issuperset(cell.source.splitlines()):
            continue
        if cell.cell_type == "markdown":
            cell.source = _without_tags(cell.source, handed_out)
        elif cell.cell_type == "raw" and "nbgrader" not in cell.metadata:
            notebook.cells[index] = new_markdown_cell(_verbatim(cell.source))


def _without_tags(text: str, handed_out: set[str]) -> str:
    def replace(found: re.Match[str]) -> str:
        line = text[text.rfind("\n", 0, found.start()) + 1 :].splitlines()[0]
        if line in handed_out and "\n" not in found[0]:
            return found[0]
        return "&lt;" if found[1] else _WHOLE_TAG.sub("< ", found[0])

    return _TAG.sub(replace, text)


def _verbatim(text: str) -> str:
    """Neither Markdown nor MathJax looks inside a <pre>."""
    return f'<pre style="white-space: pre-wrap; margin: 0">{escape(text)}</pre>'
