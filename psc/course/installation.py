"""Lesson 00's check that the packages which Python finds are those that the course needs."""

from importlib import metadata

from packaging.requirements import Requirement
from packaging.version import Version

_PROJECT = "principal-stiefel-coordinates"


def report() -> str:
    """A line for each package that is missing, too old or too new; or word that all is well."""
    try:
        listed = map(Requirement, metadata.requires(_PROJECT) or [])
    except metadata.PackageNotFoundError:
        return 'psc is not installed. In the course\'s folder, run: pip install ".[course]"'
    needed = [each for each in listed if not each.marker or '"course"' in str(each.marker)]
    faults = dict.fromkeys(filter(None, map(_fault, needed)))
    return "\n".join(faults) or "Everything is installed."


def _fault(needed: Requirement) -> str | None:
    try:
        found = metadata.distribution(needed.name)  # the first on sys.path, as `import` finds it
    except metadata.PackageNotFoundError:
        return f"Missing: {needed.name}"
    for bound in needed.specifier:
        if not bound.contains(found.version, prereleases=True):
            age = "old" if Version(found.version) < Version(bound.version) else "new"
            return (
                f"Too {age}: {needed.name} {found.version}, in {found.locate_file('')}. "
                f"The course needs {needed.name}{bound}."
            )
    return None
