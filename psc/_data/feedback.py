"""What a user is told on the way: warnings, and a progress bar on request."""

import sys
import warnings
from contextlib import AbstractContextManager

from tqdm import tqdm

_NOT_THE_USERS = ("psc.", "sklearn.", "contextlib")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """A warning that points to the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_NOT_THE_USERS):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def progress(verbose: bool | int, task: str, unit: str, total: int | None = None) -> tqdm:
    return tqdm(desc=task, unit=f" {unit}", total=total) if verbose else _Silent()


class _Silent(AbstractContextManager):
    """Takes a bar's calls. A disabled tqdm would still start a thread and make a lock."""

    def __exit__(self, *_: object) -> None: ...
    def update(self, count: int = 1) -> None: ...
    def set_postfix_str(self, text: str, refresh: bool = True) -> None: ...
