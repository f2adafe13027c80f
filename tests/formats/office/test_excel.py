import pytest
from office_files import TO_INK, boxes, emu, package, pages, root, xfrm
from support import codes

import inkformats


def workbook(*drawings, sheet="", **options):
    numbers = range(len(drawings), 0, -1)
    entries = "".join(f'<x:sheet name="Tab {n}" sheetId="{n}" r:id="s{n}"/>' for n in numbers)
    parts = {"book.xml": root("x:workbook", f"<x:sheets>{entries}</x:sheets>")}
    links = {"book.xml": {f"s{n}": ("worksheet", f"s{n}.xml") for n in sorted(numbers)}}
    for n, anchors in zip(numbers, drawings, strict=True):
        parts |= {f"s{n}.xml": root("x:worksheet", sheet), f"d{n}.xml": root("xdr:wsDr", anchors)}
        links |= {f"s{n}.xml": {"d": ("drawing", f"d{n}.xml")}, f"d{n}.xml": TO_INK}
    return inkformats.read(package("book.xml", parts, links, **options))


def corner(name, column, row, across=0, down=0):
    values = {"col": column, "colOff": emu(across), "row": row, "rowOff": emu(down)}
    return f"<xdr:{name}>" + "".join(f"<xdr:{k}>{v}</xdr:{k}>" for k, v in values.items()) + f"</xdr:{name}>"


def content(box=None, attributes=""):
    return f'<xdr:contentPart r:id="ink">{xfrm("xdr14", box, attributes) if box else ""}</xdr:contentPart>'


def anchor(kind, *inside):
    return f"<xdr:{kind}Anchor>{''.join(inside)}<xdr:clientData/></xdr:{kind}Anchor>"


EXTENT = f'<xdr:ext cx="{emu(30)}" cy="{emu(20)}"/>'
ABSOLUTE = f'<xdr:pos x="{emu(7)}" y="{emu(8)}"/>{EXTENT}'
B2_TO_D5 = corner("from", 1, 1) + corner("to", 3, 4)


@pytest.mark.parametrize("strict", [False, True])
def test_sheets_come_in_the_workbooks_order(strict):
    by_frame = anchor("twoCell", B2_TO_D5, content((18, 5, 36, 15)))
    wrapped = f"<mc:AlternateContent><mc:Choice>{by_frame}</mc:Choice><mc:Fallback/></mc:AlternateContent>"
    ink = workbook(wrapped, "", anchor("absolute", ABSOLUTE, content()), strict=strict)
    assert pages(ink) == [({"sheet": 1, "name": "Tab 3"}, [0]), ({"sheet": 3, "name": "Tab 1"}, [1])]
    assert (boxes(ink), ink.warnings) == ([(18, 5, 36, 15), (7, 8, 30, 20)], [])


def test_cells_place_ink_whose_frame_does_not():
    # A default cell is 64 x 20 pixels at 96 to the inch.
    ink = workbook(anchor("twoCell", B2_TO_D5, content((0, 0, 34, 16))))
    assert (boxes(ink), codes(ink.warnings)) == ([(16.933, 5.292, 33.867, 15.875)], ["position-estimated"])


def test_column_widths_row_heights_and_hidden_ones_count():
    sheet = (
        '<x:cols><x:col min="1" max="2" width="13.7109375"/><x:col min="3" max="3" width="9" hidden="1"/></x:cols>'
        '<x:sheetData><x:row r="1" ht="72"/><x:row hidden="1"/><x:row r="9" ht="99"/></x:sheetData>'
    )
    ink = workbook(anchor("oneCell", corner("from", 3, 2, 1, 2), EXTENT, content()), sheet=sheet)
    assert boxes(ink) == [(51.8, 27.4, 30, 20)]


def test_the_anchor_of_ink_on_its_side_is_its_turned_box():
    ink = workbook(anchor("absolute", ABSOLUTE, content((0, 0, 20, 30), 'rot="5400000"')))
    assert boxes(ink) == [(7, 8, 30, 20)]


def test_a_group_scales_its_members():
    properties = f"<xdr:grpSpPr>{xfrm('a', (7, 8, 30, 20), members=(100, 100, 60, 40))}</xdr:grpSpPr>"
    ink = workbook(anchor("absolute", ABSOLUTE, f"<xdr:grpSp>{properties}{content((130, 100, 30, 20))}</xdr:grpSp>"))
    assert boxes(ink) == [(22, 8, 15, 10)]


def test_a_frame_far_from_its_anchor_is_reported():
    ink = workbook(anchor("twoCell", B2_TO_D5, content((18, 300, 36, 15))))
    assert (boxes(ink), codes(ink.warnings)) == ([(18, 300, 36, 15)], ["position-estimated"])
