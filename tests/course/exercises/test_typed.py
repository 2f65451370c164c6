"""How a typed answer is read, and what is said of one that cannot be."""

from fractions import Fraction

import numpy as np
import pytest
from typings import LONG, NO_NUMBERS, NUMBERS, TWO_MEANINGS

from psc.course import check
from psc.course.exercises.typed import read_number


@pytest.mark.parametrize(("text", "number"), NUMBERS.items())
def test_a_number_is_read_as_people_type_it(text, number):
    assert read_number(text) == pytest.approx(number)
    assert check("4.1", text).message == check("4.1", number).message


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [
        *(("4.1", text, "decimals or thousands") for text in TWO_MEANINGS),
        *(("4.1", text, "should be a number") for text in NO_NUMBERS),
        *(("14.4", truth, "should be a number") for truth in (True, np.True_, np.array(True))),
        ("13.3", False, "should be a number"),
        ("17.2", "a = c", "words offered"),
        ("4.1", (0, 8), "decimal point"),
        ("5.2", "niether", "words offered"),
        ("5.2", 3, "words offered"),
    ],
)
def test_what_cannot_be_read_does_not_look_wrong(name, answer, advice):
    verdict, wrong = check(name, answer), check("4.1", "1/2")
    assert not verdict and verdict.message.startswith("Not read") and advice in verdict.message
    assert wrong.message.startswith("Not yet") and wrong.colour in wrong._repr_html_()
    assert wrong.colour not in verdict._repr_html_()


def test_words_in_curly_quotes_and_pythons_own_fractions():
    assert check("5.2", "\u201cNeither.\u201d") and check("4.1", Fraction(4, 5))


def test_a_word_with_a_line_ending_from_any_system():
    assert all(check("5.2", f"neither{ending}") for ending in ("\n", "\r\n", "\r"))


def test_very_long_answers_get_their_verdict():
    assert not any(check(name, text).judged for name in ("4.1", "5.2") for text in LONG)
    assert check("4.1", "0.8" + "0" * 10**6 + " " * 10**6)
