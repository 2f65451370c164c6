"""Blocks that live in a Dask array. Each pass over the data is one Dask computation."""

import sys
from collections.abc import Callable, Iterable
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from dask.base import compute
from dask.delayed import delayed

from psc._data.blocks import add
from psc._data.stored import Check, StoredBlocks, is_exact, read_rows
from psc._kernels.products import Array

_FAN_IN = 8
_PERSIST_BYTES = 64_000_000  # on one machine, a larger array is left as lazy as it came
_CLUSTER_SHARE = 0.25  # on a cluster, it may take this much of the workers' memory


class DaskBlocks(StoredBlocks):
    def __init__(self, array: Any, shape: tuple[int, int, int], check: Check) -> None:
        array = array.rechunk(dict.fromkeys(range(1, array.ndim), -1))  # whole samples
        if array.nbytes <= _room():  # compute it once, and not on every pass
            array = array.persist()
        self._starts = np.cumsum([0, *array.chunks[0]]).tolist()
        pieces = zip(self._starts, array.to_delayed().ravel(), strict=False)
        self._pieces = dict(pieces)  # of those at one start, the last is the one with samples
        super().__init__(array, shape, check)

    def _survey(self, check: Check) -> list[bool]:
        edges = pairwise(self._edges())
        jobs = [delayed(_try)(check, self._piece(start, stop), start) for start, stop in edges]
        found = compute(*jobs)
        for result in found:  # the workers finish in any order, and the first fault is wanted
            if isinstance(result, ValueError):
                raise result
        return list(found)

    def _edges(self) -> list[int]:
        return sorted(set(self._starts))

    def _piece(self, start: int, stop: int) -> Any:
        return self._pieces[start]

    def _each(self, function: Callable[..., Any], extra: Array | None, *args: Any) -> Iterable[Any]:
        return compute(*self._plan(function, extra, args))

    def total(self, function: Callable[..., Any], extra: Array | None, *args: Any) -> Any:
        parts = self._plan(function, extra, args)
        while len(parts) > 1:  # add up on the workers, so that only the sum travels back
            groups = (parts[i : i + _FAN_IN] for i in range(0, len(parts), _FAN_IN))
            parts = [delayed(reduce)(add, group) for group in groups]
        return parts[0].compute()

    def _plan(self, function: Callable[..., Any], extra: Array | None, args: Any) -> list[Any]:
        if self.on_pass:
            self.on_pass()
        shared = [delayed(arg, traverse=False) for arg in args]
        task = delayed(partial(_read_and_apply, self._check, function))
        return [task(*job, *shared) for job in self._jobs(extra)]


def _room() -> float:
    """How many bytes may be kept in memory without asking."""
    return max(_PERSIST_BYTES, _CLUSTER_SHARE * _cluster_memory())


def _cluster_memory() -> int:
    """The bytes that all the workers have, or 0 if there is no cluster."""
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return 0
    try:
        client = distributed.default_client()
    except ValueError:  # there is no client
        return 0
    workers = list(client.scheduler_info()["workers"].values())  # it may list only a few
    return workers[0].get("memory_limit", 0) * len(client.nthreads()) if workers else 0


def _try(check: Check, samples: Any, start: int) -> bool | ValueError:
    try:
        return is_exact(check, samples, start)
    except ValueError as error:
        return error


def _read_and_apply(
    check: Check | None,
    function: Callable[..., Any],
    samples: Any,
    start: int,
    mask: Array,
    *args: Any,
) -> Any:
    return function(read_rows(check, samples, start, mask), *args)
