"""Links to sections, from the form that editors and code hosts follow to the site's own."""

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
