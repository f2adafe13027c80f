"""Gives each heading the anchor that a code host gives it, so that an address ends the same way in both places.

MyST accepts such an anchor in a link, but the built page has docutils' own: `a-b` for the heading "a.b", not `ab`.
"""

from docutils import nodes
from sphinx.application import Sphinx

# Sphinx copies the anchors into the page's table of contents at priority 500.
_BEFORE_CONTENTS = 400


def _put_slugs_first(app: Sphinx, page: nodes.document) -> None:
    slug_of = {}
    for section in page.findall(nodes.section):
        if slug := section.get("slug"):
            slug_of[section["ids"][0]] = slug
            section["ids"] = [slug, *(each for each in section["ids"] if each != slug)]
    for link in page.findall(nodes.reference):
        if link.get("refid") in slug_of:
            link["refid"] = slug_of[link["refid"]]
    # Links from other pages are resolved later, through this record of MyST's.
    headings = app.env.metadata[app.env.docname].get("myst_slugs", {})
    for slug, (line, _, title) in headings.items():
        headings[slug] = (line, slug, title)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _put_slugs_first, priority=_BEFORE_CONTENTS)
