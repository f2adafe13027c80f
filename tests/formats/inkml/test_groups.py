"""What the members of a traceGroup or traceView become."""

import pytest
from support import codes, read_inkml

import inkformats
from inkformats import Alternate, Ink, InkError, Label, Node, Span, limits

TRACES = '<trace xml:id="a">1 1, 2 2, 3 3, 4 4, 5 5</trace><trace xml:id="b">6 6</trace>'


def group(members, attributes=""):
    return read_inkml(f"{TRACES}<traceGroup {attributes}>{members}</traceGroup>", strict=True).nodes[0]


def test_a_view_is_spans_unless_it_is_empty_or_holds_more():
    node = group(
        '<traceView traceDataRef="#b"/><traceView traceDataRef="#a" from="2" to="3"/><traceView/>'
        '<traceView traceDataRef="#a"><annotation type="truth">x</annotation></traceView>'
    )
    assert node.spans == (Span(1), Span(0, 1, 3))
    assert node.children == (Node("group"), Node("group", (Label.of("x"),), spans=(Span(0),)))


@pytest.mark.parametrize("extra", ["", 'encoding="text"'])
def test_the_first_type_annotation_is_the_level(extra):
    node = group(f'<annotation type="type" {extra}>Word</annotation><annotation type="type">Name</annotation>')
    assert (node.level, node.labels) == ("Word", (Label.of("Name", "type"),))


def test_an_annotations_other_attribute_is_not_its_type():
    assert group('<annotation encoding="x">a</annotation>').labels == (
        Label((Alternate("a"),), None, attributes=(("encoding", "x"),)),
    )


@pytest.mark.parametrize(("annotations", "levels"), [('<annotation type="UI">1</annotation>', "symbol"), ("", "group")])
def test_in_crohme_a_labelled_leaf_is_a_symbol(annotations, levels):
    label = '<annotation type="truth">x</annotation>'
    ink = read_inkml(f"{annotations}<traceGroup>{label}<traceGroup>{label}</traceGroup><traceGroup/></traceGroup>")
    assert [node.level for node in ink.walk()] == ["group", levels, "group"]


def test_in_livescribe_a_top_group_is_a_page():
    ink = read_inkml('<inkSource manufacturer="Livescribe"/><traceGroup><traceGroup/></traceGroup>')
    assert [node.level for node in ink.walk()] == ["page", "group"]


@pytest.mark.parametrize("links", [["one"], ["one", "two"]])
@pytest.mark.parametrize("attributes", ['xml:id="g"', 'xml:id="g" contextRef=""'])
def test_a_group_keeps_its_id_and_links(attributes, links):
    node = group("".join(f'<annotationXML href="{link}"/>' for link in links), attributes)
    assert node.id == "g"
    assert all(link in markup for link, markup in zip(links, node.kept["inkml"]["xml"], strict=True))


def test_alternates_stay_with_their_own_label(tmp_path):
    labels = tuple(Label((Alternate(text, 0.75), Alternate(text * 2, 0.25)), text) for text in "abc")
    inkformats.write(Ink(nodes=(Node("word", labels),)), tmp_path / "a.inkml")
    assert inkformats.read(tmp_path / "a.inkml").nodes[0].labels == labels


def test_a_range_of_a_range_ends_where_the_inner_one_does():
    views = '<traceView xml:id="v" traceDataRef="#a" from="2" to="4"/><traceView traceDataRef="#v" from="2"/>'
    assert read_inkml(TRACES + views, strict=True).nodes[1].spans == (Span(0, 2, 4),)


@pytest.mark.parametrize("name", ["traceGroup", "traceView"])
def test_nesting_has_a_limit(name, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 4)

    def nested(depth):
        return f"<{name}>" * depth + "<trace>1 1</trace>" + f"</{name}>" * depth

    assert len(list(read_inkml(nested(4)).walk())) == 4
    with pytest.raises(InkError, match="nest"):
        read_inkml(nested(5))


def test_of_two_traces_with_one_id_the_first_stands():
    ink = read_inkml(TRACES + '<trace xml:id="a">9 9</trace><traceView traceDataRef="#a"/>')
    assert (ink.nodes[0].stroke_indices, codes(ink.warnings)) == ([0], ["duplicate-id"])


def test_an_unknown_member_is_reported_even_if_it_looks_like_a_link():
    assert codes(read_inkml('<traceGroup><note href="one"/></traceGroup>').warnings) == ["unknown-element"]
