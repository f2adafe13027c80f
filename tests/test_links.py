"""Relative links lead somewhere when the pages are read on a code host. The site's build checks its own."""

import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from support import REPOSITORY

PAGES = [*sorted(REPOSITORY.glob("*.md")), *sorted((REPOSITORY / "docs").rglob("*.md"))]
MARKDOWN = MarkdownIt().enable("table")


def anchors(page):
    """As GitHub makes them: lower case, no punctuation but - and _, a hyphen for each space, and repeats numbered."""
    tokens = MARKDOWN.parse(page.read_text("utf-8"))
    seen = Counter()
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            text = "".join(each.content for each in tokens[at + 1].children if each.type in ("text", "code_inline"))
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            yield f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1


def leads_somewhere(page, address):
    parts = urlsplit(address)
    if parts.scheme or parts.netloc:
        return True
    target = page.parent / unquote(parts.path) if parts.path else page
    if not target.exists():
        return False
    return not parts.fragment or target.suffix != ".md" or unquote(parts.fragment) in anchors(target)


def broken_links(page):
    inline = [each for token in MARKDOWN.parse(page.read_text("utf-8")) for each in token.children or ()]
    addresses = [each.attrGet("href") or each.attrGet("src") for each in inline]
    return [address for address in addresses if address and not leads_somewhere(page, address)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(REPOSITORY).as_posix())
def test_no_link_is_broken(page):
    assert broken_links(page) == []


@pytest.mark.parametrize(
    ("text", "broken"),
    [
        ("[a](other.md) [b](other.md#ab-and-c_d) [c](other.md#again-1) [d](#here) [e](https://example.org/#x)", []),
        ("`[a](absent.md)`", []),
        ("[a](absent.md)", ["absent.md"]),
        ("[a](other.md#a-b-and-c-d)", ["other.md#a-b-and-c-d"]),
        ("[a](other.md#comment)", ["other.md#comment"]),
        ("[a](#again)", ["#again"]),
        ("| a |\n|---|\n| ![a](absent.png) |", ["absent.png"]),
    ],
)
def test_broken_links_are_found(text, broken, tmp_path):
    (tmp_path / "other.md").write_text("# `a.b` and *c_d*\n## Again\n## Again\n```sh\n# comment\n```\n")
    (tmp_path / "page.md").write_text(f"# Here\n\n{text}\n")
    assert broken_links(tmp_path / "page.md") == broken
