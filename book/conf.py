"""Sphinx's settings."""

from pathlib import Path
from typing import Any

from book import tables

project = html_title = "Principal Stiefel Coordinates"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
]
exclude_patterns = ["_files"]

nb_execution_mode = "off"
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
mathjax3_config = {
    # An unknown command is then an error, which the tests see, and not merely red.
    "tex": {"packages": {"[-]": ["noundefined"]}},
    # Otherwise the Tab key stops at every formula.
    "options": {"menuOptions": {"settings": {"inTabOrder": False}}},
}

autodoc_typehints = "none"
default_role = "literal"
napoleon_use_ivar = True
napoleon_attr_annotations = False
strip_signature_backslash = True  # without it, napoleon drops the underscore that ends alpha_
toc_object_entries_show_parents = "hide"

copybutton_exclude = ".linenos, .gp, .go"
copybutton_selector = "div:not(.output) > div.highlight pre"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "back_to_top_button": False,  # it floats over the figures' controls
    "footer_content_items": [],
    "logo": {"text": project, "alt_text": ""},
    "navbar_persistent": [],
    "pygments_dark_style": "github-dark-high-contrast",
    "pygments_light_style": "a11y-high-contrast-light",
    "search_bar_text": "Search the course",
    "toc_title": "On this page",
    "use_download_button": False,
    "use_fullscreen_button": False,
}
html_context = {"default_mode": "auto"}
html_copy_source = False
html_use_index = html_domain_indices = False
html_favicon = html_logo = "static/logo.svg"
html_static_path = ["static"]
html_css_files = ["book.css", "tables.css", "print.css"]
html_js_files = [
    (path.name, {"defer": "defer"}) for path in sorted(Path(__file__).parent.glob("static/*.js"))
]
templates_path = ["templates"]


def setup(app: Any) -> None:
    app.config.html_extra_path = [str(Path(app.srcdir, "_files"))]
    app.connect("html-page-context", _formulas_in_search_results, priority=100)
    app.connect("html-page-context", _classify_tables)


def _formulas_in_search_results(app: Any, name: str, _: str, context: Any, doctree: Any) -> None:
    """Sphinx gives MathJax only to the pages that it knows to have formulas."""
    if name == "search":
        context["has_maths_elements"] = True


def _classify_tables(app: Any, name: str, _: str, context: Any, doctree: Any) -> None:
    if "body" in context:
        context["body"] = tables.classified(context["body"])
