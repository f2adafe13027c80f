import pytest
from office_files import ELL, TO_INK, boxes, deck, ink_part, pages, points, slide, slide_ink, xfrm
from support import codes, real

import inkformats
from inkformats.analysis import decorations

SQUARE = "3000 2000, 5000 2000, 5000 4000, 3000 4000, 3000 2000"
TWO_PARTS = TO_INK | {"other": ("customXml", "/drawn/b.xml")}


def group(shapes, box, members, attributes=""):
    return f"<p:grpSp><p:grpSpPr>{xfrm('a', box, attributes, members)}</p:grpSpPr>{shapes}</p:grpSp>"


@pytest.mark.parametrize(
    ("resolution", "box"), [((60, 30), (30, 20, 40, 40)), ((367.8161, 440.36697), (10, 10, 20, 20))]
)
def test_ink_fills_its_frame_whatever_the_resolution(resolution, box):
    ink = inkformats.read(deck(slide_ink(box), inks={"drawn/a.xml": ink_part(SQUARE, resolution=resolution)}))
    assert (boxes(ink), ink.warnings, ink.has_scale) == ([box], [], True)


def test_the_real_deck_has_the_size_of_its_frame():
    ink = inkformats.read(real("inkml/office-inkmljs/ink.pptx"))
    xs, ys = zip(*(point for stroke in points(ink) for point in stroke), strict=True)
    assert (min(xs), min(ys), max(xs), max(ys)) == pytest.approx((8.467, 10.583, 247.65, 93.133), abs=0.001)


def test_a_box_in_one_part_encloses_writing_in_another():
    letter = [(0, 0), (120, 600), (240, 200), (360, 600), (480, 0)]
    word = [", ".join(f"{x + 600 * n} {y}" for x, y in letter) for n in range(5)]
    inks = {"drawn/a.xml": ink_part(*word), "drawn/b.xml": ink_part(SQUARE)}
    shapes = slide_ink((55, 44, 29, 6)) + slide_ink((50, 40, 40, 14), link="other")
    ink = inkformats.read(deck(shapes, links=TWO_PARTS, inks=inks))
    assert (len(ink.pages), boxes(ink)[-1]) == (1, (50, 40, 40, 14))
    assert [(each.kind, list(each.stroke_indices)) for each in decorations.detect(ink)] == [("box", [5])]


@pytest.mark.parametrize("strict", [False, True])
def test_slides_come_in_the_decks_order_with_their_numbers(strict):
    first = slide_ink((10, 10, 20, 20)) + slide_ink((50, 10, 40, 40))
    ink = inkformats.read(deck(first, "", slide_ink((5, 5, 10, 10)), strict=strict))
    assert pages(ink) == [({"slide": 1}, [0, 1]), ({"slide": 3}, [2])]
    assert (boxes(ink), ink.warnings) == ([(10, 10, 20, 20), (50, 10, 40, 40), (5, 5, 10, 10)], [])


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('flipH="1"', [[50, 20], [50, 40], [10, 40]]),
        ('flipV="true"', [[10, 40], [10, 20], [50, 20]]),
        ('rot="5400000"', [[40, 10], [20, 10], [20, 50]]),
        ('rot="5400000" flipH="1"', [[40, 50], [20, 50], [20, 10]]),
    ],
)
def test_a_frame_flips_and_then_turns_clockwise_about_its_centre(attributes, expected):
    assert points(inkformats.read(deck(slide_ink((10, 20, 40, 20), attributes)))) == [expected]


def test_nested_groups_scale_move_and_turn():
    inner = group(slide_ink((100, 100, 10, 5)), (10, 10, 40, 40), (100, 100, 20, 20))
    assert boxes(inkformats.read(deck(inner))) == [(10, 10, 20, 10)]
    outer = group(inner, (50, 0, 100, 50), (0, 0, 50, 50), 'rot="10800000"')
    assert points(inkformats.read(deck(outer))) == [[[130, 40], [130, 30], [90, 30]]]


@pytest.mark.parametrize(
    ("trace", "box"), [("5 7, 905 7", (10, 20, 30, 0)), ("5 7, 5 907", (10, 20, 0, 30)), ("5 7", (10, 20, 0, 0))]
)
def test_level_lines_and_dots(trace, box):
    for shapes in (slide_ink(box), group(slide_ink(box), box, box)):
        ink = inkformats.read(deck(shapes, inks={"drawn/a.xml": ink_part(trace)}))
        assert (boxes(ink), ink.warnings) == ([box], [])


def test_an_empty_frame_does_not_flatten_writing():
    ink = inkformats.read(deck(slide_ink((5, 6, 0, 0))))
    assert (boxes(ink), codes(ink.warnings)) == ([(5, 6, 20, 10)], ["position-estimated"])


def test_ink_with_no_frame_keeps_its_stored_place():
    ink = inkformats.read(deck('<p:contentPart r:id="ink"/>'))
    assert (boxes(ink), codes(ink.warnings)) == ([(10, 10, 20, 10)], ["position-estimated"])


def test_hover_does_not_shrink_the_ink():
    hover = '<trace contextRef="#c" type="penUp">0 0, 9000 9000</trace>'
    ink = inkformats.read(deck(slide_ink((5, 5, 40, 20)), inks={"drawn/a.xml": ink_part(ELL, more=hover)}))
    assert boxes(ink)[0] == (5, 5, 40, 20)


def test_only_one_branch_of_alternate_content_is_drawn():
    ink = inkformats.read(deck(slide_ink((1, 1, 2, 2)).replace("<p:pic/>", slide_ink((9, 9, 2, 2)))))
    assert boxes(ink) == [(1, 1, 2, 2)]


def test_notes_and_masters_follow_the_slides():
    parts = {
        "notes.xml": slide(slide_ink((2, 2, 4, 4)), "p:notes"),
        "master.xml": slide(slide_ink((3, 3, 4, 4)), "p:sldMaster"),
    }
    links = TO_INK | {"notes": ("notesSlide", "../../notes.xml")}
    data = deck(slide_ink((1, 1, 4, 4)), links=links, parts=parts, relationships=dict.fromkeys(parts, TO_INK))
    ink = inkformats.read(data)
    assert pages(ink) == [({"slide": 1}, [0]), ({"notesOfSlide": 1}, [1]), ({"part": "master.xml"}, [2])]
    assert ([box[0] for box in boxes(ink)], codes(ink.warnings)) == ([1, 2, 3], ["shared-ink"])


@pytest.mark.parametrize("name", ["out.inkml", "out.upx"])
def test_stored_values_pens_and_places_survive_a_round_trip(tmp_path, name):
    ink = inkformats.read(deck(slide_ink((10, 20, 40, 20), 'rot="1800000"'), slide_ink((1, 2, 3, 4))))
    inkformats.write(ink, tmp_path / name)
    again = inkformats.read(tmp_path / name)
    assert (points(again), pages(again)) == (points(ink), pages(ink))
    for stroke in again.strokes:
        assert (stroke["X"].tolist(), stroke.brush.get("width").value) == ([1000, 1000, 3000], "0.05")
