"""The rules of "Links to sections" in docs/architecture.md. tests/browser clicks the links."""

import re

import pytest
from sections import ALL_LINKS, PAGES, ROOT, headings, links, markdown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_link_names_its_heading_as_jupyter_or_a_code_host_does_and_as_its_anchor_does(page):
    for target, name in links(page):
        assert name in headings(target), f'End the heading in {target} with <a id="{name}"></a>'
        text = headings(target)[name]
        jupyters = text.replace(" ", "-")
        githubs = re.sub(r"[^\w-]", "", jupyters.lower())
        assert name == (jupyters if target.suffix == ".ipynb" else githubs)
        assert len(re.findall(rf"^#+ {re.escape(text)}(?:<a|$)", markdown(target), re.M)) == 1


def test_every_anchor_is_linked_to():
    assert len(ALL_LINKS) > 50
    assert {(page, name) for page in PAGES for name in headings(page)} == set(ALL_LINKS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_each_doi_and_arxiv_number_links_to_itself(page):
    text = markdown(page)
    for kind, host in [("doi", "doi.org"), ("arXiv", "arxiv.org/abs")]:
        for number in re.findall(rf"\b{kind}:(\d[^\s\]]+)", text):
            assert f"[{kind}:{number}](https://{host}/{number})" in text


def test_lesson_00_leads_to_the_glossary():
    assert "](../docs/glossary.md)" in markdown(ROOT / "notebooks/00_start_here.ipynb")


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("citing", "a-methods-paragraph"),
        ("editors", "handing-in-a-page"),
        ("when_to_use", "against-pca-of-the-projectors"),
    ],
)
def test_a_link_in_a_students_copy_of_a_released_lesson_still_lands(page, name):
    assert name in headings(ROOT / f"docs/{page}.md")
