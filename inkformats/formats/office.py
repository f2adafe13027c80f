"""The ink inside .pptx, .docx and .xlsx files. Each ink part becomes a page, since each has its own origin."""

import re
from dataclasses import replace

from ..io.compression import Zip
from ..io.source import Source
from ..model import Ink, Node
from ..model.editing import concatenate
from ..model.tree import whole_strokes
from . import registry

_PART = re.compile(r"(?:^|/)ink/ink(\d{0,9})\.xml$", re.IGNORECASE)


def sniff(source: Source) -> bool:
    return any(_PART.search(n) or n == "[Content_Types].xml" for n in Zip(source.data).names)


def read(source: Source) -> Ink:
    archive = Zip(source.data)
    parts = sorted((int(match[1] or 0), name) for name in archive.names if (match := _PART.search(name)))
    if not parts:
        raise source.error("empty-file", "the document holds no ink")
    read_inkml = registry.named("inkml", "read").read
    assert read_inkml
    pages = []
    for _, name in parts:
        ink = read_inkml(source.member(name, archive.read(name)))
        page = Node("page", (), ink.nodes, whole_strokes(range(len(ink.strokes))), attributes={"part": name})
        pages.append(replace(ink, nodes=(page,)))
    return concatenate(pages)
