"""The one model that every reader makes and every writer takes."""

from .context import Brush, Channel, Context, Device, Property
from .ink import Annotation, Ink, Writer
from .stroke import Stroke
from .tree import Alternate, Label, LabelSource, Link, Node, Span

__all__ = [
    "Alternate",
    "Annotation",
    "Brush",
    "Channel",
    "Context",
    "Device",
    "Ink",
    "Label",
    "LabelSource",
    "Link",
    "Node",
    "Property",
    "Span",
    "Stroke",
    "Writer",
]
