"""The manual's links lead somewhere, and the README leads to every page."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = {
    path: MarkdownIt().enable("table").parse(path.read_text("utf-8"))
    for path in [README, *(ROOT / "docs").rglob("*.md")]
}


def links(page):
    for block in PAGES[page]:
        for token in block.children or ():
            url = urlsplit(token.attrGet("href") or token.attrGet("src") or "")
            # The guides may name the server's own pages, from its root.
            if (url.path or url.fragment) and not url.scheme and not url.path.startswith("/"):
                target = (page.parent / unquote(url.path)).resolve() if url.path else page
                yield target, unquote(url.fragment)


def anchors(page):
    """As GitHub makes them."""
    tokens = PAGES.get(page, [])
    titles = [tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_relative_link_and_anchor_resolves():
    broken = [
        f"{page.relative_to(ROOT)}: {target}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - {target for target, _ in links(README)} == {README}
