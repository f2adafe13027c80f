import csv
import gzip
import io
import random

import numpy as np
import pytest
from support import SAMPLES, codes, errors, real

from inkformats import Ink, InkError, read, write
from inkformats.files.sniffing import is_ink
from inkformats.model import Channel, Context, Label, Node, Span, Stroke

CLEAN = "stroke,x [mm],y [mm],t [ms],label\n1,1.5,2,0,é\n1,3,4.25,8,é\n2,5,1006,16,b\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def shape(ink):
    return [(len(stroke), stroke.pen_down) for stroke in ink.strokes]


def as_csv(ink):
    stream = io.BytesIO()
    return write(ink, stream, "csv"), stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", " ").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", ",\r\n,,,,\r\n").encode(),
        CLEAN.replace("1.5", '"1,5"').replace("4.25", '"4,25"').encode(),
        CLEAN.replace("1006", '"1,006"').encode(),
        CLEAN.replace("x [mm],y [mm],t [ms],label", "x,y,t,label\n-,mm,mm,ms,").encode(),
        CLEAN.replace("stroke,x [mm],y [mm],t [ms]", "Stroke #, PosX (mm), y_mm, timeMs").encode(),
        CLEAN.replace("1.5", "1.5 mm").replace("4.25", "\uff14\uff0e\uff12\uff15").encode(),
        f"```csv\n{CLEAN}```\n".encode(),
        CLEAN.replace("label", "WORD LABEL").encode(),
        SEMICOLONS.encode(),
        SEMICOLONS.replace("1006", "1.006,0").encode(),
        f"sep=;\nTrial 3, x and y;;\n\n{SEMICOLONS}".encode(),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_every_spelling_of_a_table_reads_alike(data):
    ink = read(data)
    assert [stroke.values.tolist() for stroke in ink.strokes] == [[[1.5, 2, 0], [3, 4.25, 8]], [[5, 1006, 16]]]
    assert ink.has_scale and [(node.text, node.stroke_indices) for node in ink.nodes] == [("é", [0]), ("b", [1])]
    assert set(codes(ink.warnings)) <= {"encoding"}


@pytest.mark.parametrize(
    ("title", "cells", "expected"),
    [
        ("pen", "1 1 0 0 1", [(2, True), (2, False), (1, True)]),
        ("pen_up", "false false true true false", [(2, True), (2, False), (1, True)]),
        ("pen_up", "0 1 0 0 1", [(2, True), (3, True)]),
        ("eos", "0 1 1 0 1", [(2, True), (1, True), (2, True)]),
        ("event", "pointerdown pointerup pointermove pointerdown pointermove", [(2, True), (1, False), (2, True)]),
        ("button status", "0 1 0 1 1", [(2, True), (3, True)]),
        ("pressure", "3 4 0 5 6", [(2, True), (1, False), (2, True)]),
        ("id", "1 2 3 4 5", [(5, True)]),
        ("id", "1 1 2 2 2", [(2, True), (3, True)]),
    ],
)
def test_strokes_follow_the_column_that_gives_them(title, cells, expected):
    rows = "".join(f"{n},{n},{cell}\n" for n, cell in enumerate(cells.split()))
    assert shape(read(f"x,y,{title}\n{rows}".encode())) == expected


@pytest.mark.parametrize(
    ("times", "step", "warned"),
    [
        ("0.010 0.018", 8, ["assumed-unit"]),
        ("10 18", 8, ["assumed-unit"]),
        ("1700000000.5 1700000001.0", 500, []),
        ("1700000000000.001 1700000000000.501", 0.5, []),
        ("2024-01-31T12:00:00.250Z 2024-01-31T12:00:01Z", 750, []),
    ],
)
def test_time_with_no_unit(times, step, warned):
    ink = read("stroke,x,y,time\n1,0,0,{}\n1,1,1,{}\n".format(*times.split()).encode())
    assert np.diff(ink.strokes[0].t) == pytest.approx([step], abs=1e-3) and codes(ink.warnings) == warned


def test_a_row_of_units_may_have_dashes():
    ink = read(b"x [mm],y,word #\nmm,mm,-\n1,2,1\n")
    assert ink.has_scale and [node.level for node in ink.nodes] == ["word"]


def test_guesses_are_told():
    ink = read(b"x;y\n1,234;2\n3;4\n\n5;6\n")
    assert ink.strokes[0].xy[0, 0] == 1.234 and shape(ink) == [(2, True), (1, True)]
    assert set(codes(ink.warnings)) == {"ambiguous-number", "assumed-strokes"}


def test_columns_by_position_and_by_name(tmp_path, cli):
    path = tmp_path / "a.csv"
    path.write_text("A,B (cm),C,D,E\n1,2,3,junk,5\n")
    with pytest.raises(InkError, match="--columns"):
        read(path)
    for option in ("x[cm],y,t[s],-,pressure", "x[cm]=A,y=B,t[s]=C,-=D,pressure=E"):
        (stroke,) = read(path, columns=option).strokes
        assert (stroke.xy.tolist(), stroke.t.tolist(), stroke["F"].tolist()) == ([[10, 20]], [3000], [5])
        assert not stroke.kept and not errors(path, columns=option)
    assert read(b"1 2\n3 4\n", columns="y,x").strokes[0].xy.tolist() == [[2, 1], [4, 3]]
    cli("convert", "--columns", "x=A,y=B", path, tmp_path / "a.upx")
    assert read(tmp_path / "a.upx").strokes[0].kept == {"csv": {"D": "junk"}}


@pytest.mark.parametrize(
    ("text", "columns", "code", "line"),
    [
        ("x,y\n1,2\n3,oops\n", None, "bad-value", 3),
        ("x,y\n1,2\n1_0,inf\n", None, "bad-value", 3),
        ("x,y\n1,2\n3,5,4,5\n", None, "value-count", 3),
        ("x,y,t\n1,2,3\n3,4", None, "value-count", 3),
        ("x,y,pen\n1,2,7\n", None, "bad-value", 2),
        ("x,y,t,time\n1,2,3,4\n", None, "bad-format", 2),
        ('x,y,label\n1,2,"a\n3,4,b\n', None, "syntax", 2),
        ("1,oops\n3,4\n", "x,y", "bad-value", 1),
        ("1,2\n", "x,y,presure", "bad-format", None),
    ],
)
def test_faults_name_their_line(text, columns, code, line):
    with pytest.raises(InkError) as caught:
        read(text.encode(), columns=columns)
    assert (caught.value.code, caught.value.line) == (code, line)


@pytest.mark.parametrize(
    ("text", "expected"),
    [(CLEAN, True), ("file,text\na.png,1\n", False), ("x,y\n1,2\n", False), ("time,x,y,z\n1,2,3,4\n", False)],
)
def test_a_folder_passes_over_other_tables(tmp_path, text, expected):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert is_ink(tmp_path / "a.csv") is expected


@pytest.mark.parametrize(
    "text", ["=1+1", "+a", "-a", "@a", "007", "1/2", "1e5", "TRUE", "Mar 3", "'a", "''", "", " a ", "\t=a", '"a";\r\nb']
)
def test_labels_stay_text_and_read_back(text):
    strokes = Ink.from_arrays([[(0, 0)]]).strokes
    _, data = as_csv(Ink(strokes, (Node("=level", (Label.of(text),), spans=(Span(0),)),)))
    header, row = csv.reader(io.StringIO(data.decode(), newline=""))
    assert (header[-1], row[-1]) == ("'=level label", "'" + text)
    assert [(node.level, node.text) for node in read(data).nodes] == [("=level", text)]


def test_our_csv_keeps_pages_channels_and_nodes():
    scaled = (Channel("X", unit="mm"), Channel("Y", unit="mm"))
    context = Context((*scaled, Channel("F", maximum=1023), Channel("page", unit="deg", resolution=10)))
    strokes = (
        Stroke(np.arange(12.0).reshape(3, 4) / 7, context),
        Stroke(np.ones((1, 2)), Context(scaled), kind="penUp"),
        Stroke(np.ones((2, 2)), Context(scaled)),
    )
    words = tuple(Node("word", (Label.of("日本"),), spans=(span,)) for span in (Span(0, 1), Span(0, 0, 2)))
    pages = (
        Node("page", children=words, spans=(Span(1),), attributes={"size": [210.0, 297.0]}),
        Node("page"),
        Node("page", spans=(Span(2),)),
    )
    losses, data = as_csv(Ink(strokes, pages))
    assert not losses and read(data, strict=True) == Ink(strokes, pages)
    assert read(as_csv(Ink())[1]) == Ink()


def test_samples_pass_verify(tmp_path, cli):
    for name in ("hello.upx", "hello.unp", "note.json"):
        cli("convert", "--verify", SAMPLES / name, tmp_path / f"{name}.csv")
        assert read(tmp_path / f"{name}.csv").text == read(SAMPLES / name).text


def test_svc_hover_is_pen_up_and_y_grows_upward():
    data = b"4\r\n1 2 100 1 5 6 30\r\n2 3 108 0 5 6 0\r\n3 4 116 1 5 6 9\r\n4 5 124 1 5 6 9\r\n"
    ink = read(data, strict=True)
    assert ink.format == "svc" and shape(ink) == [(1, True), (1, False), (2, True)]
    first = ink.strokes[0]
    assert (first.xy.tolist(), first.t.tolist(), first["F"].tolist()) == ([[1, -2]], [100], [30])
    assert read(data, y_down=True).strokes[0].xy.tolist() == [[1, 2]]
    assert codes(read(b"9" + data).warnings) == ["stale-metadata"]
    with pytest.raises(InkError, match="5 values, not 7"):
        read(data[:-6])


@pytest.mark.parametrize("rest", ["", " 5 6 30"])
def test_svc2004_marks_the_first_point_of_each_stroke(rest):
    rows = "".join(f"{n} {n} {10 * n} {state}{rest}\n" for n, state in enumerate("01101"))
    assert shape(read(f"5\n{rows}".encode())) == [(3, True), (2, True)]


def test_mutations_give_ink_or_an_ink_error():
    chance = random.Random(1)
    for _ in range(400):
        data = bytearray(chance.choice([CLEAN, SEMICOLONS, "2\n1 2 3 1\n4 5 6 0\n"]).encode())
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice(b'\0\n\r",;. :#-e9\xff')
        try:
            assert all(len(stroke) for stroke in read(bytes(data)).strokes)
        except InkError as error:
            assert error.file == "<bytes>"


@pytest.mark.parametrize(("name", "strokes", "points"), [("csv/wacom-ink.csv", 4, 880), ("svc/signal.svc", 5, 1378)])
def test_real_files(tmp_path, name, strokes, points):
    ink = read(real(f"apps/{name}"))
    assert (sum(each.pen_down for each in ink.strokes), sum(map(len, ink.strokes))) == (strokes, points)
    write(ink, tmp_path / "a.upx")
    assert read(tmp_path / "a.upx") == ink and not errors(tmp_path / "a.upx")
