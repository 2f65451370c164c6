"""Tests never download: a case study whose data is not in the cache is skipped."""

import pytest


def pytest_collectstart(collector: pytest.Collector) -> None:
    """A figure to drag is stored without its script, so nbval has nothing to compare that with."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("application/javascript",)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for path in {item.path for item in items if item.path.suffix == ".ipynb"}:
        from psc.course.publishing import reason_to_skip

        if reason := reason_to_skip(path):
            for item in items:
                if item.path == path:
                    item.add_marker(pytest.mark.skip(reason=reason))
