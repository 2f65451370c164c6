"""Formgrader, from a bare `jupyter lab` in the course folder, with a curious student's work."""

import subprocess
import sys

import nbformat
import pytest
import servers
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from psc.course import publishing
from psc.course.marking.assignment import write_assignment

pytestmark = pytest.mark.xdist_group("lab")
LESSON = servers.ROOT / "notebooks/00_start_here.ipynb"
SCRIPT = "<p>their page</p><script>document.title = 'taken'</script>"


def test_it_marks_in_the_sandbox_and_runs_no_script_of_the_students(tmp_path, page):
    write_assignment(course := tmp_path / "course", "week", [LESSON])
    generate = [sys.executable, "-m", "nbgrader", "generate_assignment", "week"]
    subprocess.run(generate, cwd=course, check=True)
    work = publishing.read(course / "release/week" / LESSON.name)
    work.cells[:0] = [
        new_code_cell(f"import os; print('Found:', os.path.exists({str(course)!r}))"),
        new_code_cell(f"display({{'text/html': {SCRIPT!r}}}, raw=True)"),
    ]
    (folder := course / "submitted/ann/week").mkdir(parents=True)
    nbformat.write(work, folder / LESSON.name)
    (folder / "proof.html").write_text(SCRIPT)

    with servers.jupyter(tmp_path) as address:
        page.goto(address("lab"))  # which signs in
        page.goto(address("formgrader/manage_submissions/week"))
        page.locator("td.autograde a").click()
        expect(page.get_by_text("Successfully autograded")).to_be_visible()
        found = page.request.get(address(f"formgrader/api/submitted_notebooks/week/{LESSON.stem}"))
        marked = f"formgrader/submissions/{found.json()[0]['id']}/"
        page.goto(address(marked))
        expect(page.get_by_text("Found: False")).to_be_visible()
        for path in (marked, f"{marked}proof.html"):
            page.goto(address(path))
            expect(page.get_by_text("their page", exact=True)).to_be_visible()
            assert page.title() != "taken"
