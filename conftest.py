"""Tests never download, and do not depend on a person's own settings for IPython."""

from tempfile import TemporaryDirectory

import pytest


def pytest_configure(config: pytest.Config) -> None:
    """Kernels start with an empty profile, since print options would change the outputs."""
    profile, patch = TemporaryDirectory(ignore_cleanup_errors=True), pytest.MonkeyPatch()
    patch.setenv("IPYTHONDIR", profile.name)
    patch.delenv("PYTHONSTARTUP", raising=False)
    config.add_cleanup(profile.cleanup)
    config.add_cleanup(patch.undo)


def pytest_collectstart(collector: pytest.Collector) -> None:
    """A figure to drag is stored without its script, so nbval has nothing to compare that with."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("application/javascript",)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """A case study whose data is not in the cache is skipped."""
    for path in {item.path for item in items if item.path.suffix == ".ipynb"}:
        from psc.course.publishing import reason_to_skip

        if reason := reason_to_skip(path):
            for item in items:
                if item.path == path:
                    item.add_marker(pytest.mark.skip(reason=reason))
