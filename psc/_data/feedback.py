"""What a user is told on the way: warnings, and a progress bar on request."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar

from tqdm import tqdm

Kind = tuple[str, type[Warning]]  # warnings with the same advice and category are of one kind
_held: ContextVar[dict[Kind, list[str]] | None] = ContextVar("held", default=None)
_NOT_THE_USERS = ("psc.", "sklearn.", "contextlib")
_GUESS: Kind = ("The input was used as it stands.", UserWarning)


def warn(fault: str, advice: str = "", category: type[Warning] = UserWarning) -> None:
    """Warn of a fault: now, or at the end of the enclosing `warning_once`."""
    held = _held.get()
    if held is None:
        _give([fault], advice, category)
    else:
        held.setdefault((advice, category), []).append(fault)


def guess(doubt: str) -> None:
    """Warn that valid input may not be what was meant. If the call fails, its error says so."""
    warn(doubt, *_GUESS)


@contextmanager
def warning_once() -> Iterator[None]:
    """Hold warnings back, and then give one of each kind. It can decorate a function too."""
    if _held.get() is not None:  # an outer call is holding them already
        yield
        return
    held: dict[Kind, list[str]] = {}
    token = _held.set(held)
    try:
        yield
    except BaseException as error:
        if isinstance(error, ValueError) and _GUESS in held:
            error.args = (f"{error} {held.pop(_GUESS)[0]}",)
        with suppress(Warning):  # one that was made an error must not replace this one, or Ctrl+C
            _give_each(held)
        raise
    finally:
        _held.reset(token)
    _give_each(held)


def _give_each(held: dict[Kind, list[str]]) -> None:
    for (advice, category), faults in held.items():
        _give(faults, advice, category)


def _give(faults: list[str], advice: str, category: type[Warning]) -> None:
    """One warning that names the first fault, counts the rest, and points to the user's line."""
    others = len(set(faults)) - 1
    count = f" The same goes for {others} more." if others else ""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_NOT_THE_USERS):
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{faults[0]}{count} {advice}".strip(), category, stacklevel=level)


def progress(verbose: bool | int, task: str, unit: str, total: int | None = None) -> tqdm:
    return tqdm(desc=task, unit=f" {unit}", total=total) if verbose else _Silent()


class _Silent(AbstractContextManager):
    """Takes a bar's calls. A disabled tqdm would still start a thread and make a lock."""

    def __exit__(self, *_: object) -> None: ...
    def update(self, count: int = 1) -> None: ...
    def set_postfix_str(self, text: str, refresh: bool = True) -> None: ...
