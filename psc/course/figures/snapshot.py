"""Keeps a notebook's function drawing the same thing, whatever later cells do to its names."""

from collections.abc import Iterator
from inspect import iscode, isfunction
from types import CodeType, FunctionType
from typing import Any


def frozen(function: Any) -> Any:
    """A copy that keeps what its global names, and those of its helpers, stand for now."""
    scope = getattr(function, "__globals__", {})
    kept = {name: scope[name] for name in ("__name__", "__builtins__") if name in scope}

    def keep(value: Any) -> Any:
        if not (isfunction(value) and value.__globals__ is scope):
            return value
        for name in _names(value.__code__):
            if name in scope and name not in kept:
                kept[name] = None  # first, since a helper may call itself
                kept[name] = keep(scope[name])
        copy = FunctionType(value.__code__, kept, None, value.__defaults__, value.__closure__)
        copy.__kwdefaults__ = value.__kwdefaults__
        return copy

    return keep(function)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in filter(iscode, code.co_consts):  # lambdas, comprehensions and inner functions
        yield from _names(inner)
