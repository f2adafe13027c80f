import io
import logging
import random
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter
from support import SAMPLES, codes, errors, line, millimetres, real

import inkformats
from inkformats import InkError
from inkformats.files.sniffing import is_ink
from inkformats.files.verifying import verify
from inkformats.files.writing import encode
from inkformats.io.target import WriteOptions
from inkformats.model import Brush, Channel, Context, Ink, Node, Property, Span, Stroke

MM = 25.4 / 72
INK = "/Subtype/Ink/InkList[[110 220 130 260]]"


def pdf(*annotations, page="/MediaBox[100 200 400 600]", tree="", extra=()):
    listed = "".join(each if each.endswith("R ") else f"<<{each}>>" for each in annotations)
    bodies = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Kids[3 0 R]/Count 1{tree}>>",
        f"<</Type/Page/Parent 2 0 R{page}/Annots[{listed}]>>",
        *extra,
    ]
    text, table = "%PDF-1.7\n", f"xref\n0 {len(bodies) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    return f"{text}{table}trailer\n<</Size {len(bodies) + 1}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n".encode()


def refusal(data):
    with pytest.raises(InkError) as caught:
        inkformats.read(data)
    return caught.value


@pytest.mark.parametrize(
    "rotate, first, size",
    [
        (0, (10, 380), (300, 400)),
        (90, (20, 10), (400, 300)),
        (180, (290, 20), (300, 400)),
        (-90, (380, 290), (400, 300)),
    ],
)
def test_points_lie_where_a_viewer_shows_them(rotate, first, size):
    ink = inkformats.read(pdf(INK, page="", tree=f"/MediaBox[400 600 100 200]/Rotate {rotate}"))
    assert ink.strokes[0].values.tolist() == [[110, 220], [130, 260]]
    assert ink.strokes[0].xy[0] / MM == pytest.approx(first)
    assert np.array(ink.pages[0].attributes["size"]) / MM == pytest.approx(size)


def test_crop_box_and_user_unit():
    stroke = inkformats.read(pdf(INK, page="/MediaBox[0 0 400 600]/CropBox[100 -5 300 900]/UserUnit 2")).strokes[0]
    assert stroke.xy[0] / MM == pytest.approx((20, 760)) and stroke.look().width == pytest.approx(2 * MM)


def test_path_with_a_curve():
    stroke = inkformats.read(pdf("/Subtype/Ink/Path[[0 0][8 0][8 8 16 8 16 0]]")).strokes[0]
    assert stroke.values[[0, 1, 5, 9]].tolist() == [[0, 0], [8, 0], [12, 6], [16, 0]]


def test_brushes_and_details_survive_upx(tmp_path):
    multiplies = "/AP<</N<</Resources<</ExtGState<</G<</BM/Multiply>>>>>>>>>>"
    ink = inkformats.read(
        pdf(
            INK + "/C[1 0 0]/CA 0.6/BS<</W 3>>/Border[0 0 9]/T(Ann <&>)",
            INK + "/C[0.2]/Border[0 0 2]/IT/InkHighlight/F 2",
            INK + "/C[1 0 0 0]" + multiplies,
            "/Subtype/Text",
        )
    )
    looks = [stroke.look() for stroke in ink.strokes]
    assert [(each.colour, each.opacity, round(each.width / MM), each.is_highlighter) for each in looks] == [
        ("#ff0000", 0.6, 3, False),
        ("#333333", 1, 2, True),
        ("#00ffff", 1, 1, True),
    ]
    assert [stroke.kept for stroke in ink.strokes] == [{"pdf": {"author": "Ann <&>"}}, {"pdf": {"hidden": True}}, {}]
    assert "attachment" in codes(ink.warnings)
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink and not errors(tmp_path / "a.upx")


def test_a_pdf_without_ink_says_why_and_is_passed_over(tmp_path):
    assert "draw handwriting into the page" in refusal(pdf("/Subtype/Link")).message
    for data, expected in ((pdf("/Subtype/Link"), False), (pdf(INK), True), (pdf(INK)[:-60], True)):
        (tmp_path / "a.pdf").write_bytes(data)
        assert is_ink(tmp_path / "a.pdf") == expected


def test_encrypted():
    def encrypted(password):
        writer, file = PdfWriter(clone_from=io.BytesIO(pdf(INK))), io.BytesIO()
        writer.encrypt(password, "owner", algorithm="RC4-128")
        writer.write(file)
        return file.getvalue()

    assert len(inkformats.read(encrypted("")).strokes) == 1
    assert "needs a password" in refusal(encrypted("secret")).message


def test_damage_is_named():
    error = refusal(pdf("/Subtype/Ink/InkList[[1 2 3]]"))
    assert error.code == "trace-grammar" and "page 1" in error.message
    assert "cut short" in refusal(pdf(INK) + b"4 0 obj\n<</Subtype/Ink").message


def test_repairs_are_a_warning_and_not_a_log_line(caplog):
    assert list(codes(inkformats.read(pdf(INK, "9 0 R ")).warnings)) == ["pdf-repaired"]
    assert not caplog.records and logging.getLogger("pypdf").propagate


def test_repeated_points_are_bounded(monkeypatch):
    monkeypatch.setattr("inkformats.limits.EXPANDED_BYTES", 10_000)
    assert refusal(pdf(f"/Subtype/Ink/InkList[{'4 0 R ' * 20}]", extra=[f"[{'1 2 ' * 100}]"])).code == "limit"


def test_mutations_raise_only_ink_errors():
    rng, outcomes = random.Random(1), set()
    for _ in range(300):
        data = bytearray(pdf(INK + "/C[1 0 0]/BS<</W 3>>", "/Subtype/Ink/Path[[0 0][8 8 16 8 16 0]]"))
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(len(data))] = rng.choice(b"09-.[]<>/( R\0\xff")
        try:
            outcomes.add(np.isfinite(inkformats.read(bytes(data)).strokes[0].xy).all())
        except InkError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def brushed(points, **properties):
    brush = Brush(tuple(Property(name, value) for name, value in properties.items()))
    return replace(millimetres(points).strokes[0], brush=brush)


def write_verified(ink, path):
    verify(ink, encode(ink, path, None, WriteOptions()))
    return inkformats.write(ink, path)


def notebook():
    context = Context((Channel("X", unit="mm"), Channel("Y", unit="mm"), Channel("W", unit="mm")))
    strokes = (
        brushed(line((10, 10), (90, 60)), color="#0000FF", width="2mm"),
        brushed(line((10, 40), (90, 40)), color="#FFFF00", width="6mm", tool="highlighter"),
        Stroke(np.array([(10.0, 60, 1), (50, 55, 5)]), context),
        brushed([(70, 15)], color="#FF0000", width="5mm"),
        brushed(line((10, 20), (90, 20)), tool="eraser", width="9mm"),
    )
    first = Node("page", spans=tuple(map(Span, range(5))), attributes={"size": [100, 70]})
    return Ink(strokes, (first, Node("page", attributes={"size": [50, 60]})))


def test_written_pages_and_annotations(tmp_path):
    losses = write_verified(notebook(), tmp_path / "a.pdf")
    assert {"erasers", "channels"} <= set(codes(losses))
    first, blank = PdfReader(tmp_path / "a.pdf", strict=True).pages
    assert [float(side) * MM for side in blank.mediabox] == pytest.approx([0, 0, 50, 60], abs=1e-3)
    assert len(first["/Annots"]) == 4
    assert np.array(first["/Annots"][3].get_object()["/InkList"][0]) * MM == pytest.approx([70, 55], abs=1e-3)
    back = inkformats.read(tmp_path / "a.pdf")
    assert [stroke.is_highlighter for stroke in back.strokes] == [False, True, False, False]
    assert back.strokes[0].look()[:3] == ("#0000ff", 1, pytest.approx(2, abs=1e-3))
    inkformats.write(notebook(), tmp_path / "b.pdf")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


@pytest.mark.parametrize("far", [(-30, 90), (9e6, 0)])
def test_no_ink_falls_off_the_page(tmp_path, far):
    page = Node("page", spans=(Span(0),), attributes={"size": [50, 60]})
    losses = write_verified(replace(millimetres([(5, 5), far]), nodes=(page,)), tmp_path / "a.pdf")
    back = inkformats.read(tmp_path / "a.pdf")
    size, xy = back.pages[0].attributes["size"], back.strokes[0].xy
    assert "page-details" in codes(losses) and (xy >= 0).all() and (xy <= size).all() and max(size) < 5081


def test_any_ink_is_written_and_verified(tmp_path):
    inks = [Ink(), *(inkformats.read(path) for path in sorted(SAMPLES.glob("hello*")))]
    for number, ink in enumerate(inks):
        write_verified(ink, tmp_path / f"{number}.pdf")
        assert len(inkformats.read(tmp_path / f"{number}.pdf").strokes) == sum(each.pen_down for each in ink.strokes)


def cropped(path):
    picture = Image.open(path).convert("RGB")
    rows, columns = np.nonzero(np.asarray(picture).min(axis=2) < 128)
    box = (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)
    return np.asarray(picture.crop(box).resize((160, 100), Image.Resampling.BOX), dtype=int)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs poppler")
def test_poppler_draws_it_like_our_picture(tmp_path):
    ink = notebook()
    inkformats.write(ink, tmp_path / "a.pdf")
    inkformats.write(ink, tmp_path / "ours.png", colours="pen")
    command = ["pdftoppm", "-png", "-r", "300", "-singlefile", tmp_path / "a.pdf", tmp_path / "theirs"]
    assert not subprocess.run(command, check=True, capture_output=True).stderr
    ours, theirs = cropped(tmp_path / "ours.png"), cropped(tmp_path / "theirs.png")
    assert (np.abs(ours - theirs).max(axis=2) > 100).sum() < 0.02 * (ours.min(axis=2) < 128).sum()


@pytest.mark.parametrize(
    "name, strokes, points", [("inks", 18, 961), ("inks_basic", 5, 10), ("annotation-ink-without-appearance", 6, 136)]
)
def test_real_files(tmp_path, name, strokes, points):
    ink = inkformats.read(real(f"apps/pdf/{name}.pdf"))
    assert (len(ink.strokes), sum(map(len, ink.strokes))) == (strokes, points)
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink
