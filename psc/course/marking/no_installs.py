"""The IPython extension that keeps a student's `%pip install` out of the teacher's environment.

It guards against accidents. It is no sandbox.
"""

import re
import sys
from typing import Any

_REFUSAL = "Not run: marking installs nothing."
# As a word of a command, and not as a folder on the way to Python: /opt/conda/bin/python.
_INSTALLER = re.compile(
    r"(?<![\w.-])(?:pip[\d.]*|pipx|uv|conda|mamba|micromamba|apt|apt-get|(?:un)?install)"
    r"(?:\.exe)?(?![\w.-]|[/\\]+\w)"
)
# What IPython makes of `!command`, of `%pip` and its like, and of a cell for a shell.
_COMMAND = re.compile(
    r"get_ipython\(\)\.(?:system\(|getoutput\(|"
    r"run_line_magic\((?='(?:pip|uv|conda|mamba|micromamba|sx|system)')|"
    r"run_cell_magic\('(?:bash|sh|cmd|script|sx|system|!)').*"
)


def load_ipython_extension(shell: Any) -> None:
    shell.input_transformers_post.append(without_installs)
    sys.addaudithook(refuse_installers)


def without_installs(lines: list[str]) -> list[str]:
    """A line for an installer is passed over, and the rest of its cell runs."""

    def replace(command: re.Match[str]) -> str:
        names_one = _INSTALLER.search(command[0].replace("\\n", " "))
        return f"print({_REFUSAL!r})" if names_one else command[0]

    return [_COMMAND.sub(replace, line) for line in lines]


def refuse_installers(event: str, arguments: tuple[Any, ...]) -> None:
    """Python code that starts one gets an error."""
    if event in ("subprocess.Popen", "os.system"):
        if _INSTALLER.search(str(arguments[:2])):
            raise PermissionError(_REFUSAL)
    elif event == "import" and arguments[0].startswith("pip._internal"):
        raise ImportError(_REFUSAL)
