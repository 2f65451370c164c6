"""The guard against results that cannot fit in memory."""

import os
from collections.abc import Iterator, Sequence
from math import prod
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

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
            f"{memory / 1e9:.1f} GB of memory. Work on fewer samples at a time."
        )


def _limits() -> Iterator[int]:
    """The limits, in cgroup v2 or v1, of this process's control groups and those above them."""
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
