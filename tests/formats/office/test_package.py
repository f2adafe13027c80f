import pytest
from archives import zipped
from office_files import ELL, TO_INK, boxes, deck, ink_part, pages, slide_ink, xfrm
from support import codes, inkml

import inkformats
from inkformats import InkError

BOX = (1, 2, 30, 40)


@pytest.mark.parametrize(
    ("target", "name"),
    [
        ("../../my%20ink/one.bin", "my ink/one.bin"),
        ("/my%20ink/one.bin", "my%20ink/one.bin"),
        ("./Ink.XML", "show/pages/ink.xml"),
    ],
)
def test_parts_are_found_by_relationship(target, name):
    ink = inkformats.read(deck(slide_ink(BOX), links={"ink": ("customXml", target)}, inks={name: ink_part(ELL)}))
    assert (boxes(ink), ink.warnings) == ([BOX], [])


def test_the_content_decides_where_the_type_is_vague():
    parts = {"drawn/a.xml": ink_part(ELL), "ppt/ink/ink1.xml": "<math/>"}
    links = TO_INK | {"formula": ("customXml", "/ppt/ink/ink1.xml")}
    ink = inkformats.read(deck(slide_ink(BOX) + slide_ink(BOX, link="formula"), links=links, parts=parts, inks={}))
    assert (boxes(ink), ink.warnings) == ([BOX], [])


def test_ink_that_nothing_places_is_read_in_hundredths_of_a_millimetre():
    ink = inkformats.read(deck(slide_ink(BOX), inks=dict.fromkeys(["drawn/a.xml", "lost.xml"], ink_part(ELL))))
    assert pages(ink) == [({"slide": 1}, [0]), ({"part": "lost.xml"}, [1])]
    assert (boxes(ink)[1], codes(ink.warnings)) == ((10, 10, 20, 10), ["unplaced-ink"])


def test_the_remains_of_a_package_give_their_ink_in_number_order():
    ink = inkformats.read(zipped({f"word/ink/ink{n}.xml": inkml(f"<trace>{n} 0</trace>") for n in (10, 2)}))
    assert ([stroke["X"][0] for stroke in ink.strokes], len(ink.pages)) == ([2, 10], 2)


def test_a_document_without_ink_is_refused():
    with pytest.raises(InkError, match="holds no ink"):
        inkformats.read(deck("", inks={}))


def test_a_missing_ink_part_is_reported():
    links = TO_INK | {"gone": ("customXml", "gone.xml")}
    ink = inkformats.read(deck(slide_ink(BOX) + slide_ink(BOX, link="gone"), links=links))
    assert (boxes(ink), codes(ink.warnings)) == ([BOX], ["missing-file"])
    assert "gone.xml" in ink.warnings[0].message


def test_a_damaged_slide_does_not_cost_its_ink():
    ink = inkformats.read(deck("<unclosed>"))
    assert (len(ink.strokes), codes(ink.warnings)) == (1, ["syntax", "unplaced-ink"])


def test_a_bad_number_is_named_with_its_part():
    with pytest.raises(InkError, match=r"s1\.xml.*the rot of <xfrm> is 'left', not a number"):
        inkformats.read(deck(slide_ink(BOX, 'rot="left"')))


def test_groups_cannot_scale_without_bound():
    opening = f"<p:grpSp><p:grpSpPr>{xfrm('a', (0, 0, 1e9, 1e9), members=(0, 0, 1, 1))}</p:grpSpPr>"
    with pytest.raises(InkError, match="beyond any page"):
        inkformats.read(deck(opening * 40 + slide_ink(BOX) + "</p:grpSp>" * 40))
