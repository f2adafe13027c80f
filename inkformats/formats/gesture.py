"""The XML of the $1 and $N gesture sets: one symbol in each file."""

import re

from ..io.source import Source
from ..io.xml_points import strokes_of, unknown_children
from ..model import Annotation, Ink, Label, Node, Writer
from ..model.tree import whole_strokes


def read(source: Source) -> Ink:
    root = source.parsed.root
    groups = root.findall("{*}Stroke")
    strokes = strokes_of(source, [points for each in (root, *groups) if (points := each.findall("{*}Point"))])
    writer = root.get("Subject")
    # "arrow01" and "D~01" are samples of "arrow" and "D".
    name = root.get("Name", "")
    label = name.rpartition("~")[0] or re.sub(r"(?<=.)[-_ ]?\d\d$" if name.isdigit() else r"[-_ ]?\d+$", "", name)
    node = Node("symbol", (Label.of(label),) if label else (), spans=whole_strokes(range(len(strokes))), writer=writer)
    annotations = tuple(Annotation(key, value) for key, value in root.items())
    kept = unknown_children(source, [root, *groups], ("Point", "Stroke"))
    return Ink(
        strokes, (node,), annotations, (Writer(writer),) if writer else (), kept={"gesture": kept} if kept else {}
    )
