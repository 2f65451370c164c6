"""Starting the kernel that runs a student's code, in a sandbox that bubblewrap makes."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import psutil
from jupyter_client.manager import AsyncKernelManager
from traitlets import Bool, Float
from traitlets.config import Configurable

import psc
from psc.datasets._cache import cache_folder
from psc.datasets._registry import SOURCES

_SETTINGS = {
    "NBGRADER_EXECUTION": "autograde",
    "PIP_PYTHON": "(marking installs nothing)",  # pip finds no such Python, and stops at once
    **dict.fromkeys(["CONDA_DRY_RUN", "MAMBA_DRY_RUN"], "true"),
    "DASK_NUM_WORKERS": "1",  # each student has one core
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
}
_INSIDE = {"HOME": "/tmp", "USER": "student", "LANG": "C.UTF-8", "MALLOC_ARENA_MAX": "2"}
_INSIDE |= {"PYTHONPATH": "/psc/lib", "PSC_DATA_DIR": "/psc/data"}
_SYSTEM = "/usr/share /etc/alternatives /etc/fonts /etc/hosts /etc/ld.so.cache /etc/localtime"
_OF_A_PREFIX = "bin sbin lib lib64 libexec pyvenv.cfg"  # and not its settings, or a folder of work


class Confinement(Configurable):
    enabled = Bool(True).tag(config=True)
    gigabytes = Float(4).tag(config=True)  # of memory and files, for one run of one notebook

    def require(self) -> None:
        if self.enabled:
            try_the_sandbox()


@cache
def try_the_sandbox() -> None:
    """Raises a ValueError, which names the ways on, unless it can be made here."""
    cause = "this needs Linux"
    if sys.platform == "linux" and not _bwrap():
        cause = "install bubblewrap, as with `sudo apt install bubblewrap`"
    elif sys.platform == "linux":
        with TemporaryDirectory() as scratch:
            command = _confined([sys.executable, "-c", "import ipykernel"], Path(scratch), 4)
            tried = subprocess.run(command, env=_environment(sys.executable), capture_output=True)
        if not tried.returncode:
            return
        cause = f"bubblewrap fails ({tried.stderr.decode(errors='replace').strip()[-300:]})"
    raise ValueError(
        f"Students' code cannot be confined here: {cause}. Or mark on another Linux machine, or a "
        "virtual one, that allows user namespaces. To run their code with all of your own rights "
        "instead, add this line to nbgrader_config.py: c.Confinement.enabled = False"
    )


class MarkingKernel(AsyncKernelManager):
    def work_in(self, scratch: Path) -> None:
        """The kernel may write to this folder, whose work/ holds a copy of the student's files."""
        self._scratch, self._rules = scratch, Confinement(config=self.config)
        self.connection_file = str(scratch / "kernel.json")
        if os.name == "posix":  # sockets in that folder, since the sandbox has no network
            self.transport, self.ip = "ipc", str(scratch / "socket")

    async def _async_launch_kernel(self, kernel_cmd: list[str], **kw: Any) -> None:
        kw.update(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=kw["env"] | _SETTINGS)
        if self._rules.enabled:
            kernel_cmd = [shutil.which(kernel_cmd[0]) or kernel_cmd[0], *kernel_cmd[1:]]
            own = self.kernel_spec.env if self.kernel_spec else {}
            kw.update(env=_environment(kernel_cmd[0]) | own, independent=True)
            kernel_cmd = _confined(kernel_cmd, self._scratch, self._rules.gigabytes)
        await super()._async_launch_kernel(kernel_cmd, **kw)

    async def _async_is_alive(self) -> bool:
        """Asked once a second. The system limits each process, and this limits their sum."""
        process, limit = getattr(self.provisioner, "process", None), self._rules.gigabytes * 1e9
        if self._rules.enabled and process and _bytes_used(process.pid, self._scratch) > limit:
            process.kill()
        return await super()._async_is_alive()


def _bwrap() -> str | None:
    """Python's environment may have it, and may not have been activated."""
    return shutil.which("bwrap") or shutil.which(Path(sys.executable).with_name("bwrap"))


def _environment(program: str) -> dict[str, str]:
    return _SETTINGS | _INSIDE | {"PATH": f"{Path(program).parent}:/usr/local/bin:/usr/bin:/bin"}


def _confined(command: list[str], scratch: Path, gigabytes: float) -> list[str]:
    for name in ("tmp", "work"):
        (scratch / name).mkdir(exist_ok=True)
    shown = {path: str(path) for path in _software(Path(command[0]))}
    shown[Path(psc.__file__).parent] = "/psc/lib/psc"  # without the folder round it
    if site.ENABLE_USER_SITE:  # what `pip install --user` fills
        inside = sysconfig.get_path("purelib", "posix_user", {"userbase": "/tmp/.local"})
        shown[Path(site.getusersitepackages())] = inside
    for source in (source for sources in SOURCES.values() for source in sources):
        shown[cache_folder().resolve() / source.name] = f"/psc/data/{source.name}"
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):  # slow to make again
        shown[fonts] = f"/tmp/.cache/matplotlib/{fonts.name}"
    # An interrupt goes to the kernel's whole group of processes, and must not end bubblewrap.
    limits = f"trap '' INT; ulimit -c 0; ulimit -v {int(gigabytes * 1e9 / 1024)}; exec \"$@\""
    words: list[object] = ["/bin/sh", "-c", limits, "sh", _bwrap(), "--unshare-all"]
    words += ["--die-with-parent", "--cap-drop", "ALL", "--proc", "/proc", "--dev", "/dev"]
    words += ["--bind", scratch / "tmp", "/tmp", "--bind", scratch / "tmp", "/dev/shm"]
    words += ["--bind", scratch, scratch, "--chdir", scratch / "work"]
    words += [word for pair in shown.items() for word in ("--ro-bind-try", *pair)]
    return [*map(str, words), "--remount-ro", "/dev", "--remount-ro", "/", *command]


def _software(program: Path) -> list[Path]:
    """The system's programs and libraries, and those of each environment that `program` is in."""
    prefixes = {Path(prefix) for prefix in ("/", "/usr", "/usr/local", sys.prefix, sys.base_prefix)}
    while program.is_symlink():
        prefixes.add(program.parent.parent)
        program = Path(os.path.normpath(program.parent / program.readlink()))
    prefixes |= {program.parent.parent, program.resolve().parent.parent}
    paths = {prefix / name for prefix in prefixes for name in _OF_A_PREFIX.split()}
    paths |= set(map(Path, _SYSTEM.split()))
    return sorted(path for path in paths if path.exists() and paths.isdisjoint(path.parents))


def _bytes_used(pid: int, scratch: Path) -> int:
    used = 0
    with suppress(psutil.NoSuchProcess):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                used += process.memory_full_info().pss
    for folder, _, names in os.walk(scratch):
        with suppress(OSError):
            used += sum(os.lstat(os.path.join(folder, name)).st_size for name in names)
    return used
