"""How near a typed number must be."""

import re
from pathlib import Path

import pytest

from psc.course import check, publishing
from psc.course.exercises import EXERCISES
from psc.course.exercises.kinds import Value

NUMBERS = {
    name: exercise.reference
    for name, exercise in EXERCISES.items()
    if isinstance(exercise, Value) and not exercise.words()
}
MEASURES = {name: right for name, right in NUMBERS.items() if isinstance(right, float)}


@pytest.mark.parametrize(("name", "right"), MEASURES.items())
def test_two_figures_or_one_per_cent_pass_and_one_figure_does_not(name, right):
    rounded = [float(f"{right:.{figures}g}") for figures in range(1, 7)]
    for answer in [*rounded[1:], 0.99 * right, 1.01 * right]:
        assert check(name, answer).passed, answer
    for answer in (0.9889 * right, 1.0111 * right):
        assert not check(name, answer).passed, answer
    if abs(rounded[0] / right - 1) > 0.01:
        verdict = check(name, rounded[0])
        assert not verdict.passed and "give another figure" in verdict.message


@pytest.mark.parametrize("name", sorted(NUMBERS.keys() - MEASURES.keys()))
def test_a_count_is_exact(name):
    right = NUMBERS[name]
    assert check(name, float(right)).passed
    assert not any(check(name, right + off).passed for off in (-0.001, 0.001, 1))


@pytest.mark.parametrize(
    ("exercise", "answer", "fault"),
    [
        (Value(250.0), 200, "another figure"),
        (Value(250.0), 300, "another figure"),
        (Value(0.125), 0.12, None),
        (Value(0.125), 0.13, None),
        (Value(-1.559), -1.55, None),
        (Value(-1.559), -2, "another figure"),
        (Value(0.0), 0.001, "too large"),
        (Value(9.96), 10, None),
        (Value(1234), 1230, "too small"),
        (Value(0.25, {"Count again.": 0.3}), 0.3, "Count again."),
        (Value(100.0, {"One too many.": 101.0}), 100.4, None),
        (Value(100.0, {"One too many.": 101.0}), 100.5, "another figure"),
        (Value(100.0, {"One too many.": 101.0}), 101, "One too many."),
        (Value(1.54, {"No.": 1.47}), 1.5, "another figure"),
        (Value(0.8, {"That is its root.": 0.894}), 0.9, "That is its root."),
    ],
)
def test_ties_signs_and_mistakes_that_are_as_near(exercise, answer, fault):
    found = exercise.fault(answer, None)
    assert found is None if fault is None else fault in found


def test_no_solution_quotes_its_answer_to_too_few_figures():
    quoted = []
    for path in publishing.find(Path(__file__).parents[3] / "notebooks"):
        for cell in publishing.read(path).cells:
            if publishing.tagged(cell, "check"):
                name = cell.source.split('"')[1]
            elif publishing.tagged(cell, "solution") and name in MEASURES:
                prose = re.sub(r"```.*?```|\$.*?\$", "", cell.source, flags=re.S)
                quoted += [(name, number) for number in re.findall(r"\d+(?:\.\d+)?", prose)]
    assert len(quoted) > 10
    assert [pair for pair in quoted if "another figure" in check(*pair).message] == []
