"""The examples of the analysis hints patent: "hello, this is" over "a test"."""

import pytest
from support import codes, millimetres, written

import inkformats
from inkformats import Alternate, InkError
from inkformats.analysis import hints, layout
from inkformats.analysis.hints import Hint
from inkformats.model.editing import select
from inkformats.recognition import alternates

HELLO, THIS, IS, A, TEST = [*range(5)], [*range(5, 11)], [11, 12, 13], [14], [*range(15, 21)]
READINGS = [
    ("hello,", 0.9, HELLO),
    ("hellos", 0.5, HELLO),
    ("hello.", 0.4, HELLO),
    ("this", 0.8, THIS),
    ("thesis", 0.7, THIS + IS),
    ("This", 0.3, THIS),
    ("is", 0.8, IS),
    ("i5", 0.2, IS),
    ("a", 0.9, A),
    ("attest", 0.3, A + TEST),
    ("test", 0.9, TEST),
]


def loaded(ink, readings):
    return alternates.load(
        ink, {"alternates": [dict(zip(("text", "score", "strokes"), each, strict=True)) for each in readings]}
    )


@pytest.fixture
def ink(tmp_path):
    page = millimetres(*written("hello this is"), *written("a test", baseline=31))
    return stored(loaded(layout.analyze(page, [Hint("all", (0, 0, 99, 99), multiline=True)]), READINGS), tmp_path)


def stored(ink, folder):
    assert not inkformats.write(ink, folder / "a.upx")
    return inkformats.read(folder / "a.upx")


def texts(paths):
    return [path.text for path in paths]


def test_columns_and_separators(ink):
    whole = alternates.lattice(ink)
    assert [column.is_separator for column in whole.columns] == [False, True] * 4 + [False]
    this, thesis = (
        next(each for each in whole.columns[2].elements if each.text == text) for text in ("this", "thesis")
    )
    assert (whole.next_column(2, this), whole.next_column(2, thesis)) == (3, 5)
    first, second = whole.split(5)
    assert (len(first.columns), len(second.columns)) == (5, 3)
    assert alternates.Lattice.merge([first, second]) == whole


def test_alternates_of_a_tree_nodes_and_strokes(ink):
    assert texts(alternates.get(ink, most=2)) == ["hello, this is a test", "hello, thesis a test"]
    assert texts(alternates.get(ink, alternates.words_at(ink)[0], most=2)) == ["hello,", "hellos"]
    assert texts(alternates.get(ink, THIS)) == ["this", "thesis", "This"]
    assert alternates.get(ink, THIS + IS + TEST)[0].text == "this is test"


def test_choosing_regroups_and_can_be_undone(ink, tmp_path):
    chosen = stored(alternates.choose(ink, alternates.get(ink, THIS)[1]), tmp_path)
    assert hints.fields(chosen)[0].text == alternates.text(chosen) == "hello, thesis a test"
    assert [word.stroke_indices for word in alternates.words_at(chosen)] == [HELLO, THIS + IS, A, TEST]
    assert texts(alternates.get(chosen, THIS, 2)) == ["thesis", "this is"]
    back = alternates.choose(chosen, alternates.get(chosen, THIS)[1])
    assert alternates.text(back) == alternates.text(layout.analyze(chosen)) == "hello, this is a test"


def test_a_confirmed_word_is_left_alone(ink, tmp_path):
    pinned = stored(alternates.choose(ink, alternates.get(ink, THIS)[1], confirm=True), tmp_path)
    again = loaded(layout.analyze(pinned), [("yellow", 1, HELLO), ("tin", 1, THIS), ("tennis", 1, THIS + IS)])
    assert alternates.text(again) == "yellow thesis"


def test_text_ranges(ink):
    assert [word.stroke_indices for word in alternates.nodes_in_range(ink, 7, 4)] == [THIS]
    assert all(alternates.nodes_in_range(ink, 0, length)[0].stroke_indices == HELLO for length in range(1, 7))
    assert alternates.text_range(ink, [6, 12]) == (7, 7)


def test_alternates_follow_their_strokes(ink):
    assert alternates.get(select(ink, range(5, 21)), [0])[1].elements[0].strokes == tuple(range(9))


class NineOrG:
    def recognize(self, ink):
        return [Alternate("g", 0.6), Alternate("9", 0.5)]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ["g", "9"]),
        ({"factoid": "digit"}, ["9", "g"]),
        ({"words": ("9",)}, ["9", "g"]),
        ({"pattern": "[0-9]", "strict": True}, ["9"]),
    ],
)
def test_hints_rank_and_filter(settings, expected):
    ink = layout.analyze(millimetres(*written("9")), [Hint("a", **settings)])
    assert texts(alternates.get(alternates.recognize(ink, NineOrG()))) == expected


def test_a_word_is_spelled_out_under_its_hint():
    ink = layout.analyze(millimetres(*written("999999")), [Hint("a", factoid="digit")])
    assert (
        alternates.text(alternates.recognize(ink, NineOrG(), lambda _, strokes: [[each] for each in strokes]))
        == "999999"
    )


def test_bad_alternates(ink):
    assert codes(loaded(ink, [("x", 1, IS + A)]).warnings) == ["alternate-unplaced"]
    with pytest.raises(InkError, match=r"alternates\[0\] names stroke 99"):
        loaded(ink, [("x", 1, [99])])


def test_a_form_that_comes_later_ranks_what_was_read():
    ink = alternates.recognize(layout.analyze(millimetres(*written("9"))), NineOrG())
    assert texts(alternates.get(layout.analyze(ink, [Hint("a", factoid="digit")]))) == ["9", "g"]
