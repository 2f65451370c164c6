"""Homework: setting it, and what nbgrader needs to mark it. Only marking it needs nbgrader."""

from typing import Any


def configure(c: Any) -> None:
    """Set up psc's marking. Teachers' nbgrader_config.py files call this, so it stays here."""
    from psc.course.marking import steps

    steps.configure(c)
