"""Run a command without a person's own settings for pip, except those that reach the packages.

Settings such as `user` or `target` would send an install elsewhere than the course's environment.
A mirror, a proxy or a certificate may be the only way to install at all, so those are kept. So is
the system's configuration file, which is its administrator's.
"""

import os
import subprocess
import sys
from ast import literal_eval
from pathlib import Path

KEPT = {
    *("index-url", "extra-index-url", "find-links", "no-index", "trusted-host"),
    *("proxy", "cert", "client-cert", "keyring-provider", "use-feature"),
    *("timeout", "default-timeout", "retries", "cache-dir", "no-cache-dir"),
    "disable-pip-version-check",
}


def kept_settings() -> dict[str, str]:
    """The settings to keep, as the environment variables that pip reads."""
    command = [sys.executable, "-m", "pip", "config", "list"]
    listing = subprocess.check_output(command, env=os.environ | {"PIP_QUIET": "0"}, text=True)
    kept = {}
    for section in ("global.", "install.", ":env:."):  # each overrides those before it
        for line in listing.splitlines():
            name, _, value = line.removeprefix(section).partition("=")
            if line.startswith(section) and name in KEPT:
                kept[f"PIP_{name.upper().replace('-', '_')}"] = literal_eval(value)
    return kept


def main(command: list[str]) -> None:
    others = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    ours = {"PIP_CONFIG_FILE": str(Path(__file__).resolve().with_name("plain_pip.conf"))}
    os.execvpe(command[0], command, others | kept_settings() | ours)


if __name__ == "__main__":
    main(sys.argv[1:])
