"""Each command is stopped at each of its writes. No wrong mark goes out, and a repeat mends it."""

import builtins
import errno
import io
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from itertools import count

import pytest
from nbformat.v4 import new_code_cell
from sqlalchemy.orm import Session


class Killed(BaseException):
    """Nothing is written after this, so no `finally` can tidy up."""


@contextmanager
def stopped(point, how, root):
    """Lets `point` changes be made under `root`. Yields a list, which is filled if it stops one."""
    changes, stops = count(), []

    def change(what, needs_room):
        if not stops and next(changes) < point:
            return
        stops.append(what)
        if how == "killed":
            raise Killed
        if needs_room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def watched(function):
        def call(target, *args, **kwargs):
            if isinstance(target, Session) or "dir_fd" in kwargs or str(root) in str(target):
                change(function.__name__, needs_room=function.__name__ in ("mkdir", "commit"))
            return function(target, *args, **kwargs)

        return call

    def opening(path, mode="r", *args, usual=io.open, **kwargs):
        if "w" in mode and not isinstance(path, int) and str(root) in os.path.abspath(path):
            if not stops:
                usual(path, "wb").close()  # it is emptied, and then the writing fails
            change("write", needs_room=True)
        return usual(path, mode, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        for name in ("mkdir", "rename", "replace", "unlink", "remove", "rmdir"):
            patch.setattr(os, name, watched(getattr(os, name)))
        patch.setattr(Session, "commit", watched(Session.commit))
        for module in (io, builtins):
            patch.setattr(module, "open", opening)
        try:
            yield stops
        except (AssertionError, SystemExit, OSError):  # the command has failed
            if not stops:
                raise


def each_stop(course, folder, command, how, step=1):
    """Yields a copy of the course as each stop leaves it."""
    for point in count(0, step):
        copy = course.copy(folder / str(point))
        with stopped(point, how, copy.root) as stops:
            command(copy)
        if not stops:
            assert point >= 2
            return
        yield copy


SHEET = [["Identifier", "Grade", "Maximum Grade", "Last modified (grade)"]]
SHEET += [["Participant 1", "", "2.00", "-"]]
JO, AL = (f"{name}_assignsubmission_file/" for name in ("Jo_1", "Al_2"))
HOW = pytest.mark.parametrize("how", ["killed", "full disk"])


def sent(course):
    try:
        return [row[1] for row in course.hand_back(SHEET)[0][1:]]
    except SystemExit as refusal:
        assert "has not been collected" in str(refusal)
        return []


def files(folder):
    paths = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    shown = [path for path in paths if not any(part.startswith(".") for part in path.parts)]
    return {path.as_posix(): (folder / path).read_bytes() for path in shown}


@pytest.fixture(scope="module")
def blank_is_marked(new_course):
    course = new_course(lesson=["4.1", "4.4"]).nbgrader("generate_assignment", "week")
    course.download("first.zip", {f"{JO}lesson.ipynb": course.work()}).collect()
    return course.nbgrader("autograde", "week")


@pytest.fixture
def course(blank_is_marked, tmp_path):
    """Jo has 0 for a blank notebook, and a second download has a right answer."""
    course = blank_is_marked.copy(tmp_path / "course")
    work = course.work(answer_4_1=0.8)
    second = {f"{JO}lesson.ipynb": work, f"{AL}work.zip": course.zipped({"lesson.ipynb": work})}
    return course.download("second.zip", second, day=2)


@HOW
def test_collecting_again(course, tmp_path, how):
    (course.root / "submitted/Jo/week/by email.pdf").write_text("a scan")
    before = files(course.root / "submitted/Jo")
    expected = (whole := course.copy(tmp_path / "whole").collect()).root
    for copy in each_stop(course, tmp_path, lambda copy: copy.collect(), how):
        assert files(copy.root / "submitted/Jo") in (before, {}, files(expected / "submitted/Jo"))
        assert sent(copy) == [] and copy.export()["Jo"]["problems"]
        assert files(copy.collect().root / "submitted") == files(expected / "submitted")
        assert b"a scan" in files(copy.root / "downloaded/week/replaced").values()
        assert copy.export() == whole.export()


@HOW
def test_the_first_collection_needs_no_force_to_be_repeated(new_course, tmp_path, how):
    course = new_course(lesson=["4.1"]).nbgrader("generate_assignment", "week")
    course.download("week.zip", {f"{JO}lesson.ipynb": course.work(), f"{AL}a.pdf": "a scan"})
    expected = files(course.copy(tmp_path / "whole").collect().root / "submitted")
    for copy in each_stop(course, tmp_path, lambda c: c.nbgrader("zip_collect", "week"), how):
        assert files(copy.nbgrader("zip_collect", "week").root / "submitted") == expected


@HOW
def test_marking_again(course, tmp_path, how):
    course.collect()
    shutil.rmtree(course.root / "submitted/Al")

    def mark(copy):
        copy.nbgrader("autograde", "week", "--force")

    for copy in each_stop(course, tmp_path, mark, how, step=5):
        row = copy.export()["Jo"]
        assert sent(copy) == ([] if row["problems"] else ["1.00"])
        assert sent(copy.nbgrader("autograde", "week")) == ["1.00"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")
@pytest.mark.parametrize("is_new_work", [False, True])
def test_a_real_kill_does_not_change_what_a_mark_by_hand_was_for(marked, is_new_work):
    work = marked.read("submitted/ann")
    work.cells.append(new_code_cell("remark = 1"))
    marked.hand_in("ann", work)
    if not is_new_work:
        marked.nbgrader("autograde", "week", "--force")
    marked.mark_by_hand("ann", "check-4_4", 0.5)
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(marked.root.parent), "KILL": "1"}
    marked.configure(
        "import os\nif 'KILL' in os.environ:\n"
        "    c.Execute.on_cell_start = lambda **_: os.kill(os.getpid(), 9)"
    )
    command = [sys.executable, "-m", "nbgrader", "autograde", "week", "--force"]
    assert subprocess.run(command, cwd=marked.root, env=environment).returncode == -9
    assert "cut short" in marked.export()["ann"]["problems"]
    problems = marked.nbgrader("autograde", "week").export()["ann"]["problems"]
    assert "cut short" not in problems and ("before the work changed" in problems) == is_new_work


@HOW
def test_exporting(course, tmp_path, how):
    course.export()
    old = (course.root / "grades.csv").read_bytes()
    for copy in each_stop(course.collect(), tmp_path, lambda copy: copy.nbgrader("export"), how):
        left = (copy.root / "grades.csv").read_bytes()
        assert "Al" in copy.export()
        assert left in (old, (copy.root / "grades.csv").read_bytes())


@HOW
def test_handing_back(blank_is_marked, tmp_path, how):
    course = blank_is_marked.copy(tmp_path / "course")
    assert sent(course) == ["0.00"]
    old, uploads = files(course.root / "returned/week"), ["marks.csv", "feedback.zip"]
    course.mark_by_hand("Jo", "check-4_1", 1)
    fresh = course.copy(tmp_path / "fresh")
    assert sent(fresh) == ["1.00"]  # pages are made in another process, beyond `stopped`
    shutil.copytree(fresh.root / "feedback", course.root / "feedback", dirs_exist_ok=True)
    for copy in each_stop(course, tmp_path, lambda copy: copy.hand_back(SHEET), how):
        left = files(copy.root / "returned/week")
        if "marks.csv" in left and any(left[name] != old[name] for name in uploads):
            assert b"1.00" in left["marks.csv"] and left["feedback.zip"] != old["feedback.zip"]
        assert sent(copy) == ["1.00"]
