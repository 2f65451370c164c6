"""Each check passes every right answer and fails every listed wrong one, whatever the seed."""

import numpy as np
import pytest
from other_answers import OTHER_ANSWERS

from psc.course import check
from psc.course.exercises import EXERCISES
from psc.course.exercises.kinds import Challenge, Function

each_exercise = pytest.mark.parametrize("name", EXERCISES)


def seeds(answer):
    """Only a function meets random inputs."""
    return range(25 if callable(answer) else 1)


@each_exercise
def test_right_answers_pass_however_they_are_written(name):
    for answer in OTHER_ANSWERS[name]:
        for seed in seeds(answer):
            verdict = check(name, answer, random_state=seed)
            assert verdict.passed, (answer, seed, verdict)


@each_exercise
def test_wrong_answers_fail_with_their_own_advice(name):
    exercise = EXERCISES[name]
    assert exercise.mistakes
    for advice, wrong in exercise.mistakes.items():
        for seed in seeds(wrong):
            verdict = check(name, wrong, random_state=seed)
            assert not verdict.passed, (advice, seed)
            assert advice in verdict.message, seed
    if isinstance(exercise, Function):
        assert not check(name, lambda *a: exercise.reference(*a) + 0.05, random_state=0).passed
    elif not isinstance(exercise, Challenge):
        assert not check(name, 123.4).passed


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (lambda A: None, "`return` missing"),
        (lambda A: A, "should be an array of shape (5, 2, 2)"),
        (lambda A: -A.mT @ A, "sign is wrong"),
        (lambda A: A.mT @ A / 2, "0.5 times"),
        (lambda A: A.mT @ A * 1e-16, "is zero, up to rounding"),
        (lambda A: A.mT @ A * np.nan, "NaN"),
        (lambda A: A.transpose() @ A, "Use A.mT"),
        (lambda A: A.T.dot(A), "use @ in place of dot"),
        (lambda A: A.mt @ A, "raised AttributeError"),
        (eval("lambda A: np.swapaxes(A, 1, 2) @ A", {}), "Put `import numpy as np` above"),
        (eval("lambda A: a.mT @ a", {}), "spelling and capitals"),
        (np.eye(2), "function itself"),
    ],
)
def test_a_check_says_what_is_off(answer, advice):
    assert advice in check("0.1", answer, random_state=0).message


def test_a_percentage_is_told_from_a_share():
    assert "percentage" in check("8.5", 25).message
    assert "percentage" not in check("8.5", 26).message
    assert check("4.1", 80).message == "Not yet. That is too large."  # it asks for no share


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (0.081, "Right"),
        ("0.08", "give another figure"),
        (0.0812, "Right"),
        (0.0816, "Right"),
        (0.0818, "too large"),
        (0.07, "too small"),
        (-0.08088023, "sign is wrong"),
        ("a little", "should be a number"),
        (np.nan, "should be a number"),
        ([0.08, 0.08], "should be a single number"),
        (None, "`return` missing"),
    ],
)
def test_a_number_is_judged_by_how_near_it_is(answer, advice):
    assert advice in check("7.3", answer).message


@pytest.mark.parametrize("answer", ["0, 0, 90", {0, 89}, [[0], [0, 90]]])
def test_an_answer_in_another_form_is_not_called_wrong(answer):
    verdict = check("6.4", answer)
    assert not verdict and verdict.message.startswith("Not read")
    assert "the form that the exercise asks for" in verdict.message


def test_an_exercises_number_needs_no_quotes():
    assert check(4.1, 0.8)


def test_no_mistake_raises_an_error_by_accident():
    """Lesson 00's are meant to. Every right answer is a number or an array, and never text."""
    for name, exercise in EXERCISES.items():
        if isinstance(exercise, Function) and name != "0.1":
            inputs = exercise.inputs(np.random.default_rng(0))
            for function in [exercise.reference, *exercise.mistakes.values()]:
                assert not isinstance(function(*inputs), str), name
