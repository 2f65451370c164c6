"""A course folder from an earlier release goes on working.

course_release_3.zip is one that the third release set, marked and exported. Never rewrite it.
That release gave `prints` a point for a wrong answer, and took one from `logs` and from `merged`.
"""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def old(marked):
    shutil.rmtree(marked.root)
    shutil.unpack_archive(Path(__file__).with_name("course_release_3.zip"), marked.root)
    return marked


def test_its_marks_export_as_they_did_and_the_doubtful_are_named(old):
    with (old.root / "grades.csv").open(encoding="utf-8", newline="") as file:
        before = {row["student_id"]: row for row in csv.DictReader(file)}
    after = old.export()
    problems = {student: row.pop("problems") for student, row in after.items()}
    assert [row | {"problems": ""} for row in after.values()] == [
        row | {"problems": ""} for row in before.values()
    ]
    assert problems["right"] == problems["wrong"] == ""
    for student in ("prints", "logs"):
        assert "check-4_2 a mark that is not the check's verdict" in problems[student]
    assert "an earlier psc left some of it out" in problems["merged"]
    assert "Right. Well done." in old.nbgrader("generate_feedback", "week").feedback("right")


def test_a_change_is_noticed_with_no_digest(old):
    os.utime(old.hand_in("wrong", old.read("submitted/right")), (1e9, 1e9))
    assert "changed since it was marked" in old.export()["wrong"]["problems"]


def test_it_can_be_marked_again_from_a_shell_with_nothing_on_its_path(old):
    settings = (old.root / "nbgrader_config.py").read_bytes()
    shutil.rmtree(old.root / "release")  # as that release's `generate_assignment --force` could
    command = [sys.executable, "-m", "nbgrader", "autograde", "week", "--student=*s", "--force"]
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(old.root.parent), "PATH": os.defpath}
    subprocess.run(command, cwd=old.root, env=environment, check=True)
    rows = old.nbgrader("generate_assignment", "week").export()
    marks = {student: (row["score"], row["problems"]) for student, row in rows.items()}
    assert marks["logs"] == marks["right"] == ("2.0", "")
    assert marks["prints"] == marks["wrong"] == ("1.0", "")
    assert (old.root / "nbgrader_config.py").read_bytes() == settings
