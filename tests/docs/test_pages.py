"""The manual as text: its links, its index and its generated lists."""

import re

import pytest

from tests.support.docs import PAGES, prose_of
from tests.support.product import ROOT
from tests.support.reference_pages import renewed_pages


def resolves(folder, link):
    name, _, anchor = link.partition("#")
    if not (folder / name).exists():
        return False
    titles = re.findall(r"(?m)^#+ (.+)", prose_of((folder / name).stem)) if anchor else []
    return not anchor or anchor in (
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
    )


@pytest.mark.parametrize("page", PAGES)
def test_each_link_and_anchor_resolves(page):
    links = re.findall(r"\]\((?!https?:)(.+?)\)", prose_of(page))
    whole = [f"{page}.md{link}" if link.startswith("#") else link for link in links]
    assert [link for link in whole if not resolves(PAGES[page].parent, link)] == []


def test_each_page_that_the_source_names_exists():
    sources = [
        path
        for folder in ("dbt_project", "ingest", "udfs", "warehouse", "benchmarks")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".sql", ".yml", ".toml", ".md", ".html", ".js")
    ]
    named = {
        link
        for path in sources
        for link in re.findall(r"(?<![\w/])docs/[\w-]+\.md(?:#[\w-]+)?", path.read_text("utf-8"))
    }
    assert named
    assert [link for link in named if not resolves(ROOT, link)] == []


def test_the_readme_lists_every_page():
    index = prose_of("README").partition("## Documentation")[2]
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in index] == []


def test_the_japanese_readme_has_the_figures_and_the_links_of_the_english():
    english, japanese = prose_of("README"), prose_of("README.ja")
    facts = set(re.findall(r"\d+\.\d+|\d+%|docs/[\w.-]+", english))
    assert facts
    assert sorted(fact for fact in facts if fact not in japanese) == []


def test_the_lists_of_settings_and_tables_are_those_of_the_code():
    for page, text in renewed_pages().items():
        assert (ROOT / page).read_text(encoding="utf-8") == text, "run `make docs`"
