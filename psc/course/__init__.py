"""Support for the notebooks: figures, widgets and exercise checks.

It is not part of the library, but students' copies of the notebooks rely on its names: keep them.
They are loaded on first use, so that `rivals` can be imported without Jupyter or matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from psc.course._notebook import check, choice, draggable, explore, figure, slider, turntable

__all__ = ["check", "choice", "draggable", "explore", "figure", "slider", "turntable"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("psc.course._notebook"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
