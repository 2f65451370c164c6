"""What `compare` found, and how that is shown as text and in a notebook."""

from dataclasses import dataclass
from html import escape
from textwrap import fill


@dataclass(frozen=True)
class Result:
    """How one method did on the held-out samples.

    Attributes:
        error: the mean squared projector distance from a sample to its reconstruction, 0 to 2k.
        dimension: of the output, in real numbers.
        stored: the real numbers in the model.
        score: on the task. None if there are no labels, or if the output has no dimensions.
    """

    error: float
    dimension: int
    stored: int
    score: float | None


@dataclass(frozen=True, repr=False)
class Comparison:
    """Each method's `Result`, by its name, in two fair matches with one PSC model.

    Attributes:
        equal_dimension: the methods whose outputs have as many dimensions as PSC's.
        equal_size: PSC again, and the rivals cut down to store no more numbers than it does.
        task: the name of the score, or None if there are no labels.
        notes: a sentence for each subsample, and for each match that could not be made as meant.
    """

    equal_dimension: dict[str, Result]
    equal_size: dict[str, Result]
    task: str | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        blocks = self._blocks()
        columns = zip(*(line for block in blocks for line in block), strict=True)
        widths = [max(map(len, column)) for column in columns]

        def aligned(line: list[str]) -> str:
            return "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])

        parts = ["\n".join(map(aligned, block)) for block in blocks]
        return "\n\n".join([*parts, "\n".join(fill(note, 80) for note in self._footnotes())])

    def _repr_html_(self) -> str:
        def row(line: list[str], tag: str) -> str:
            sides = ["left"] + ["right"] * (len(line) - 1)
            cells = (
                f'<{tag} style="text-align:{side}">{escape(text)}</{tag}>'
                for side, text in zip(sides, line, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>"

        bodies = "".join(
            f"<tbody>{row(head, 'th')}{''.join(row(line, 'td') for line in lines)}</tbody>"
            for head, *lines in self._blocks()
        )
        return f"<table>{bodies}</table><p>{'<br>'.join(map(escape, self._footnotes()))}</p>"

    def _blocks(self) -> list[list[list[str]]]:
        """For each match, a heading and a line for each method."""
        headings = ["error", "dimension", "stored", *([self.task] if self.task else [])]
        matches = {
            "At equal dimension": self.equal_dimension,
            "At equal model size": self.equal_size,
        }
        return [
            [[title, *headings], *([name, *self._cells(row)] for name, row in rows.items())]
            for title, rows in matches.items()
        ]

    def _cells(self, result: Result) -> list[str]:
        cells = [_three_figures(result.error), f"{result.dimension:,}", f"{result.stored:,}"]
        if self.task is None:
            return cells
        if result.score is None:
            return [*cells, "-"]
        is_share = self.task == "accuracy"
        return [*cells, f"{result.score:.0%}" if is_share else _three_figures(result.score)]

    def _footnotes(self) -> list[str]:
        return [
            "The error is the mean squared projector distance, on held-out samples.",
            *self.notes,
        ]


def _three_figures(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 99.95 else f"{number:#.3g}"
