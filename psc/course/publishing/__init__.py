"""The notebooks as files.

`notebooks` finds and reads them, `running` stores their outputs, and `student_copy` copies them
without solutions.
"""

from psc.course.publishing.notebooks import alt_text, find, read, replacing, tagged
from psc.course.publishing.running import reason_to_skip, store_outputs
from psc.course.publishing.student_copy import without_solutions, write_student_copy

__all__ = [
    "alt_text",
    "find",
    "read",
    "reason_to_skip",
    "replacing",
    "store_outputs",
    "tagged",
    "without_solutions",
    "write_student_copy",
]
