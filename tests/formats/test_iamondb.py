import pytest
from support import codes, errors

from inkformats import InkError, read, write

SESSION = """<?xml version="1.0" encoding="ISO-8859-1"?>
<WhiteboardCaptureSession>{}<StrokeSet><Stroke colour="red" start_time="7.00" end_time="7.04">
<Point x="10" y="10" time="7.00"/><Point x="15" y="20" time="7.02"/><Point x="20" y="10" time="7.04"/>
</Stroke></StrokeSet></WhiteboardCaptureSession>"""
ASCII = "OCR:\r\n\r\nprinted\r\nlines\r\n\r\nCSR:\r\n\r\nfirst\r\ncafé two \r\n"


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode("latin-1"))
    return path


@pytest.fixture
def line(tmp_path):
    return put(tmp_path / "lineStrokes/a01/a01-000/a01-000u-02.xml", SESSION.format(""))


def test_time_is_in_seconds():
    (stroke,) = read(SESSION.format("").encode(), strict=True).strokes
    assert stroke.xy.tolist() == [[10, 10], [15, 20], [20, 10]] and stroke.t == pytest.approx([7000, 7020, 7040])
    assert stroke.look().colour == "#ff0000" and not stroke.kept


def test_a_form_has_its_text_and_writer(tmp_path):
    lines = '<TextLine text="say &amp;quot;a&amp;quot;"><Word text="say"/></TextLine><TextLine text="é"/>'
    head = f'<General><Form writerID="17"/></General><Transcription>{lines}</Transcription>'
    ink = read(SESSION.format(head).encode("latin-1"))
    assert (ink.text, ink.writer) == ('say "a"\né', "17")
    write(ink, tmp_path / "a.upx")
    assert read(tmp_path / "a.upx") == ink and not errors(tmp_path / "a.upx")


def test_a_line_takes_its_text_from_the_ascii_folder(tmp_path, line):
    assert read(line).text is None
    text = put(tmp_path / "ascii/a01/a01-000/a01-000u.txt", ASCII)
    ink = read(line, strict=True)
    assert ink.text == "café two" and str(text) in ink.files
    assert read(line, root=line.parent).text is None
    beyond = read(line.rename(line.with_name("a01-000u-03.xml")))
    assert beyond.text is None and codes(beyond.warnings) == ["unlinked-line"]


def test_a_line_takes_its_text_from_a_label_file(tmp_path, line):
    entries = '#!MLF!#\n"/x/a01-000u-01.lab"\nz\n.\n"/x/a01-000u-02.lab"\nH\ni\ncm\nsp\nn4\npt\n.\n'
    labels = put(tmp_path / "t2_labels.mlf", entries)
    ink = read(line)
    assert ink.text == "Hi, 4." and str(labels) in ink.files


def test_a_bad_point_names_its_line():
    with pytest.raises(InkError) as caught:
        read(SESSION.format("").replace('y="20"', 'y="a"').encode())
    assert (caught.value.code, caught.value.line) == ("bad-value", 3)
