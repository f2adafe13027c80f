import pytest
from office_files import TO_INK, boxes, emu, package, pages, root, xfrm
from support import codes

import inkformats

INK = f'<w14:contentPart r:id="ink">{xfrm("w14", (0, 0, 20, 10))}</w14:contentPart>'
BREAK = '<w:br w:type="page"/>'
MARK = "<w:lastRenderedPageBreak/>"
TEXT = "<w:t>Some words</w:t>"
# Lines of exactly 10 mm.
STYLES = '<w:style w:type="paragraph" w:default="1" w:styleId="N"><w:pPr><w:spacing w:line="10mm" w:lineRule="exact"/>'


def section(more="", left="20mm"):
    margins = f'w:left="{left}" w:right="20mm" w:top="30mm" w:bottom="30mm" w:header="720" w:footer="10mm"'
    return f'<w:sectPr>{more}<w:pgSz w:w="200mm" w:h="300mm"/><w:pgMar {margins}/></w:sectPr>'


def document(body, last=None, others=None, **options):
    others = others or {}
    parts = others | {
        "text.xml": root("w:document", f"<w:body>{body}{last or section()}</w:body>"),
        "looks.xml": root("w:styles", f"{STYLES}</w:pPr></w:style>"),
    }
    links = TO_INK | {"styles": ("styles", "looks.xml")} | {name: ("header", name) for name in others}
    return inkformats.read(package("text.xml", parts, dict.fromkeys(others, TO_INK) | {"text.xml": links}, **options))


def paragraph(*runs, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>" + "".join(f"<w:r>{run}</w:r>" for run in runs) + "</w:p>"


def drawing(kind, position, content, size):
    return (
        f'<mc:AlternateContent><mc:Choice><w:drawing><wp:{kind}>{position}<wp:extent cx="{emu(size[0])}"'
        f' cy="{emu(size[1])}"/><a:graphic><a:graphicData>{content}</a:graphicData></a:graphic></wp:{kind}></w:drawing>'
        "</mc:Choice><mc:Fallback><w:pict/></mc:Fallback></mc:AlternateContent>"
    )


def floating(across=("page", 5), down=("page", 6), content=INK, size=(20, 10)):
    def position(axis, base, value):
        inside = value if isinstance(value, str) else f"<wp:posOffset>{emu(value)}</wp:posOffset>"
        return f'<wp:position{axis} relativeFrom="{base}">{inside}</wp:position{axis}>'

    return drawing("anchor", position("H", *across) + position("V", *down), content, size)


def inline(size=(20, 10)):
    return drawing("inline", "", INK, size)


def page_numbers(ink):
    return [page.attributes["page"] for page in ink.pages]


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("across", "down", "corner"),
    [
        (("page", 5), ("page", 6), (5, 6)),
        (("margin", -5), ("margin", 6), (15, 36)),
        (("column", 5), ("bottomMargin", 6), (25, 276)),
        (("rightMargin", 1), ("topMargin", 6), (181, 6)),
        (("margin", "<wp:align>right</wp:align>"), ("page", "<wp:align>center</wp:align>"), (160, 145)),
        (("page", "<wp14:pctPosHOffset>25000</wp14:pctPosHOffset>"), ("page", 0), (50, 0)),
    ],
)
def test_offsets_from_the_paper_are_exact(across, down, corner, strict):
    ink = document(paragraph(TEXT) + paragraph(floating(across, down)), strict=strict)
    assert (boxes(ink), ink.warnings) == ([(*corner, 20, 10)], [])


def test_ink_follows_its_paragraph_with_a_warning():
    hanging = floating(("column", 5), ("paragraph", 2))
    ink = document(paragraph(hanging, hanging) + paragraph() + paragraph(hanging))
    assert ([box[:2] for box in boxes(ink)], len(ink.pages)) == ([(25, 32), (25, 32), (25, 52)], 1)
    assert codes(ink.warnings) == ["position-estimated"]


def test_inline_ink_runs_along_the_line_and_wraps():
    ink = document(paragraph(inline((70, 25)), inline((70, 10)), inline((70, 10))) + paragraph(inline()))
    assert boxes(ink) == [(20, 30, 70, 25), (90, 30, 70, 10), (20, 55, 70, 10), (20, 65, 20, 10)]
    assert codes(ink.warnings) == ["position-estimated"]


@pytest.mark.parametrize(
    ("between", "number"),
    [
        (paragraph(BREAK), 2),
        (paragraph(BREAK, BREAK), 3),
        (paragraph(MARK + TEXT), 2),
        (paragraph(BREAK) + paragraph(MARK + TEXT), 2),
        (paragraph(TEXT, properties="<w:pageBreakBefore/>"), 2),
        (paragraph(properties=section()), 2),
    ],
)
def test_recorded_breaks_turn_the_page(between, number):
    ink = document(paragraph(floating()) + between + paragraph(floating()))
    assert (page_numbers(ink), ink.warnings) == ([1, number], [])


@pytest.mark.parametrize(("start", "numbers"), [("continuous", [1]), ("evenPage", [1, 2]), ("oddPage", [1, 3])])
def test_each_section_has_its_own_start_and_margins(start, numbers):
    by_margin = floating(("margin", 0))
    body = paragraph(by_margin, properties=section()) + paragraph(by_margin)
    ink = document(body, section(f'<w:type w:val="{start}"/>', left="50mm"))
    assert (page_numbers(ink), [box[0] for box in boxes(ink)]) == (numbers, [20, 50])


def test_text_that_overflows_turns_the_page_with_a_warning():
    ink = document(paragraph(floating()) + paragraph(TEXT) * 30 + paragraph(floating()))
    assert (page_numbers(ink), codes(ink.warnings)) == ([1, 2], ["position-estimated"])


def test_a_page_mark_corrects_an_estimated_break():
    hanging = floating(down=("paragraph", 0))
    ink = document(paragraph() * 26 + paragraph(MARK + hanging) + paragraph(hanging))
    assert (page_numbers(ink), [box[1] for box in boxes(ink)]) == ([2], [30, 40])


def test_table_cells_stand_side_by_side():
    cell = f"<w:tc>{paragraph(inline())}</w:tc>"
    grid = '<w:tblGrid><w:gridCol w:w="40mm"/><w:gridCol w:w="60mm"/></w:tblGrid>'
    ink = document(f"<w:tbl>{grid}<w:tr>{cell}{cell}</w:tr><w:tr>{cell}</w:tr></w:tbl>")
    assert [box[:2] for box in boxes(ink)] == [(20, 30), (60, 30), (20, 40)]


def test_groups_and_canvases():
    def group(box):
        return f"<wpg:wgp><wpg:grpSpPr>{xfrm('a', box, members=(-20, 0, 40, 10))}</wpg:grpSpPr>{INK}</wpg:wgp>"

    assert boxes(document(paragraph(floating(content=group((0, 0, 80, 20)), size=(80, 20))))) == [(45, 6, 40, 20)]
    canvas = f"<wpc:wpc>{INK}{group((10, 30, 80, 20))}</wpc:wpc>"
    assert boxes(document(paragraph(floating(content=canvas, size=(99, 99))))) == [(5, 6, 20, 10), (55, 36, 40, 20)]


def test_ink_in_a_text_box_is_drawn_once_inside_it():
    text_box = f"<w:txbxContent>{paragraph(inline())}</w:txbxContent>"
    assert boxes(document(paragraph(floating(content=text_box, size=(80, 80))))) == [(5, 6, 20, 10)]


def test_headers_and_footers_are_on_the_first_page_that_shows_them():
    others = {"head.xml": root("w:hdr", paragraph(inline())), "foot.xml": root("w:ftr", paragraph(inline()))}
    references = (
        '<w:headerReference w:type="default" r:id="head.xml"/><w:footerReference w:type="first" r:id="foot.xml"/>'
    )
    ink = document(paragraph(BREAK, BREAK, TEXT), section(f"{references}<w:titlePg/>"), others)
    assert (page_numbers(ink), boxes(ink)) == ([1, 2], [(20, 280, 20, 10), (20, 12.7, 20, 10)])
    assert [each.file for each in ink.warnings if each.code == "shared-ink"] == ["<bytes>!head.xml"]


def test_comments_have_a_page_of_their_own():
    comments = root("w:comments", f"<w:comment>{paragraph(inline())}</w:comment>" * 2)
    ink = document(paragraph(TEXT), others={"said.xml": comments})
    assert pages(ink) == [({"part": "said.xml"}, [0, 1])]
    assert boxes(ink)[1][1] - boxes(ink)[0][1] == pytest.approx(10)


def test_deleted_ink_is_kept_off_the_page():
    ink = document(f"<w:p><w:del><w:r>{floating()}</w:r></w:del></w:p>")
    assert (pages(ink), codes(ink.warnings)) == ([({"part": "drawn/a.xml"}, [0])], ["unplaced-ink"])
