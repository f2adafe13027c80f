"""The strict figures, against counts worked out by hand."""

import pytest
from scored_ink import DRAWINGS_ARE_OTHER, counts, drawing, found, ink, node, page, score

from inkformats import Node, Span
from inkformats.evaluation import evaluate
from inkformats.evaluation.tuning import merit


def part(level, *strokes, children=()):
    return Node(level, spans=tuple(map(Span, strokes)), children=children)


DOCUMENT = ink(
    part(
        "Document",
        children=(
            part("Textblock", children=(part("Textline", children=(part("Word", 0, 1),)),)),
            part("Diagram", children=(part("Structure", 2, 3), part("Word", 4))),
            part("Table", children=(part("Structure", 5, 6),)),
            part("Formula", 7),
            part("Marking", children=(part("Marking_Underline", 8), part("Marking_Encircling", 9))),
        ),
    )
)


def test_strict_counts_the_other_strokes_that_lenient_leaves_out():
    result = score(DOCUMENT, found(("underline", [0, 5, 6, 7, 8])))
    assert counts(result, "underline", "stroke") == (1, 1, 0)
    assert counts(result, "underline", "strict") == (1, 4, 0)
    assert result["classes"]["underline"]["strict"]["f1"]["value"] == 2 / 6
    assert counts(result, "enclosure", "strict") == (0, 0, 1)


@pytest.mark.parametrize("mapping", ["iamondo", {"extends": "iamondo", "formula": "other"}])
@pytest.mark.parametrize(
    ("kind", "stroke", "name", "false"),
    [
        ("box", 2, "enclosure", 0),
        ("circle", 2, "enclosure", 0),
        ("underline", 2, "underline", 1),
        ("box", 4, "enclosure", 1),
        ("box", 5, "enclosure", 1),
    ],
)
def test_only_an_enclosure_among_the_other_strokes_of_a_diagram_is_excused(mapping, kind, stroke, name, false):
    assert counts(score(DOCUMENT, found((kind, [stroke])), mapping=mapping), name, "strict")[1] == false


def test_wrong_finds_are_named_as_the_truth_names_them():
    result = score(DOCUMENT, found(("underline", [0, 5, 6, 7, 8, 9]), ("box", [2, 4])))
    assert result["wrong_finds"] == {
        "enclosure": {"Word in Diagram": 1},
        "underline": {"Structure in Table": 2, "Formula": 1, "Word in Textblock": 1, "enclosure": 1},
    }
    assert next(iter(result["wrong_finds"]["underline"])) == "Structure in Table"


def test_a_wrong_find_among_unlabelled_strokes_is_named_by_its_class():
    assert score(ink(node("box", [0])), found(("box", [1])))["wrong_finds"] == {"box": {"text": 1}}


def test_variation_between_pages():
    pages = [page([2 * n, 2 * n + 1], node("box", [2 * n])) for n in range(3)]
    truth = ink(*pages, page([6, 7]), page([8, 9]))
    # F1 is 1, 2/3 and 0 on the pages with a box, and 0 on the page with a wrong find. The last page does not count.
    result = score(truth, found(("box", [0]), ("box", [2, 3]), ("box", [6])))["between_pages"]["box"]
    assert (result["pages"], result["all_wrong"], result["all_right"]) == (4, 2, 1)
    assert result["f1"] == pytest.approx({"lowest": 0, "lower_quartile": 0, "median": 1 / 3, "upper_quartile": 3 / 4})


def test_the_tables_the_report_and_tuning_lead_with_the_strict_figures():
    truth = ink(node("box", [0]), drawing([1, 2, 3, 4]))
    result = evaluate(truth, found(("box", [0, 1])), mapping=DRAWINGS_ARE_OTHER)
    first = result.tables()[0]
    assert (first.title, first.rows) == ("By stroke, strict", [["box", "0.500", "1.000", "0.667", "1", "1", "0"]])
    summary = result.as_dict()
    assert summary["worst_pages"] == []
    assert [each["wrong_strokes"] for each in summary["strict_worst_pages"]] == [1]
    assert "other flagged (1)" in result.to_html()
    assert merit(summary) == pytest.approx(2 / 3 - 0.5 / 4)
