"""The one place that holds the version. CITATION.cff repeats it, and a test compares them."""

__version__ = "1.1.0"
