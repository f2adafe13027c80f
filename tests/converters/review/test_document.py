import os
import shutil
from collections import Counter
from dataclasses import replace

import pytest
from support import SAMPLES, codes, contents, inkml, pen_export, upx

import inkformats
from inkformats import InkError, Label, LabelSource, Node, Span
from inkformats.analysis.decorations.detection import Detector
from inkformats.converters.review.document import Document
from inkformats.files import reading, watching
from inkformats.formats.inkml.writer import InkmlWriter
from inkformats.model.tree import rebuild

ANN = LabelSource("Ann <&>", "human", settings={"keys": ("a", "b")})
TRACES = '<trace xml:id="t0">0 0,1 1,2 0</trace><trace xml:id="b">5 5,6 6</trace><trace>8 8,9 8</trace>'
KEPT = (
    '<annotationXML><own xmlns="urn:x" xml:id="t1">kept</own></annotationXML><!--a remark-->'
    f'<annotation type="writer">Bo</annotation>{TRACES}'
    '<traceGroup xml:id="g0"><annotation type="truth">a</annotation><traceView traceDataRef="#b"/></traceGroup>'
)
WORD = '<hLevel level="word" id="h0"><hwTraces><inkml:traceView traceRef="x.inkml#b"/></hwTraces></hLevel>'
DEFINITIONS = (
    '<datasetDefs><labelSrcDefs><labelSrc id="idle" type="human"><name>Idle</name></labelSrc></labelSrcDefs>'
    '<annotationDefs><annotationScheme id="s"><annotationLevel name="word"/></annotationScheme></annotationDefs>'
    "</datasetDefs>"
)


def opened(path):
    return Document(path, {}, Detector.configured(None, None, None))


def labelled(text, level="word"):
    def change(ink):
        spans = (Span(0, 1, len(ink.strokes[0])), Span(1))
        node = Node(level, (Label.of(text, source=ANN),), spans=spans, id="no name", attributes={"at": (1, {2: 3})})
        return replace(ink, nodes=(*ink.nodes, node), attributes=ink.attributes | {"seen": (text,)})

    return change


def without_last_node(ink):
    return replace(ink, nodes=ink.nodes[:-1])


def without_labels(ink):
    return replace(ink, nodes=rebuild(ink.nodes, lambda node: replace(node, labels=())))


def by_idle(ink):
    label = Label.of("idle", source=LabelSource("Idle", "human", id="idle"))
    return replace(ink, nodes=(*ink.nodes, Node("word", (label,), spans=(Span(0),))))


def with_another_stroke(ink):
    return replace(ink, strokes=(*ink.strokes, replace(ink.strokes[0], values=ink.strokes[0].values + 1, id=None)))


def holding(path, data):
    path.write_bytes(data)
    return path


def own_pair(folder, name="x.upx"):
    inkformats.write(inkformats.read(SAMPLES / "hello.page.json"), folder / name)
    return folder / name


def foreign_pair(folder, ink=TRACES, body=WORD):
    holding(folder / "x.inkml", inkml(ink))
    return holding(folder / "x.upx", upx(body, DEFINITIONS))


def converted_pair(folder, body=WORD):
    (folder / "old").mkdir()
    inkformats.write(inkformats.read(foreign_pair(folder / "old", body=body)), folder / "x.upx")
    return folder / "x.upx"


def own_ink_with_groups(folder):
    inkformats.write(inkformats.read(inkml(KEPT)), folder / "x.inkml")
    return holding(folder / "x.upx", upx(WORD))


def grown_export(folder):
    opened(pen_export(folder / "x.json", strokes=5)).save(labelled("early"))
    return pen_export(folder / "x.json", pages=2)


def two_peoples_files(folder):
    export = pen_export(folder / "x.json")
    for name in ("x.upx", "x.reviewed.upx"):
        inkformats.write(labelled(name)(inkformats.read(export)), folder / name)
    return export


def two_copies_of_labels(folder):
    export = pen_export(folder / "x.json")
    for name in ("x.upx", "x.reviewed.upx"):
        inkformats.write(labelled("in both")(inkformats.read(export)), folder / name)
    return export


STARTS = {
    "pen JSON": lambda folder: pen_export(folder / "x.json", pages=3),
    "pen JSON with text": lambda folder: holding(folder / "x.json", (SAMPLES / "hello.page.json").read_bytes()),
    "InkML with ids and kept data": lambda folder: holding(folder / "x.inkml", inkml(KEPT)),
    "UNIPEN": lambda folder: holding(folder / "x.unp", (SAMPLES / "hello.unp").read_bytes()),
    "our UPX": own_pair,
    "our packed UPX": lambda folder: own_pair(folder, "x.upx.gz"),
    "foreign UPX": foreign_pair,
    "foreign UPX over groups": lambda folder: foreign_pair(folder, KEPT),
    "UPX over our InkML with groups": own_ink_with_groups,
    "converted UPX with a scheme": converted_pair,
    "converted UPX with two blocks": lambda folder: converted_pair(folder, f'{WORD}</hwData><hwData desc="b">{WORD}'),
    "grown export": grown_export,
    "two people's files": two_peoples_files,
    "two copies of the labels": two_copies_of_labels,
}
CHANGES = [
    labelled("<&東"),
    labelled(" second", "own level"),
    without_last_node,
    by_idle,
    without_last_node,
    without_labels,
    with_another_stroke,
    labelled("last"),
]


@pytest.fixture
def work(monkeypatch):
    """Counts the costly steps."""
    counts = Counter()

    def count(name, owner, attribute):
        original = getattr(owner, attribute)
        monkeypatch.setattr(owner, attribute, lambda *given: counts.update([name]) or original(*given))

    count("hashes", watching, "digest_of")
    count("listings", watching, "namesakes")
    count("reads", reading, "read_source")
    count("encodings", InkmlWriter, "encode")
    return counts


@pytest.fixture
def clock(monkeypatch):
    """A file system whose clock never ticks, and the time since it stopped, in a list."""
    now, stamp_of = [0], watching.stamp_of
    monkeypatch.setattr(watching.time, "time_ns", lambda: now[0])
    monkeypatch.setattr(
        watching, "stamp_of", lambda path: (each := stamp_of(path)) and each._replace(modified_ns=0, changed_ns=0)
    )
    return now


def change_a_digit(path):
    data = path.read_bytes()
    with open(path, "r+b") as file:
        file.seek(data.rindex(b"500"))
        file.write(b"4")


@pytest.mark.parametrize("start", STARTS)
def test_the_ink_held_after_a_save_is_the_ink_on_disk(start, tmp_path, monkeypatch):
    one, other = tmp_path / "one", tmp_path / "other"
    one.mkdir()
    path = STARTS[start](one)
    shutil.copytree(one, other)
    document, plain_path = opened(path), other / path.name
    for change in CHANGES:
        version, _ = document.save(change)
        with monkeypatch.context() as patch:
            # This one reads and encodes everything, each time.
            patch.setattr(Document, "_ink_file_for", lambda *_: None)
            plain = opened(plain_path)
            plain.save(change)
            plain_path = plain.path
        assert contents(one) == contents(other)
        fresh = opened(document.path)
        (held, held_version), (read, read_version) = document.current(), fresh.current()
        assert held == read
        assert (held.warnings, held.format, held.files) == (read.warnings, read.format, read.files)
        assert version == held_version == read_version
        assert document.destination(held) == fresh.destination(read)


@pytest.mark.parametrize("start", ["pen JSON", "pen JSON with text", "InkML with ids and kept data", "our UPX"])
def test_saving_labels_neither_reads_nor_encodes_strokes(start, tmp_path, work):
    path = STARTS[start](tmp_path)
    for _ in ("as given", "after a restart"):
        document = opened(path)
        document.current()
        work.clear()
        for change in (labelled("a"), labelled("b"), without_last_node):
            document.save(change)
            document.current()
        assert (work["reads"], work["encodings"]) == (0, 0)


def test_unchanged_files_are_neither_opened_nor_listed(tmp_path, work, clock):
    document = opened(pen_export(tmp_path / "x.json"))
    document.save(labelled("a"))
    ink, version = document.current()
    work.clear()
    assert document.current()[0] is ink and document.unchanged(version) is ink
    assert not work


def test_another_pages_save_costs_no_read(tmp_path, work):
    document = opened(pen_export(tmp_path / "x.json"))
    ink = document.current()[0]
    pen_export(tmp_path / "y.json")
    work.clear()
    assert document.current()[0] is ink and not work["reads"]


@pytest.mark.parametrize("name", ["x.json", "x.inkml", "x.upx"])
def test_a_change_that_leaves_size_and_time_alone_refuses_the_save(name, tmp_path, clock):
    document = opened(pen_export(tmp_path / "x.json"))
    version, _ = document.save(labelled("500"))
    change_a_digit(tmp_path / name)
    before = contents(tmp_path)
    with pytest.raises(InkError) as refusal:
        document.save(labelled("b"), version)
    assert refusal.value.code == "changed"
    assert contents(tmp_path) == before and document.current()[1] != version


def test_such_a_change_shows_once_the_tick_is_over(tmp_path, clock, work):
    document = opened(pen_export(tmp_path / "x.json"))
    version = document.current()[1]
    change_a_digit(tmp_path / "x.json")
    clock[0] = watching.CLOCK_TICK_NS
    assert document.current()[1] != version
    work.clear()
    document.current()
    assert not work


def test_a_change_shows_although_its_time_was_put_back(tmp_path, monkeypatch):
    monkeypatch.setattr(watching, "CLOCK_TICK_NS", 0)
    path = pen_export(tmp_path / "x.json")
    document, status = opened(path), path.stat()
    version = document.current()[1]
    change_a_digit(holding(tmp_path / "new", path.read_bytes()))
    os.utime(tmp_path / "new", ns=(status.st_atime_ns, status.st_mtime_ns))
    os.replace(tmp_path / "new", path)
    assert document.current()[1] != version


def test_a_file_saved_by_another_server_refuses_the_save(tmp_path, clock):
    path = pen_export(tmp_path / "x.json")
    document = opened(path)
    version = document.current()[1]
    opened(path).save(labelled("theirs"))
    with pytest.raises(InkError, match="has changed"):
        document.save(labelled("mine"), version)
    assert document.current()[0].nodes[-1].text == "theirs"


def test_an_export_that_grows_during_a_save_is_seen(tmp_path):
    document = opened(pen_export(tmp_path / "x.json"))
    document.save(lambda ink: pen_export(tmp_path / "x.json", pages=2) and labelled("a")(ink))
    ink = document.current()[0]
    assert (len(ink.pages), codes(ink.warnings)) == (2, ["newer-export"])


def test_labels_that_are_not_carried_keep_their_warning_after_a_save(tmp_path):
    document = Document(grown_export(tmp_path), {})
    document.save(labelled("a"))
    assert codes(document.current()[0].warnings) == ["newer-export"]
