import pytest
from lxml import etree
from support import SAMPLES, codes, errors, inkml, points_of, upx

import inkformats
from inkformats import Alternate, Ink, InkError, Node, Span

INK = inkml('<traceGroup xml:id="all"><trace xml:id="a">1 1, 2 2, 3 3</trace><trace>4 4, 5 5</trace></traceGroup>')
DEFINITIONS = """
<datasetInfo datasetId="D1"><name>Set &amp; match</name><version pubDate="2006-10-23">1.0</version></datasetInfo>
<datasetDefs>
  <writerDefs><writer id="w1"><personal><hand>left</hand><shoe>9</shoe></personal></writer></writerDefs>
  <labelSrcDefs><labelSrc id="r" type="Machine"><name>DTW</name></labelSrc><labelSrc id="idle"/></labelSrcDefs>
  <annotationDefs><annotationScheme id="s"><annotationLevel name="word" desc="a word"/></annotationScheme>
  </annotationDefs>
</datasetDefs>"""
WORD = """<hLevel level="word" writerRef="w1"><label labelSrcRef="#r" labelType="truth">
  <alternate rank="2" score="0.92">u</alternate><alternate rank="1" score="0.97">a</alternate></label>
  <hwTraces><inkml:traceView traceRef="ink.inkml#all" from="1:3" to="2:1"/></hwTraces><uiInfo xDim="5"/></hLevel>"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "ink.inkml").write_bytes(INK)
    return tmp_path


def read(folder, body, before="", **options):
    (folder / "a.upx").write_bytes(upx(body, before))
    return inkformats.read(folder / "a.upx", **options)


def view(attributes):
    return f'<hLevel level="word"><hwTraces><inkml:traceView {attributes}/></hwTraces></hLevel>'


def test_labels_definitions_and_ranges(folder):
    ink = read(folder, WORD, DEFINITIONS, strict=True)
    word = ink.nodes[0]
    assert word.label.alternates == (Alternate("a", 0.97), Alternate("u", 0.92))
    assert (word.label.source.name, word.label.source.kind, word.writer) == ("DTW", "machine", "w1")
    assert points_of(ink, word) == [[[3, 3]], [[4, 4]]]
    assert ink.dataset == {"id": "D1", "name": "Set & match", "version": "1.0", "published": "2006-10-23"}
    assert ink.writers[0].details == {"hand": "left", "personal/shoe": "9"}


def test_all_of_a_foreign_file_is_written_back(folder):
    ink = read(folder, WORD, DEFINITIONS)
    inkformats.write(ink, folder / "b.upx")
    text = (folder / "b.upx").read_text()
    assert all(part in text for part in ('desc="a word"', 'id="idle"', 'xDim="5"', "shoe"))
    assert inkformats.read(folder / "b.upx").nodes == ink.nodes
    assert errors(folder / "b.upx") == []


@pytest.mark.parametrize(
    ("attributes", "strokes"),
    [
        ('traceRef="ink.inkml"', [0, 1]),
        ('traceDataRef="ink.inkml#a"', [0]),
        ('traceRef="/INK.inkml#all" from="2"', [1]),
    ],
)
def test_ways_to_refer_to_ink(folder, attributes, strokes):
    (folder / "INK.inkml").write_bytes(INK)
    assert read(folder, view(attributes)).nodes[0].stroke_indices == strokes


def test_absent_ink_is_named(folder):
    with pytest.raises(InkError, match=r"a\.upx:1: the ink file 'gone\.inkml' is absent"):
        read(folder, view('traceRef="gone.inkml#a"'))


def test_we_write_traceref_as_real_files_do(tmp_path):
    strokes = Ink.from_arrays([[(1, 2)], [(3, 4)]]).strokes
    inkformats.write(Ink(strokes, (Node("word", spans=(Span(0), Span(1))),)), tmp_path / "a.upx")
    views = etree.parse(tmp_path / "a.upx").iter("{http://www.w3.org/2003/InkML}traceView")
    assert [dict(view.attrib) for view in views] == [{"traceRef": "a.inkml#t0"}, {"traceRef": "a.inkml#t1"}]


def test_ink_with_no_labels_is_still_found(tmp_path):
    ink = Ink.from_arrays([[(1, 2)]])
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink


def test_a_renamed_pair_opens_and_swapped_ink_is_noticed(tmp_path):
    inkformats.write(inkformats.read(SAMPLES / "hello.upx"), tmp_path / "a.upx")
    for suffix in (".upx", ".inkml"):
        (tmp_path / f"a{suffix}").rename(tmp_path / f"b{suffix}")
    assert codes(inkformats.read(tmp_path / "b.upx").warnings) == ["renamed-ink"]
    inkformats.write(Ink.from_arrays([[(1, 2)]] * 10), tmp_path / "b.inkml")
    assert codes(errors(tmp_path / "b.upx")) == ["ink-changed"]


def test_a_newer_format_is_refused(tmp_path):
    inkformats.write(Ink(), tmp_path / "a.upx")
    (tmp_path / "a.upx").write_text((tmp_path / "a.upx").read_text().replace('"format":1', '"format":99'))
    with pytest.raises(InkError, match="newer inkformats"):
        inkformats.read(tmp_path / "a.upx")


def test_an_hlevel_href_brings_that_node_and_only_its_ink(folder):
    (folder / "b.upx").write_bytes(upx(view('traceRef="ink.inkml#a"').replace("<hLevel", '<hLevel id="w"')))
    ink = read(folder, '<hLevel href="b.upx#w"/>', strict=True)
    assert (len(ink.strokes), ink.nodes[0].level, ink.nodes[0].stroke_indices) == (1, "word", [0])
    with pytest.raises(InkError, match="refers back to itself"):
        read(folder, '<hLevel id="a"><hLevel href="#a"/></hLevel>')


def test_definitions_may_stand_in_a_shared_file(folder):
    (folder / "common.upx").write_bytes(upx("", DEFINITIONS))
    ink = read(folder, WORD.replace('"w1"', '"common.upx#w1"').replace('"#r"', '"common.upx#r"'), strict=True)
    assert (ink.writers[0].details["hand"], ink.nodes[0].label.source.name) == ("left", "DTW")


def test_fields_and_labels_in_attributes(folder):
    (folder / "a.upx").write_text("""<UpxType xmlns="http://unipen.nici.ru.nl/upx"><datasetInfo name="Set"/>
        <datasetDefs><writerDefs><writer id="w"><personal hand="right"/></writer></writerDefs></datasetDefs>
        <hwData><hLevel level="Word"><label><alternate value="&#x628;"/></label>
        <hwTraces><traceView traceRef="ink.inkml"/></hwTraces></hLevel></hwData></UpxType>""")
    ink = inkformats.read(folder / "a.upx")
    assert (ink.nodes[0].text, ink.dataset, ink.writers[0].details) == ("ب", {"name": "Set"}, {"hand": "right"})
    inkformats.write(ink, folder / "b.upx")
    assert errors(folder / "b.upx") == []
