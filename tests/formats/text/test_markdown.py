import io
import random
import re
from dataclasses import replace
from html import escape

import pytest
from lettered_ink import Paper, decoration, lettered
from markdown_it import MarkdownIt
from support import SAMPLES

import inkformats
from inkformats.model import Node

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def markdown(ink):
    inkformats.write(ink, file := io.BytesIO(), "markdown")
    return file.getvalue().decode()


def html(ink):
    return re.sub(r"\n(?=<)|(?<=>)\n", "", PARSER.render(markdown(ink))).replace("<br />", "\n")


def literal(text):
    return escape(text, quote=False).replace('"', "&quot;")


@pytest.mark.parametrize(
    "text",
    [
        "<b>x</b>",
        "*a* __b__",
        "# one",
        "[x](y) ![a](b)",
        "`a` ```",
        "&amp; &#65;",
        "2024. a year",
        "7.",
        "> q",
        "---",
        "===",
        "-",
        "+",
        "a\\",
        "~~a~~",
        "~~~",
        "a | b",
        ":-:",
        "[a]: b",
        "<!-- c",
        "<http://a.b>",
        "-5 °C",
        "1.5 kg",
        "***",
    ],
)
def test_text_stays_text(text):
    assert html(lettered(text, "x", text)) == f"<p>{literal(text)}\nx\n{literal(text)}</p>"
    assert html(lettered(f"• {text}", f"  {text}")) == f"<ul><li>{literal(text)}\n{literal(text)}</li></ul>"


def test_random_signs_stay_text_inside_marks():
    chance = random.Random(0)
    for _ in range(80):
        words = ["x", *("".join(chance.choices("ab1*_`<>[]()!&#\\~|.-東", k=chance.randint(1, 4))) for _ in range(2))]
        paper = Paper()
        ink = paper.ink(paper.line("".join(words), words=words), decoration("circle", 1))
        assert html(ink) == f"<p>x<strong>{literal(words[1])}</strong>{literal(words[2])}</p>"


def test_three_marks():
    ink = lettered("a cat a b c d")
    marks = [decoration("underline", 2, 3), decoration("box", 4, 5), decoration("circle", 0, 5)]
    expected = "**a** cat <ins>a b</ins> <kbd>c</kbd> <kbd>**d**</kbd>\n"
    assert markdown(replace(ink, nodes=(*ink.nodes, *marks))) == expected


def test_decorations_with_no_links_mark_by_place():
    text = markdown(inkformats.read(SAMPLES / "note-truth.upx"))
    for part in (
        "<ins>Team notes</ins> 12 may",
        "\nOrder paper and ten pens\n",
        "<kbd>call the bank</kbd>",
        "**10** am",
    ):
        assert part in text


def test_lists_nest_by_indent_and_take_their_wrapped_lines():
    ink = lettered("To do", "- shop for", " more ink", "  1. pens", "  2) pads", "•call", "a) first", "Done")
    assert html(ink) == (
        "<p>To do</p><ul><li>shop for\nmore ink<ol><li>pens</li><li>pads</li></ol></li>"
        "<li>call</li><li>a) first</li></ul><p>Done</p>"
    )


def test_a_full_line_runs_on_without_an_indent():
    long = "this line reaches the right edge"
    assert html(lettered(f"* {long}", "and goes on")) == f"<ul><li>{long}\nand goes on</li></ul>"


def test_written_numbers_are_kept():
    assert html(lettered("1. a", "3. b", "4. c")) == '<ol><li>a</li></ol><ol start="3"><li>b</li><li>c</li></ol>'
    assert '<ol start="5"><li>b</li></ol></li>' in html(lettered("- a", "  5. b"))


def test_a_list_goes_on_in_the_next_paragraph():
    paper = Paper()
    ink = paper.ink(paper.paragraph("- outer item"), paper.paragraph("- inner", x=28, y=35))
    assert html(ink) == "<ul><li>outer item<ul><li>inner</li></ul></li></ul>"


def test_a_rule_parts_pages():
    paper = Paper()
    pages = [Node("page", children=(paper.line(text),)) for text in ("one", "two")]
    assert html(paper.ink(*pages)) == "<p>one</p><hr /><p>two</p>"


def test_the_pen_apps_nesting_and_ticks():
    ink = inkformats.read(
        b"""{"version": "2.0", "strokes": [{"points": [[1, 2]]}], "transcript": {"lines": [
        {"id": "t", "text": "Title"}, {"id": "h", "text": "Meeting"},
        {"id": "a", "text": "call", "parentId": "h", "checked": false},
        {"id": "b", "text": "pay", "indentLevel": 1, "checked": true}]}}"""
    )
    assert markdown(ink) == "Title\n\n- Meeting\n  - [ ] call\n  - [x] pay\n"
    inkformats.write(ink, file := io.BytesIO(), "text")
    assert file.getvalue() == b"Title\nMeeting\n  [ ] call\n  [x] pay\n"
