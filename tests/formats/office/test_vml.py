import re

import numpy as np
import pytest
from isf_files import ELL, shape
from lxml import etree
from office_files import TO_INK, boxes, deck, package, pages, points, root, slide_ink, xfrm
from support import codes, real

import inkformats
from inkformats import InkError

BOX = "left:1in;top:72pt;width:4cm;height:20mm"
FLOATING = "position:absolute;margin-left:5mm;margin-top:6mm;width:20mm;height:10mm;"
ON_PAGE = FLOATING + "mso-position-horizontal-relative:page;mso-position-vertical-relative:page;"
TO_DRAWING = {"old": ("vmlDrawing", "/old.vml")}


def drawing(*shapes):
    return root("xml", "".join(shapes))


def document(*runs, **options):
    paper = '<w:pgSz w:w="200mm" w:h="300mm"/><w:pgMar w:left="20mm" w:right="20mm" w:top="30mm" w:bottom="30mm"/>'
    body = "".join(f"<w:p><w:r>{run}</w:r></w:p>" for run in runs) + f"<w:sectPr>{paper}</w:sectPr>"
    parts = {"text.xml": root("w:document", f"<w:body>{body}</w:body>")}
    return inkformats.read(package("text.xml", parts, {"text.xml": TO_INK}, **{"inks": {}} | options))


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", [[25.4, 25.4], [25.4, 45.4], [65.4, 45.4]]),
        (";flip:x", [[65.4, 25.4], [65.4, 45.4], [25.4, 45.4]]),
        (";rotation:90", [[55.4, 15.4], [35.4, 15.4], [35.4, 55.4]]),
        (";rotation:5898240fd", [[55.4, 15.4], [35.4, 15.4], [35.4, 55.4]]),
    ],
)
def test_ink_fills_its_shape(more, expected):
    assert points(inkformats.read(drawing(shape(BOX + more)).encode())) == [expected]


def test_a_group_has_coordinates_of_its_own():
    member = shape("left:150;top:50;width:50;height:25")
    group = f'<v:group style="{BOX}" coordorigin="100," coordsize="100,100">{member}</v:group>'
    assert boxes(inkformats.read(drawing(group).encode())) == [(45.4, 35.4, 20, 5)]


def test_old_ink_is_on_its_slide():
    links = {"show/pages/s1.xml": TO_DRAWING}
    ink = inkformats.read(deck("", "", links={}, parts={"old.vml": drawing(shape(BOX))}, relationships=links, inks={}))
    assert (pages(ink), boxes(ink), ink.warnings) == ([({"slide": 2}, [0])], [(25.4, 25.4, 40, 20)], [])


def test_old_ink_of_a_master_has_a_page_of_its_own():
    parts = {"old.vml": drawing(shape(BOX)), "top.xml": root("p:sldMaster")}
    ink = inkformats.read(deck("", links={}, parts=parts, relationships={"top.xml": TO_DRAWING}, inks={}))
    assert (pages(ink), codes(ink.warnings)) == ([({"part": "top.xml"}, [0])], ["shared-ink"])


def test_old_ink_that_nothing_shows_is_kept():
    ink = inkformats.read(deck(slide_ink((1, 2, 3, 4)), parts={"old.vml": drawing(shape(BOX))}))
    assert pages(ink) == [({"slide": 1}, [0]), ({"part": "old.vml"}, [1])]
    assert (boxes(ink)[1], codes(ink.warnings)) == ((10, 10, 20, 10), ["unplaced-ink"])


def test_old_ink_is_on_its_sheet():
    sheets = '<x:sheets><x:sheet name="A" r:id="a"/><x:sheet name="B" r:id="b"/></x:sheets>'
    parts = {"book.xml": root("x:workbook", sheets), "old.vml": drawing(shape(FLOATING))}
    parts |= dict.fromkeys(("a.xml", "b.xml"), root("x:worksheet"))
    links = {"book.xml": {name: ("worksheet", f"{name}.xml") for name in "ab"}, "b.xml": TO_DRAWING}
    ink = inkformats.read(package("book.xml", parts, links, inks={}))
    assert (pages(ink), boxes(ink), ink.warnings) == ([({"sheet": 2, "name": "B"}, [0])], [(5, 6, 20, 10)], [])


@pytest.mark.parametrize(
    ("style", "corner", "warnings"),
    [
        (ON_PAGE, (5, 6), []),
        (ON_PAGE + "mso-position-horizontal:center", (90, 6), []),
        (FLOATING + "mso-position-vertical-relative:bottom-margin-area", (25, 276), []),
        (FLOATING, (25, 36), ["position-estimated"]),
        ("width:20mm;height:10mm", (20, 30), ["position-estimated"]),
    ],
)
def test_word_places_old_ink_by_its_style(style, corner, warnings):
    ink = document(f'<w:br w:type="page"/><w:pict>{shape(style)}</w:pict>')
    assert (pages(ink), boxes(ink), codes(ink.warnings)) == ([({"page": 2}, [0])], [(*corner, 20, 10)], warnings)


def test_a_fallback_counts_only_where_it_repeats_no_inkml():
    def either(choice):
        fallback = f"<mc:Fallback><w:pict>{shape(ON_PAGE)}</w:pict></mc:Fallback>"
        return f"<mc:AlternateContent><mc:Choice>{choice}</mc:Choice>{fallback}</mc:AlternateContent>"

    new = f'<w14:contentPart r:id="ink">{xfrm("w14", (0, 0, 8, 4))}</w14:contentPart>'
    assert boxes(document(either(new), inks=None)) == [(20, 30, 8, 4)]
    assert boxes(document(either("<w:drawing/>"))) == [(5, 6, 20, 10)]


def test_deleted_old_ink_is_kept_off_the_page():
    ink = document(f"<w:pict>{shape(ON_PAGE)}</w:pict>", f"<w:del><w:pict>{shape(ON_PAGE)}</w:pict></w:del>")
    assert pages(ink) == [({"page": 1}, [0]), ({"part": "text.xml"}, [1])]


@pytest.mark.parametrize(
    ("shapes", "message"),
    [(shape(BOX, ELL[:-3]), ":1: the ISF is damaged"), (shape("left:wide"), ":1: the left of"), ("", "holds no ink")],
)
def test_faults_are_named(shapes, message):
    with pytest.raises(InkError, match=message):
        inkformats.read(drawing(shapes).encode())


def test_real_strokes_start_where_offices_own_paths_do():
    path, starts = real("apps/isf/Ink2-vmlDrawing1.vml"), []
    for each in etree.parse(path).iter("{*}shape"):
        style = {name: float(value) * 25.4 / 72 for name, value in re.findall(r"(\w+):([\d.]+)pt", each.get("style"))}
        style |= {name: float(value) * 25.4 for name, value in re.findall(r"(\w+):([\d.]+)in", each.get("style"))}
        origin, size = (np.array(each.get(name).split(","), float) for name in ("coordorigin", "coordsize"))
        moves = np.array(re.findall(r"m(\d+),(\d+)", each.get("path")), float)
        starts += list((moves - origin) / size * (style["width"], style["height"]) + (style["left"], style["top"]))
    np.testing.assert_allclose([stroke.xy[0] for stroke in inkformats.read(path).strokes], starts, atol=0.02)
