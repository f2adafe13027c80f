import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import inks
from support import SAMPLES, codes, corpus, millimetres, read_inkml, real

import inkformats
from inkformats import Alternate, Label, Node, Span
from inkformats.formats.unipen import grammar
from inkformats.model import Channel, Context, Ink, Stroke, Writer

HEAD = ".VERSION 1.0\n.DATA_SOURCE lab\n.WRITER_ID w\n.HIERARCHY W\n.COORD X Y T\n"
POINT = ".PEN_DOWN\n0 0 0\n"
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"(?!\S)|\S+', re.S)
BROKEN = [
    ".HAND Right",
    ".SEX MALE",
    ".AGE 20-30",
    ".STYLE NORMAL",
    ".SKILL 3",
    ".COUNTRY New Zealand",
    ".DATE 1/2/93",
    ".X_DIM 1e3",
    ".H_LINE",
    ".START_SET",
    ".START_BOX 1",
    ".LEXICON a b",
    ".DATA_INFO café",
    ".KEYWORD .MOOD how it felt",
    ".KEYWORD .MOOD [N] x\n.MOOD calm",
    '.SEGMENT W 0 FINE "a"',
]
BROKEN_RESULTS = ['.REC_LABELS W 0 MAYBE "a"', ".REC_LABELS W 0 ?", '.REC_LABELS W 0 ? "a" "b"\n.REC_SCORES W 0 0 1 2']
RECOGNISER = ".REC_SOURCE s\n.REC_ID r\n.TEST_SET a b c 0\n"


def statements(text):
    return re.findall(r"^\.(\S+)(.*?)(?=^\.|\Z)", text, re.M | re.S)


class Definition:
    """A checker that takes its rules from unipen.def, and shares no code with the product."""

    def __init__(self, text):
        self.types, self.prose = {}, {}
        self.reserved = {body.split()[0] for keyword, body in statements(text) if keyword == "RESERVE"}
        for keyword, body in statements(text):
            if keyword == "KEYWORD":
                name, types = self.definition(body)
                self.types[name], self.prose[name] = types, re.sub(r"\[.\]", "", body)

    @staticmethod
    def definition(body):
        name, types = re.match(r"\s*\.(\S+)((?:\s+\[.\])+)", body).groups()
        return name, re.findall(r"\[(.)\]", types)

    def check(self, text):
        assert re.fullmatch(r"[ -~\t\n]*", text)
        types, found = dict(self.types), statements(text)
        for keyword, body in found:
            if keyword == "KEYWORD":
                types.setdefault(*self.definition(body))
            elif "F" not in types[keyword]:
                self.check_arguments(keyword, types[keyword], body)
        present = {keyword for keyword, _ in found}
        mandatory = {name for name, prose in self.prose.items() if "MANDATORY" in prose}
        if "REC_LABELS" not in present:
            mandatory -= {"REC_SOURCE", "REC_ID", "TEST_SET"}
        if all("T" in body.split() for keyword, body in found if keyword == "COORD"):
            mandatory -= {"POINTS_PER_SECOND"}
        assert mandatory | {"COORD", "HIERARCHY", "DATA_ID"} <= present

    def check_arguments(self, keyword, types, body):
        words = TOKEN.findall(body) if "L" in types else body.split()
        fixed = [each for each in types if each not in ".+"]
        assert len(words) >= len(fixed) - (keyword in ("SEGMENT", "REC_LABELS")), (keyword, body)
        wanted = fixed + {".": fixed[-1:], "+": fixed}.get(types[-1], []) * len(words)
        assert len(words) <= len(wanted), (keyword, body)
        named = set(re.findall(r"\b[A-Z]+\b", self.prose.get(keyword, "")))
        allowed = named if keyword == "COORD" else named & self.reserved | {"?"}
        for kind, word in zip(wanted, words, strict=False):
            pattern = {"N": r"[-+]?(\d+\.?\d*|\.\d+)|\?", "S": r"\S+", "L": r'(?s)".*"', "R": r"[\d:,-]+"}[kind]
            assert re.fullmatch(pattern, word) or (kind == "R" and word in allowed), (keyword, word)


@pytest.fixture(scope="module", params=["validate", "unipen.def"])
def write_legally(request):
    definition = Definition(real("spec/unipen.def").read_text("latin-1")) if request.param == "unipen.def" else None

    def write(ink, folder):
        losses = inkformats.write(ink, folder / "a.unp")
        text = (folder / "a.unp").read_text("utf-8")
        if definition:
            definition.check(text)
        else:
            assert set(codes(inkformats.validate(folder / "a.unp"))) <= {"time-backwards", "precision"}
        return text.splitlines(), set(codes(losses))

    return write


def test_the_table_has_the_definitions_keywords_and_the_checker_bites():
    definition = Definition(real("spec/unipen.def").read_text("latin-1"))
    assert set(grammar.RULES) == set(definition.types)
    definition.check(f"{HEAD}.DATA_ID d\n")
    for line in [".HAND Right", ".SEX R", ".AGE 20-30", ".WRITER_ID a b", ".COORD X Y T OTX", ".COORD X Y"]:
        with pytest.raises(AssertionError):
            definition.check(f"{HEAD}.DATA_ID d\n{line}\n")


def test_a_writer_and_a_tilt_from_inkml(write_legally, tmp_path):
    notes = {"writer": "writer 7", "hand": "Left", "gender": "Female", "age": "40-50"}
    ink = read_inkml(
        '<traceFormat><channel name="X"/><channel name="Y"/><channel name="OTy"/></traceFormat>'
        + "".join(f'<annotation type="{kind}">{text}</annotation>' for kind, text in notes.items())
        + "<trace>0 0 5</trace>"
    )
    lines, lost = write_legally(ink, tmp_path)
    wanted = ".WRITER_ID writer_7|.HAND L|.SEX F|.COMMENT AGE 40-50|.COORD X Y|.POINTS_PER_SECOND ?|.DATA_SOURCE ?"
    assert set(wanted.split("|")) <= set(lines) and {"writers", "channels"} <= lost
    back = inkformats.read(tmp_path / "a.unp", strict=True)
    assert (back.dataset, back.levels, back.strokes[0].context.device) == ({}, (), None)


@pytest.mark.parametrize("line", BROKEN + [RECOGNISER + each for each in BROKEN_RESULTS])
def test_a_broken_rule_is_read_found_and_not_written(write_legally, tmp_path, line):
    data = f"{HEAD}{line}\n{POINT}".encode()
    found = [(each.severity, each.code, each.line) for each in inkformats.validate(data)]
    assert ("warning", "keyword-argument", 6 + line.count("\n")) in found
    write_legally(inkformats.read(data), tmp_path)


def test_unreserved_channels_and_absent_declarations():
    assert inkformats.validate(f"{HEAD}{POINT}".encode()) == []
    data = f'{HEAD.replace("X Y T", "X Y OTX")}.REC_LABELS W 0 ? "a"\n{POINT}'.encode()
    error, warning = inkformats.validate(data)
    assert (error.severity, error.code, error.line) == ("error", "unreserved-channel", 5)
    assert warning.message == "the file lacks .REC_SOURCE, .REC_ID, .TEST_SET, .POINTS_PER_SECOND"
    assert "OTX" in inkformats.read(data, strict=True).strokes[0]


@given(ink=inks())
def test_any_ink_is_legal(write_legally, tmp_path, ink):
    write_legally(ink, tmp_path)


@given(text=st.lists(st.sampled_from([*' \n\t."\\?1é\x0c\u2028😀', "&#x41;", ".PEN_UP"]), max_size=5).map("".join))
def test_any_text_is_legal_in_any_field(write_legally, tmp_path, text):
    ranked = Label((Alternate(text, 0.1), Alternate("b", 0.9)), attributes=(("decision", text), ("acceptance", text)))
    ink = replace(
        millimetres([(0, 0)]),
        nodes=(Node(text, (Label.of(text), ranked), spans=(Span(0),)),),
        writers=(Writer(text, dict.fromkeys(["hand", "gender", "age", "region", "style", "skill", "info"], text)),),
        dataset=dict.fromkeys(["source", "name", "contact"], text),
    )
    write_legally(ink, tmp_path)
    assert inkformats.read(tmp_path / "a.unp").nodes[0].text == text


def test_writers_stay_apart(write_legally, tmp_path):
    nodes = tuple(Node("W", spans=(Span(n),), writer=name) for n, name in enumerate(["a b", "a_b"]))
    write_legally(replace(millimetres([(0, 0)], [(1, 1)]), nodes=nodes), tmp_path)
    assert [node.writer for node in inkformats.read(tmp_path / "a.unp").nodes] == ["a_b_", "a_b"]


def test_references_mean_nothing_unless_declared():
    assert inkformats.read(f'{HEAD}.SEGMENT W 0 ? "&#x41;"\n{POINT}'.encode()).nodes[0].text == "&#x41;"


def test_the_samples_are_legal(write_legally, tmp_path):
    for path in [*SAMPLES.glob("*.upx"), SAMPLES / "hello.md", SAMPLES / "hello.unp"]:
        write_legally(inkformats.read(path), tmp_path)


def test_real_files_are_legal_once_written(write_legally, tmp_path):
    for path in sorted(corpus("unipen/data/1a").rglob("*.dat"))[::300]:
        write_legally(inkformats.read(path), tmp_path)


def test_a_time_that_overflows_in_milliseconds_is_reported_and_left_out(write_legally, tmp_path):
    context = Context((Channel("X"), Channel("Y"), Channel("T", unit="s")))
    lines, lost = write_legally(Ink((Stroke(np.array([[1.0, 2.0, 1e308]]), context),)), tmp_path)
    assert ".COORD X Y" in lines and "channels" in lost
