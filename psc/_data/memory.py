"""The guard against results that cannot fit in memory."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import prod
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

_ADVICE = "Work on fewer samples, or fewer dimensions, at a time."
_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def require_memory(shape: Sequence[int], what: str, dtype: DTypeLike = float) -> None:
    """Refuse at once an array larger than the machine's (or the container's) memory."""
    needed = np.dtype(dtype).itemsize * prod(map(int, shape))
    if needed < 2**28 or not hasattr(os, "sysconf"):  # Windows refuses the allocation itself
        return
    memory = min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *_limits()])
    if needed > memory:
        raise MemoryError(
            f"{what}, of shape {tuple(shape)}, needs {needed / 1e9:,.1f} GB, and there are "
            f"{memory / 1e9:.1f} GB of memory. {_ADVICE}"
        )


@contextmanager
def explaining_memory() -> Iterator[None]:
    """Give advice where it is the allocation that refuses. This decorates each entry point."""
    try:
        yield
    except MemoryError as error:
        if type(error) is MemoryError and error.args:  # it is ours
            raise
        raise MemoryError(f"There is too little memory for this. {_ADVICE} {error}") from None


def _limits() -> Iterator[int]:
    """The process's own limit, and those of its control groups (v2 or v1) and the ones above."""
    import resource

    if (own := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        yield own
    for group in _control_groups():
        for file in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            if (limit := _text(_GROUPS / file)).isdigit():
                yield int(limit)


def _control_groups() -> set[Path]:
    groups = {Path()}
    for line in _text(_MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers:  # v2 names none
            own = Path(path.lstrip("/"))
            groups.update([own, *own.parents])
    return groups


def _text(path: Path) -> str:
    try:
        return path.read_text().strip()
    except OSError:
        return ""
