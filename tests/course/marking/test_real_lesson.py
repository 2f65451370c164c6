"""One week with a real lesson, from setting it to handing it back."""

import re
from pathlib import Path

from nbformat.v4 import new_code_cell, new_markdown_cell

from psc.course import publishing
from psc.course.__main__ import main

LESSON = Path(__file__).parents[3] / "notebooks/03_isometric_embedding.ipynb"


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if publishing.tagged(cell, tag)]


def test_a_week(new_course):
    course = new_course()
    main(["assignment", str(course.root), "--name=week", "--problems=3b", str(LESSON)])
    work = course.nbgrader("generate_assignment", "week").read(name=LESSON.stem)
    solutions = tagged(publishing.read(LESSON), "solution")
    for cell, solution in zip(tagged(work, "exercise"), solutions, strict=True):
        cell.source = "\n".join(re.findall(r"```python\n(.*?)```", solution.source, re.S))
    work.cells[1].source = f"from google.colab import drive\n{work.cells[1].source}"
    work.cells.insert(0, new_code_cell("%pip install no-such-package"))
    after = work.cells.index(course.cell(work, "problem-3b")) + 1
    work.cells.insert(after, new_markdown_cell("My proof is by Cauchy."))
    files = {
        f"ann_11_91_Copy of {LESSON.name}": work,
        f"bo_12_92_{LESSON.name}": LESSON.read_bytes(),
    }
    rows = course.download("week.zip", files).collect().nbgrader("autograde", "week").export()
    assert [(row["score"], row["max_score"]) for row in rows.values()] == [
        ("3.0", "6.0"),
        ("0.0", "6.0"),
    ]
    assert "Cell problem-3b is still to be marked by hand" in rows["ann_11"]["problems"]

    course.mark_by_hand("ann_11", "problem-3b", 1.5, notebook=LESSON.stem)
    sheet = [["Student", "ID", "Section", "Homework (7)"], ["Points Possible", "", "", "100"]]
    marks, pages = course.hand_back([*sheet, ["Ann", "11", "A", ""], ["Bo", "12", "A", ""]])
    assert [row[-1] for row in marks[1:]] == ["75.00", "0.00"]
    ann, bo = (pages[f"{start}_{LESSON.stem}.html"] for start in ("ann_11_91", "bo_12_92"))
    assert ann.count("Right. Well done.") == 3 and "by Cauchy" in ann and "No response" not in ann
    assert "marking installs nothing" in ann and "data:image/png" in ann
    assert "No response" in bo and "Solution" not in bo
