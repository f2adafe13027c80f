"""What an hLevel or a definition takes from those above it, and from those that it refers to."""

import pytest
from support import codes, upx

import inkformats
from inkformats import Ink, InkError, Label, LabelSource, Node, limits

DEFINITIONS = """<datasetDefs>
  <writerDefs><writer id="w1"/><writer id="w2"/></writerDefs>
  <labelSrcDefs><labelSrc id="person" type="human"/><labelSrc id="program" type="machine"/></labelSrcDefs>
</datasetDefs>"""


@pytest.fixture
def read(tmp_path):
    def from_file(content, **options):
        (tmp_path / "a.upx").write_bytes(content)
        return inkformats.read(tmp_path / "a.upx", **options)

    return from_file


def level(text, source=None, inner="", attributes=""):
    reference = f'labelSrcRef="#{source}"' if source else ""
    return f"<hLevel {attributes}><label {reference}><alternate>{text}</alternate></label>{inner}</hLevel>"


def test_a_label_source_holds_for_the_levels_below_unless_they_name_their_own(read):
    below = level("b", inner=level("c")) + level("d", "program", level("e")) + level("f")
    ink = read(upx(level("a", "person", below) + level("g"), DEFINITIONS), strict=True)
    sources = {node.text: node.label.source and node.label.source.id for node in ink.walk()}
    assert sources == dict.fromkeys("abcf", "person") | dict.fromkeys("de", "program") | {"g": None}


def test_in_our_own_files_a_label_with_no_source_has_none(tmp_path):
    line = Node("line", (Label.of("a", source=LabelSource("me", "human")),), (Node("word", (Label.of("a"),)),))
    inkformats.write(Ink(nodes=(line,)), tmp_path / "a.upx")
    ink = inkformats.read(tmp_path / "a.upx", strict=True)
    assert [node.label.by_person for node in ink.walk()] == [True, False]


def test_a_blocks_writer_holds_unless_a_level_names_its_own(read):
    content = upx(level("a") + level("b", attributes='writerRef="w2"'), DEFINITIONS)
    ink = read(content.replace(b"<hwData>", b'<hwData writerRef="w1">'), strict=True)
    assert ([node.writer for node in ink.nodes], ink.kept) == (["w1", "w2"], read(content).kept)


def test_blocks_and_their_attributes_are_written_back(read, tmp_path):
    content = upx(level("a") + '</hwData><hwData id="second">' + level("b"))
    ink = read(content)
    inkformats.write(ink, tmp_path / "b.upx")
    again = inkformats.read(tmp_path / "b.upx", strict=True)
    assert again.kept["upx"]["blocks"] == [{}, {"attributes": {"id": "second"}}]
    assert again.nodes == ink.nodes


def test_a_level_adds_to_the_one_that_it_refers_to(read):
    base = level("base", inner=level("first"), attributes='id="b" level="word" writerRef="w1"')
    own = level("own", inner=level("second"), attributes='id="o" href="#b" writerRef="w2"')
    _, node, bare = read(upx(base + own + '<hLevel href="#b"/>', DEFINITIONS), strict=True).nodes
    assert (node.level, node.id, node.writer, bare.writer) == ("word", "o", "w2", "w1")
    assert [label.text for label in node.labels] == ["own", "base"]
    assert [child.text for child in node.children] == ["first", "second"]


def test_the_nearer_definition_overrides_the_further(read):
    writers = """<datasetDefs><writerDefs>
      <writer id="far"><personal><hand>left</hand><age>1</age><region>north</region></personal></writer>
      <writer id="near" href="#far"><personal><hand>right</hand><age>2</age></personal></writer>
      <writer id="own" href="#near"><personal><age>3</age></personal></writer><writer/>
    </writerDefs></datasetDefs>"""
    *_, own, unnamed = read(upx("", writers), strict=True).writers
    assert (own.details, unnamed.id) == ({"hand": "right", "age": "3", "region": "north"}, "writer4")


def test_ranked_alternates_come_before_unranked_ones_and_loose_text_first(read):
    label = '<label>loose<alternate>last</alternate><alternate rank="7" value="ranked"/></label>'
    ink = read(upx(f"<hLevel>{label}</hLevel>"))
    assert [each.text for each in ink.nodes[0].label.alternates] == ["loose", "ranked", "last"]
    assert codes(ink.warnings) == ["label-text"]


@pytest.mark.parametrize("element", ["<aa/>", "<zz/>", '<aa xmlns="a:b"/>', '<zz xmlns="z:z"/>'])
@pytest.mark.parametrize(
    ("body", "before"),
    [
        ("", "{}"),
        ("", "<datasetDefs>{}</datasetDefs>"),
        ("", '<datasetDefs><annotationScheme id="s">{}</annotationScheme></datasetDefs>'),
        ("{}", ""),
        ("<hLevel>{}</hLevel>", ""),
        ("<hLevel><label>{}</label></hLevel>", ""),
        ("<hLevel><hwTraces>{}</hwTraces></hLevel>", ""),
    ],
)
def test_an_unknown_element_is_reported_once_and_kept_wherever_it_stands(read, tmp_path, body, before, element):
    ink = read(upx(body.format(element), before.format(element)))
    assert codes(ink.warnings) == ["unknown-element"]
    inkformats.write(ink, tmp_path / "b.upx")
    again = inkformats.read(tmp_path / "b.upx", strict=True)
    assert element[1:3] in repr([again.kept, *(node.kept for node in again.nodes)])


def test_a_root_in_another_namespace_is_reported(read):
    assert codes(read(upx("").replace(b"http://unipen.nici.ru.nl/upx", b"a:b")).warnings) == ["no-namespace"]


def test_nesting_has_a_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 4)
    assert len(list(read(upx("<hLevel>" * 4 + "</hLevel>" * 4)).walk())) == 4
    with pytest.raises(InkError, match="nest"):
        read(upx("<hLevel>" * 5 + "</hLevel>" * 5))
