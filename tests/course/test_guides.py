"""The teaching plans and the reading list agree with the lessons."""

import re
from pathlib import Path

import pytest

from psc.course import publishing

ROOT = Path(__file__).parents[2]
LESSONS = {
    re.match(r"# (?:Case study )?(\w+)", cells[0].source)[1]: cells
    for cells in (publishing.read(path).cells for path in publishing.find(ROOT / "notebooks"))
}
READING, EXERCISES = 1, 2
PROBLEM_MINUTES = 25


def rows(page, heading=""):
    """The cells of each row of the tables in a page, or in one section of it."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    section = re.split(rf"# {heading}(?:<a .*)?\n", text)[1].split("\n#")[0] if heading else text
    bodies = re.findall(r"^\|-.*\n((?:\|.*\n)+)", section, re.M)
    return [row.split("|")[1:-1] for body in bodies for row in body.splitlines()]


def numbers(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def minutes(lessons, *kinds):
    """The time for "15, and one of 11 and 12", with the longest of those on offer."""

    def each(text):
        heads = [LESSONS[label][0].source for label in re.findall(r"\d\d", text)]
        times = [re.search(r"(\d+) minutes of reading, and (\d+)", head) for head in heads]
        return [sum(int(time[kind]) for kind in kinds) for time in times]

    fixed, count, choice = re.fullmatch(r"(.*?)(?:(one|two) of(.*))?", lessons).groups("")
    return sum(each(fixed) + sorted(each(choice))[-2 if count == "two" else -1 :])


def test_the_one_day_plan_adds_up():
    assert len(blocks := rows("teaching.md", "One day")) == 4
    for block, lessons, reading, exercises, _ in blocks:
        assert int(reading) == minutes(lessons, READING)
        assert numbers(block)[1] >= int(reading) + 5 * exercises.count(".")


def test_the_six_week_plan_adds_up_and_sets_problems_that_exist():
    assert len(weeks := rows("teaching.md", "Six weeks")) == 6
    for _, in_class, at_home, stated, hand_in in weeks:
        problems = re.findall(r"\b\d[a-c]\b", hand_in)
        home = minutes(in_class, EXERCISES) + minutes(at_home, READING, EXERCISES)
        home += PROBLEM_MINUTES * len(problems)
        assert numbers(stated) == [minutes(in_class, READING), home]
        assert minutes(in_class, READING) <= 100 and home <= 180
        for name in problems:
            assert f"0{name[0]}" in in_class + at_home
            assert any(c.source.startswith(f"### Problem {name}:") for c in LESSONS[f"0{name[0]}"])


@pytest.mark.parametrize("label", LESSONS)
def test_a_lesson_states_the_time_for_its_problems(label):
    cells = LESSONS[label]
    total = PROBLEM_MINUTES * sum(publishing.tagged(cell, "problem") for cell in cells)
    noun = "problem" if total == PROBLEM_MINUTES else "problems" if total else "problems?"
    stated = re.search(rf"Allow (\d+) more for the {noun}\b", cells[0].source)
    assert (int(stated[1]) if stated else 0) == total


@pytest.mark.parametrize("label", LESSONS)
def test_a_lesson_names_the_works_that_the_reading_list_gives_it(label):
    listed = [work for work, _, where in rows("reading.md") if label in re.findall(r"\w+", where)]
    ending = re.search(r"\*\*In the books:\*\*(.*)", LESSONS[label][-1].source)
    assert bool(ending) == bool(listed)
    for work in listed:
        assert re.match(r" (.+?)(,| and)", work)[1] in ending[1]
