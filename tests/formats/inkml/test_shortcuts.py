"""The reader's shortcuts give what the long way gives."""

import gc
import io

import pytest
from support import codes, read_inkml

from inkformats.formats.inkml.contexts import Contexts
from inkformats.formats.inkml.document import Document
from inkformats.io.collector import collector_paused
from inkformats.io.source import _read_whole
from inkformats.io.xml_input import markup, parse_markup
from inkformats.model import Span


def test_a_read_leaves_no_tree_for_the_collector():
    gc.collect()
    with collector_paused():
        before = sum(type(each) in (Document, Contexts) for each in gc.get_objects())
        read_inkml('<context><brush/></context><trace xml:id="a">1 2</trace><traceView traceDataRef="#a"/>')
        assert sum(type(each) in (Document, Contexts) for each in gc.get_objects()) == before


@pytest.mark.parametrize("count", [1024, 1025])
def test_the_last_of_many_traces_is_found(count):
    traces = "".join(f'<trace xml:id="t{number}">1 2</trace>' for number in range(count))
    ink = read_inkml(f'{traces}<traceGroup><traceView traceDataRef="#t{count - 1}"/></traceGroup>')
    assert ink.nodes[0].spans == (Span(count - 1),)


def test_an_element_of_another_namespace_defines_nothing():
    ink = read_inkml('<brush xmlns="urn:other" xml:id="b"/><trace brushRef="#b">1 2</trace>')
    assert ink.strokes[0].brush is None
    assert "dangling-reference" in codes(ink.warnings)


def test_an_inner_group_of_views_may_name_an_absent_context():
    inner = '<traceGroup contextRef="#absent"><traceView traceDataRef="#a"/></traceGroup>'
    ink = read_inkml(f'<trace xml:id="a">1 2</trace><traceGroup>{inner}</traceGroup>')
    assert codes(ink.warnings) == ["dangling-reference"]


@pytest.mark.parametrize("unused", ["", ' xmlns:b="urn:b"'])
def test_kept_markup_declares_only_the_namespaces_that_it_uses(unused):
    root = parse_markup(f'<a xmlns="urn:a"{unused}><kept name="é"><inner/></kept>tail</a>')
    assert markup(root[0]) == '<kept xmlns="urn:a" name="é"><inner/></kept>'


@pytest.mark.parametrize("stated_size", [0, 3, 6, 9])
def test_a_file_is_read_whole_whatever_size_it_states(tmp_path, stated_size):
    (tmp_path / "file").write_bytes(b"<ink/>")
    with io.FileIO(tmp_path / "file") as file:
        assert _read_whole(file, stated_size) == b"<ink/>"
