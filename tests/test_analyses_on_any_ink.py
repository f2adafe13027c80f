"""Every analysis takes whatever a reader can give, and its result survives the trip to disk."""

import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import inks
from support import millimetres

import inkformats
from inkformats.analysis import cleanup, decorations, layout
from inkformats.analysis.hints import Hint
from inkformats.recognition import alternates, kanji, symbols

RECOGNIZER, DOLLAR_N, DATABASE = (
    symbols.Recognizer.load(),
    symbols.Recognizer.load(method="dollar-n"),
    kanji.Database.load(),
)
FORM = [Hint("all"), Hint("boxes", (0, 0, 5, 5), guide=(2, 2)), Hint("word", (5, 0, 9, 9), single_word=True)]
ANALYSES = {
    "decorations": decorations.annotate,
    "form": lambda ink: alternates.recognize(layout.analyze(layout.analyze(ink, FORM)), RECOGNIZER, symbols.segment),
    "cleanup": lambda ink: cleanup.clean(ink).ink,
    "symbols": lambda ink: symbols.annotate(symbols.annotate(ink, DOLLAR_N), RECOGNIZER),
    "kanji": DATABASE.annotate,
}
SCRAWLS = st.lists(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=5), max_size=7)


@pytest.mark.parametrize("name", ANALYSES)
@settings(max_examples=30)
@given(ink=inks() | SCRAWLS.map(lambda strokes: millimetres(*strokes)))
def test_the_input_is_unchanged_and_the_result_can_be_stored(tmp_path, name, ink):
    before = copy.deepcopy(ink)
    result = ANALYSES[name](ink)
    assert ink == before
    if not inkformats.write(result, tmp_path / "a.upx"):
        assert inkformats.read(tmp_path / "a.upx").nodes == result.nodes


@given(SCRAWLS.filter(len))
def test_any_scrawl_gets_a_verdict(strokes):
    assert 0 <= DATABASE.check(millimetres(*strokes), "明").score <= 1
