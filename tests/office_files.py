"""Small Office packages, built from the specifications. Lengths are given in millimetres."""

import posixpath

import numpy as np
from archives import zipped

_STANDARD = "http://schemas.openxmlformats.org"
_MICROSOFT = "http://schemas.microsoft.com/office"
_RELATIONSHIPS = f"{_STANDARD}/officeDocument/2006/relationships"
_PREFIXES = {
    "r": _RELATIONSHIPS,
    "a": f"{_STANDARD}/drawingml/2006/main",
    "p": f"{_STANDARD}/presentationml/2006/main",
    "x": f"{_STANDARD}/spreadsheetml/2006/main",
    "w": f"{_STANDARD}/wordprocessingml/2006/main",
    "wp": f"{_STANDARD}/drawingml/2006/wordprocessingDrawing",
    "xdr": f"{_STANDARD}/drawingml/2006/spreadsheetDrawing",
    "mc": f"{_STANDARD}/markup-compatibility/2006",
    "p14": f"{_MICROSOFT}/powerpoint/2010/main",
    "xdr14": f"{_MICROSOFT}/excel/2010/spreadsheetDrawing",
    "w14": f"{_MICROSOFT}/word/2010/wordml",
    "wp14": f"{_MICROSOFT}/word/2010/wordprocessingDrawing",
    "wpg": f"{_MICROSOFT}/word/2010/wordprocessingGroup",
    "wpc": f"{_MICROSOFT}/word/2010/wordprocessingCanvas",
    "o": "urn:schemas-microsoft-com:office:office",
    "v": "urn:schemas-microsoft-com:vml",
}
# An L of 20 x 10 mm in Office's steps: down, then to the right.
ELL = "1000 1000, 1000 2000, 3000 2000"
TO_INK = {"ink": ("customXml", "/drawn/a.xml")}


def emu(millimetres):
    return round(millimetres * 36000)


def root(name, body=""):
    declarations = "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in _PREFIXES.items())
    return f"<{name}{declarations}>{body}</{name}>"


def ink_part(*traces, resolution=(60, 30), more=""):
    properties = "".join(
        f'<channelProperty channel="{axis}" name="resolution" value="{value}" units="1/cm"/>'
        for axis, value in zip("XY", resolution, strict=True)
    )
    return (
        '<ink xmlns="http://www.w3.org/2003/InkML"><definitions><context xml:id="c"><inkSource xml:id="s"><traceFormat>'
        '<channel name="X" type="integer" units="cm"/><channel name="Y" type="integer" units="cm"/></traceFormat>'
        f"<channelProperties>{properties}</channelProperties></inkSource></context>"
        '<brush xml:id="b"><brushProperty name="width" value="0.05" units="cm"/></brush></definitions>'
        + "".join(f'<trace contextRef="#c" brushRef="#b">{trace}</trace>' for trace in traces)
        + f"{more}</ink>"
    )


def xfrm(prefix, box, attributes="", members=None):
    def place(offset, extent, left, top, width, height):
        return f'<a:{offset} x="{emu(left)}" y="{emu(top)}"/><a:{extent} cx="{emu(width)}" cy="{emu(height)}"/>'

    inner = place("chOff", "chExt", *members) if members else ""
    return f"<{prefix}:xfrm {attributes}>{place('off', 'ext', *box)}{inner}</{prefix}:xfrm>"


def package(main, parts, relationships, inks=None, types=None, strict=False):
    """`relationships` is {part: {id: (kind, target)}}. Without `inks`, drawn/a.xml holds the L."""
    inks = {"drawn/a.xml": ink_part(ELL)} if inks is None else inks
    overrides = dict.fromkeys(inks, "application/inkml+xml") | (types or {})
    listed = "".join(f'<Override PartName="/{name}" ContentType="{kind}"/>' for name, kind in overrides.items())
    members = {
        "[Content_Types].xml": f'<Types><Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    }
    for part, links in ({"": {"main": ("officeDocument", main)}} | relationships).items():
        folder, name = posixpath.split(part)
        rows = "".join(
            f'<Relationship Id="{key}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'
            for key, (kind, target) in links.items()
        )
        members[posixpath.join(folder, "_rels", f"{name}.rels")] = f"<Relationships>{rows}</Relationships>"
    members |= parts | inks
    if strict:
        for family in ("officeDocument", "drawingml", "presentationml", "spreadsheetml", "wordprocessingml"):
            old, new = f"{_STANDARD}/{family}/2006", f"http://purl.oclc.org/ooxml/{family}"
            members = {name: text.replace(old, new) for name, text in members.items()}
    return zipped(members)


def slide_ink(box, attributes="", link="ink"):
    return (
        f'<mc:AlternateContent><mc:Choice Requires="p14"><p:contentPart r:id="{link}">{xfrm("p14", box, attributes)}'
        "</p:contentPart></mc:Choice><mc:Fallback><p:pic/></mc:Fallback></mc:AlternateContent>"
    )


def slide(shapes, name="p:sld"):
    return root(name, f"<p:cSld><p:spTree>{shapes}</p:spTree></p:cSld>")


def deck(*slides, links=TO_INK, parts=None, relationships=None, **options):
    """The slides' file names run against their order."""
    names = [f"s{len(slides) - index}.xml" for index in range(len(slides))]
    order = "".join(f'<p:sldId id="{256 + index}" r:id="{name}"/>' for index, name in enumerate(names))
    own_parts = {f"show/pages/{name}": slide(shapes) for name, shapes in zip(names, slides, strict=True)}
    own_links = dict.fromkeys(own_parts, links)
    own_parts["show/main.xml"] = root("p:presentation", f"<p:sldIdLst>{order}</p:sldIdLst>")
    own_links["show/main.xml"] = {name: ("slide", f"pages/{name}") for name in sorted(names)}
    return package("show/main.xml", own_parts | (parts or {}), own_links | (relationships or {}), **options)


def points(ink):
    return [np.round(stroke.xy, 3).tolist() for stroke in ink.strokes]


def boxes(ink):
    """Each stroke's left, top, width and height."""
    return [tuple(np.round([*each.xy.min(axis=0), *np.ptp(each.xy, axis=0)], 3).tolist()) for each in ink.strokes]


def pages(ink):
    return [(page.attributes, page.stroke_indices) for page in ink.pages]
