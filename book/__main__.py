"""``python -m book``: build the site into _site/, which a failed build leaves as it was."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from book import ROOT, BuildError, contents, staging, widgets


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m book")
    parser.add_argument(
        "--only",
        nargs="+",
        metavar="NAME",
        help="draw the widgets only of notebooks whose file names start so; the rest keep stills",
    )
    options = parser.parse_args(arguments)
    try:
        build(ROOT, options.only)
    except (BuildError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print("Built. Open _site/index.html in a browser.")


def build(root: Path, only: list[str] | None = None) -> None:
    lessons, repository = contents.lessons(root), contents.repository(root)
    work, site = root / "_build", root / "_site"
    drawn = widgets.draw_all(contents.select(lessons, only), work / "widgets")
    source, html = work / "source", work / "html"
    for folder in (source, html, work / "doctrees"):
        shutil.rmtree(folder, ignore_errors=True)
    staging.stage(root, source, lessons, drawn, repository)
    print("Writing the pages.", flush=True)
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning"]
    command += ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", str(work / "doctrees")]
    if subprocess.run([*command, str(source), str(html)], cwd=ROOT).returncode:
        raise BuildError(
            f"Sphinx found the faults above. Files in {source} are copies: mend the originals."
        )
    shutil.rmtree(site, ignore_errors=True)
    html.rename(site)


if __name__ == "__main__":
    main()
