"""The routes for outlines, classes, notebooks and training, without a browser."""

import json
import time
from dataclasses import replace

import pytest
from support import SAMPLES, corpus, millimetres, pen_export, reviewer, save_review, written
from taught_ink import taught_page

import inkformats
from inkformats import InkError, Label, Node
from inkformats.analysis import decorations, layout
from inkformats.geometry.sheet import Sheet
from inkformats.labelling.classes import load_classes
from inkformats.labelling.doubts import grouping_scores
from inkformats.model.tree import Link, whole_strokes


class Visit:
    def __init__(self, path, page=0, name="tester"):
        self.actions, self.place = reviewer(path, name).actions, {"file": 0, "page": page}
        self.place["version"] = self.ask("page")["version"]
        self.outline = self.ask("outline", marked=[])["outline"]

    def ask(self, route, **request):
        # As over the wire, so that nothing is shared with the server.
        return json.loads(json.dumps(self.actions[route](json.loads(json.dumps(self.place | request)))))

    def records(self, role, among=None):
        for record in self.outline if among is None else among:
            yield from [record] if record["role"] == role else self.records(role, record["children"])

    def save(self):
        answer = self.ask("save", outline=self.outline)
        self.place["version"] = answer["version"]
        return answer


def nodes(path, level):
    return [node for node in inkformats.read(path).walk() if node.is_a(level)]


@pytest.mark.parametrize("source", ["note-truth.upx", "hello.page.json", "hello.unp", "kanji.upx", "iamondo", "crohme"])
def test_an_outline_that_nobody_touched_is_saved_as_it_was(tmp_path, source):
    path = SAMPLES / source if "." in source else sorted(corpus(source).rglob("*.inkml"))[1]
    inkformats.write(inkformats.read(path), tmp_path / "x.upx")
    before = inkformats.read(tmp_path / "x.upx")
    assert Visit(tmp_path / "x.upx").save()["parts"] in ([], ["marks"])
    assert inkformats.read(tmp_path / "x.upx").nodes == before.nodes


def test_confirmed_words_and_text_outlast_a_new_layout(tmp_path):
    visit = Visit(pen_export(tmp_path / "x.json"))
    first, second, third = visit.records("word")
    first["spans"].append(second["spans"].pop(0))
    first["checked"], third["typed"] = True, "ink"
    visit.save()
    words = [node for node in layout.analyze(inkformats.read(tmp_path / "x.upx")).walk() if node.level == "word"]
    assert (words[0].stroke_indices, words[2].text) == ([span[0] for span in first["spans"]], "ink")


def test_a_text_can_be_withdrawn_and_another_persons_stays(tmp_path):
    path = pen_export(tmp_path / "x.json")
    for name, text in (("one", "a"), ("other", "b"), ("other", "c")):
        visit = Visit(path, name=name)
        next(visit.records("line"))["typed"] = text
        assert visit.save()["parts"] == ["text"]
    assert [label.text for label in nodes(tmp_path / "x.upx", "line")[0].labels] == ["c", "a"]
    next(visit.records("line"))["typed"] = ""
    visit.save()
    assert nodes(tmp_path / "x.upx", "line")[0].text == "a"


def test_a_guessed_text_goes_when_its_strokes_change(tmp_path):
    guess = Label.of("some", "recognition", inkformats.LabelSource("a program", "machine"))
    inkformats.write(
        replace(millimetres(*written("some")), nodes=(Node("word", (guess,), spans=whole_strokes(range(4))),)),
        tmp_path / "x.upx",
    )
    visit = Visit(tmp_path / "x.upx")
    next(visit.records("word"))["spans"].pop()
    visit.save()
    assert nodes(tmp_path / "x.upx", "word")[0].labels == ()


def test_a_stroke_that_leaves_the_outline_stays_on_its_page(tmp_path):
    pages = [Node("page", children=(Node("word", spans=whole_strokes(part)),)) for part in ([0, 1], [2, 3])]
    inkformats.write(replace(millimetres(*written("some")[:4]), nodes=tuple(pages)), tmp_path / "x.upx")
    visit = Visit(tmp_path / "x.upx")
    next(visit.records("word"))["spans"].pop()
    visit.save()
    assert [indices for _, indices in inkformats.read(tmp_path / "x.upx").page_strokes()] == [[0, 1], [2, 3]]


@pytest.mark.parametrize("span", [[99, 0, 1], [0, 0, 9999], [0, 3, 3], [0, -1, 2], [0.0, 0, 2], [0]])
def test_a_span_that_is_not_on_the_page_writes_nothing(tmp_path, span):
    visit = Visit(pen_export(tmp_path / "x.json"))
    next(visit.records("word")).update(spans=[span], checked=True)
    with pytest.raises(InkError, match="not a stroke of this page"):
        visit.save()
    assert not (tmp_path / "x.upx").exists()


class TestNotebooks:
    def test_only_the_page_on_show_is_analysed(self, tmp_path, monkeypatch):
        from inkformats.analysis.decorations import default_rules

        searched, detect = [], default_rules.detect
        monkeypatch.setattr(
            default_rules, "detect", lambda sheet, limits: searched.append(sheet) or detect(sheet, limits)
        )
        path = pen_export(tmp_path / "x.json", pages=5)
        save_review(reviewer(path), [], page=3)
        ink = inkformats.read(path)
        assert {sheet.xy.tobytes() for sheet in searched} == {Sheet.of(ink, ink.page_strokes()[3][1]).xy.tobytes()}

    def test_the_other_pages_still_get_proposals_and_decorations_in_a_layout(self, tmp_path):
        note = inkformats.read(SAMPLES / "note.json").strokes
        pages = [Node("page", spans=whole_strokes(range(first, first + len(note)))) for first in (0, len(note))]
        inkformats.write(inkformats.Ink(note * 2, tuple(pages)), tmp_path / "x.inkml")
        workspace = reviewer(tmp_path / "x.inkml")
        saved = save_review(workspace, [("box", [0])])["saved"]
        assert len(workspace.actions["page"]({"file": 0, "page": 1})["labels"]) == 6
        assert len(decorations.labelled(layout.analyze(inkformats.read(tmp_path / saved)))) == 1 + 6

    def test_words_of_different_pages_get_different_ids(self, tmp_path):
        path = pen_export(tmp_path / "x.json", pages=2)
        for page in (0, 1):
            visit = Visit(path, page)
            next(visit.records("word"))["checked"] = True
            visit.save()
        assert len({node.id for node in nodes(tmp_path / "x.upx", "word")} - {None}) == 6


def test_a_word_with_a_wide_gap_in_it_is_less_sure_than_one_with_wide_gaps_around_it():
    ink, count = millimetres(*written("some plain ink")), len(written("some"))
    words = [Node("word", spans=whole_strokes(part)) for part in (range(count), range(count, len(ink.strokes)))]
    scores = grouping_scores(Sheet.of(ink), [Node("line", children=tuple(words))])
    assert scores[id(words[1])] == pytest.approx(0.5, abs=0.1) and scores[id(words[0])] > 0.7


class TestClasses:
    def load(self, tmp_path, text):
        (tmp_path / "labels.toml").write_text(text, "utf-8")
        return load_classes(tmp_path / "labels.toml")

    def test_a_file_gives_colours_and_keys_and_the_rest_are_chosen(self, tmp_path):
        classes = self.load(tmp_path, 'labels = ["figure", {name = "formula", key = "f", colour = "#112233"}, "東"]')
        assert [(each.name, each.key) for each in classes[3:]] == [("figure", "i"), ("formula", "f"), ("東", "e")]
        assert classes[4].colour == "#112233" and len({each.colour for each in classes}) == 6
        assert reviewer(SAMPLES / "note.json", classes=classes).actions["start"]({})["kinds"][3] == "figure"

    @pytest.mark.parametrize(
        ("entry", "cause"),
        [
            ('"Box"', "already"),
            ('"text"', "no class"),
            ('""', "needs a name"),
            ('{name = "a", key = "b"}', "belongs to 'box'"),
            ('{name = "a", key = "s"}', "must be a small letter"),
            ('{name = "a", colour = "red;x"}', "written like"),
            ('{name = "a", kee = "q"}', "'kee'"),
        ],
    )
    def test_a_bad_entry_is_named_with_its_file(self, tmp_path, entry, cause):
        with pytest.raises(InkError, match=f"labels.toml.*{cause}"):
            self.load(tmp_path, f"labels = [{entry}]")


def test_a_model_trained_in_the_background_gives_later_proposals_and_is_kept(tmp_path):
    pytest.importorskip("lightgbm")
    truths = [taught_page(seed) for seed in range(7)]
    for number, truth in enumerate(truths):
        inkformats.write(replace(truth, nodes=()), tmp_path / f"{number}.inkml")
    workspace = reviewer(tmp_path)
    with pytest.raises(InkError, match="nothing to learn from yet"):
        workspace.actions["training"]({"start": True})
    for number, truth in enumerate(truths[:-1]):
        save_review(workspace, [(each.kind, each.stroke_indices) for each in decorations.labelled(truth)], file=number)

    def proposed(workspace):
        return {label["kind"] for label in workspace.actions["page"]({"file": 6, "page": 0})["labels"]}

    assert workspace.actions["training"]({"start": True})["running"] and "star" not in proposed(workspace)
    while workspace.actions["training"]({})["running"]:
        time.sleep(0.05)
    again = reviewer(tmp_path)
    assert "star" in proposed(workspace) and "star" in proposed(again)
    again.actions["training"]({"use": False})
    assert "star" not in proposed(again)


class TestTwoTrees:
    """A file with a line of its own, and our layout of its first line and of a second one."""

    FIRST = written("some plain")

    def visit(self, tmp_path, laid_out):
        ink, count = millimetres(*self.FIRST, *written("more words", baseline=50)), len(written("some"))
        parts = (range(count), range(count, len(self.FIRST)))
        words = [
            Node("Word", (Label.of(name),), spans=whole_strokes(part), id=name)
            for name, part in zip("ab", parts, strict=True)
        ]
        mark = Node("decoration", spans=whole_strokes([0]), links=(Link("about", nodes=("a", "b")),))
        ink = replace(ink, nodes=(Node("Textline", children=tuple(words)),))
        inkformats.write(
            layout.analyze(ink) if laid_out else replace(ink, nodes=(*ink.nodes, mark)), tmp_path / "x.upx"
        )
        return Visit(tmp_path / "x.upx")

    def test_our_layout_is_hidden_only_where_the_files_own_words_are(self, tmp_path):
        outline = self.visit(tmp_path, laid_out=True).outline
        assert [(each["level"], each["hidden"]) for each in outline] == [
            ("Textline", False),
            ("paragraph", True),
            ("paragraph", False),
        ]

    def test_a_proposed_word_that_is_moved_into_the_files_line_outlasts_a_new_layout(self, tmp_path):
        visit = self.visit(tmp_path, laid_out=False)
        own, proposed = visit.records("line")
        own["children"].append(proposed["children"].pop(0) | {"checked": True})
        visit.save()
        assert len(layout.analyze(inkformats.read(tmp_path / "x.upx")).nodes[0].children) == 3

    def test_a_changed_word_of_the_file_names_the_person_and_links_to_a_removed_one_go(self, tmp_path):
        visit = self.visit(tmp_path, laid_out=False)
        words = next(visit.records("line"))["children"]
        words[0]["spans"] += words.pop()["spans"]
        visit.save()
        line, mark = inkformats.read(tmp_path / "x.upx").nodes
        assert [(label.type, label.by_person) for label in line.children[0].labels] == [
            ("truth", False),
            ("grouping", True),
        ]
        assert mark.links[0].nodes == ("a",)
