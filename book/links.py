"""A page's links: those to sections, in the site's own form, and the buttons under its title."""

import re
from urllib.parse import unquote

ANCHOR = re.compile(r'<a id="([^"]+)"></a>$', re.M)  # it ends each heading that is linked to
SECTION_LINK = re.compile(r"\]\(([\w./]*)#([^)\s]+)\)")


def slug(name: str) -> str:
    """Jupyter's name for a heading, Do-not-centre!, as GitHub's and MyST's, do-not-centre."""
    return re.sub(r"[^\w-]", "", unquote(name).lower())


def for_the_site(text: str) -> str:
    """Markdown whose headings have only the names that MyST gives them, and checks."""
    return SECTION_LINK.sub(lambda link: f"]({link[1]}#{slug(link[2])})", ANCHOR.sub("", text))


def with_buttons(text: str, links: list[str]) -> str:
    """Markdown, with these HTML links as a row of buttons under its title."""
    title, _, rest = text.partition("\n")
    return f'{title}\n\n<p class="buttons">{" ".join(links)}</p>\n\n{rest}'
