"""How a typed answer is read. The website's answer boxes are given the same patterns."""

import re

# Each pattern means the same to Python and to JavaScript, whose \s differ. Each can match a text in
# only one way, and tries a run of characters only from its start, so its time is linear.
_SPACE = "\t-\r \u00a0\u2000-\u200b\u202f\u3000\ufeff"
_WRAPPING = " ()\"'`\u00ab\u00bb\u2018-\u201e"  # spaces, brackets and quotes
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?"

# Substitutions, made in this order on the text in lower case.
TIDYING = [
    (f"[{_SPACE}]+", " "),
    (f"^[{_WRAPPING}]+", ""),
    (f"([^.{_WRAPPING}])[.{_WRAPPING}]+$", r"\1"),
    ("[\u2212\u2013]", "-"),  # a minus sign, and a dash
    ("^[a-z\u03b1-\u03c9][a-z0-9_]* ?[=\u2248] ?([0-9.,+-])", r"\1"),  # k = 8
    ("([0-9]) ?(?:[\u00b0\u00ba]|deg|degrees)$", r"\1"),
]
AMBIGUOUS = "(?:^|[ /+-])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])"  # 1,500 is 1.5 to some, 1500 to others
NUMBER = f"^({_DECIMAL})(?: ?/ ?({_DECIMAL}))?( ?%)?$"  # once each comma has become a point

TWO_MEANINGS = "That comma could mark decimals or thousands. Write 1.500 or 1500, say."
NO_NUMBER = "The answer should be a number, such as 12, 0.75 or 3/4. Work out any formula first."
NO_WORD = "Answer with one of the words offered."
PAIR = "Python takes a comma to separate two numbers. Write one, with a decimal point: 0.75, say."


class UnreadError(Exception):
    """The answer could not be read, and so is neither right nor wrong."""


def tidy(text: str) -> str:
    text = text.lower()
    for pattern, replacement in TIDYING:
        text = re.sub(pattern, replacement, text)
    return text


def read_number(text: str) -> float:
    """A decimal, with a point or a comma; a fraction; or a percentage."""
    text = tidy(text)
    if re.search(AMBIGUOUS, text):
        raise UnreadError(TWO_MEANINGS)
    found = re.match(NUMBER, text.replace(",", "."))
    if not found or not (below := float(found[2] or 1)):
        raise UnreadError(NO_NUMBER)
    return float(found[1]) / below / (100 if found[3] else 1)
