"""Ordinary files that break the rules of XML or InkML, and are read with a warning."""

import gzip
import re

import pytest
from support import codes, errors, inkml, persons_labels, read_inkml, reviewer, save_review, upx

import inkformats
from inkformats import InkError

TRACE = "<trace>0 0, 5 10</trace>"
INK = b'<?xml version="1.0"?>\n' + inkml(TRACE)
HTML = b"Content-Type: text/html\r\n\r\n<html><body><p>a &nbsp; note<br></body></html>\r\n"
HEADER = b"Content-Type: application/inkml+xml; charset=utf-8\r\n\r\n"


@pytest.mark.parametrize(
    "text", ["p < q", "a<b", "x<y>z", "R&D", "a & b < c", r"\begin{matrix} a&b; \end{matrix}", "&lt; and <", "1<2\n3"]
)
def test_bare_markup_in_a_label_is_text(text):
    ink = read_inkml(f'\n<annotation type="truth"> {text} </annotation>{TRACE}')
    assert (ink.text, len(ink.strokes)) == (text.replace("&lt;", "<"), 1)
    assert [(each.code, each.line) for each in ink.warnings] == [("bare-markup", 2)]


def test_bare_markup_in_mathml_and_in_upx(tmp_path):
    assert "&lt;" in str(read_inkml(f"<annotationXML><mo><</mo></annotationXML>{TRACE}").kept)
    labels = '<label><alternate>a<b</alternate><alternate value="c&d<"/></label>'
    word = inkformats.read(upx(f'<hLevel level="word">{labels}</hLevel>')).nodes[0]
    assert [each.text for each in word.label.alternates] == ["a<b", "c&d<"]


@pytest.mark.parametrize(
    "body",
    [f'<annotation type="truth">a {TRACE}<annotation>b</annotation>', "<trace>1 < 2</trace>", "<annotation>a < b"],
)
def test_other_damage_is_still_refused(body):
    with pytest.raises(InkError, match="malformed"):
        read_inkml(body)


@pytest.mark.parametrize(
    "reply",
    [
        b"--b1\r\n" + HTML + b"--b1\r\n" + HEADER + INK + b"\r\n--b1--\r\n",
        b"HTTP/1.1 200 OK\r\nContent-Type: multipart/mixed; boundary=b1\r\n\r\n--b1\r\n" + HEADER + INK + b"\r\n--b1--",
        INK + b"\r\n--8f2a-11--\r\n",
        INK + b"--b1--",
        HEADER + INK,
        b"--b1\r" + HEADER.replace(b"\n", b"") + INK + b"\r--b1--\r",
        HTML.partition(b"\r\n\r\n")[2] + b"--b1\r\n" + HEADER + INK,
    ],
    ids=range(7),
)
def test_the_ink_of_a_multipart_reply(reply):
    ink = inkformats.read(reply)
    assert ink.strokes[0].xy.tolist() == [[0, 0], [5, 10]] and codes(ink.warnings) == ["multipart"]
    with pytest.raises(InkError, match="strict"):
        inkformats.read(reply, strict=True)


def test_a_reply_keeps_its_line_numbers_and_all_its_ink():
    reply = b"--b\n" + HEADER + INK + b"\n--b\n" + HEADER + inkml("<trace>1 1</trace>") + b"\n--b--"
    assert len(inkformats.read(reply).strokes) == 2
    with pytest.raises(InkError) as refusal:
        inkformats.read(reply.replace(b"1 1<", b"1 x<"))
    assert refusal.value.line == 9
    with pytest.raises(InkError, match="cut short"):
        inkformats.read(reply[:-20])


@pytest.mark.parametrize(
    "document",
    [
        f'<ink xmlns="http://www.w3.org/2002/08/InkML">{TRACE}</ink>',
        f'<page><i:ink xmlns:i="urn:mine">{TRACE.replace("trace", "i:trace")}</i:ink></page>',
        f"<inkml:ink>{TRACE.replace('trace', 'inkml:trace')}</inkml:ink>",
    ],
)
def test_a_wrong_namespace(document):
    ink = inkformats.read(document.encode())
    assert ink.strokes[0].xy.tolist() == [[0, 0], [5, 10]] and "no-namespace" in codes(ink.warnings)


def test_the_channels_of_an_older_draft():
    regular = '<regularChannels><channel name="Y"/><channel name="X"/></regularChannels>'
    body = f'<defs><traceFormat id="f">{regular}</traceFormat></defs><context traceFormatRef="#f"/>{TRACE}'
    assert inkformats.read(f'<ink xmlns="urn:old">{body}</ink>'.encode()).strokes[0].xy.tolist() == [[0, 0], [10, 5]]


def test_mathwritings_text_is_its_normalized_label(tmp_path):
    notes = {"label": r"\log x", "sampleId": "1", "normalizedLabel": "logx"}
    ink = read_inkml("".join(f'<annotation type="{k}">{v}</annotation>' for k, v in notes.items()) + TRACE)
    inkformats.write(ink, tmp_path / "a.upx")
    assert ink.text == inkformats.read(tmp_path / "a.upx").text == "logx" and len(ink.nodes[0].labels) == 2


def test_a_upx_category_is_the_labels_type():
    labels = "".join(
        f'<label category="{k}"><alternate>{v}</alternate></label>' for k, v in [("quality", "poor"), ("truth", "b")]
    )
    node = inkformats.read(upx(f"<hLevel>{labels}</hLevel>")).nodes[0]
    assert node.text == "b" and [(each.type, each.attributes) for each in node.labels] == [
        ("quality", ()),
        ("truth", ()),
    ]


def two_folders(top, ink_folder):
    for folder in ("upx", ink_folder):
        (top / folder).mkdir(parents=True)
    (top / ink_folder / "w.inkml").write_bytes(inkml('<trace xml:id="a">0 0, 5 10</trace>'))
    (top / "upx/w.upx").write_bytes(
        upx('<hLevel level="word"><hwTraces><traceView traceRef="w.inkml"/></hwTraces></hLevel>')
    )
    return top / "upx/w.upx"


def test_ink_in_a_sibling_folder(cli, tmp_path):
    labels = two_folders(tmp_path / "set", "inkml")
    ink = inkformats.read(labels)
    assert ink.nodes[0].stroke_indices == [0] and "sibling-ink" in codes(ink.warnings)
    for _ in range(2):
        assert [path.name for path in inkformats.Corpus(tmp_path / "set").files] == ["w.upx"]
        assert len(inkformats.Corpus(tmp_path / "set/inkml")) == 1
        save_review(reviewer(labels), [("box", [0])])
    assert persons_labels(labels) == [("box", [0])] and not errors(labels) and not labels.with_suffix(".inkml").exists()


def test_a_sibling_of_another_name_needs_the_root(tmp_path):
    labels = two_folders(tmp_path, "strokes")
    with pytest.raises(InkError, match="absent"):
        inkformats.read(labels)
    assert len(inkformats.read(labels, root=tmp_path).strokes) == 1


PYTHONS_WORDS = re.compile(r"invalid literal|could not convert|Error\b|Errno|object|<class|Expecting|decompress|marker")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (inkml('<trace timeOffset="12.5">0 0</trace>'), "timeOffset='12.5' is not a whole number"),
        (inkml('<trace duration="fast">0 0</trace>'), "'fast' is not"),
        (inkml('<timestamp xml:id="t" timeString="noon"/>'), "noon"),
        (gzip.compress(INK)[:-12], "damaged or cut short"),
        (b"PK\x03\x04 and no more", "damaged or cut short"),
        (
            inkml(
                '<annotationXML type="inkformats"><d:data xmlns:d="urn:inkformats:extension">{</d:data></annotationXML>'
            ),
            "damaged",
        ),
    ],
    ids=range(6),
)
def test_no_finding_quotes_python(data, words):
    messages = " ".join(each.message for each in errors(data))
    assert words in messages and not PYTHONS_WORDS.search(messages)
