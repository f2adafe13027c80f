"""What users stored with a release opens, whole, and can be used."""

import json
import tomllib
from pathlib import Path

import pytest
from released.records import STORED, contents, differences, recorded
from released.review_client import reviewing

import inkformats
from inkformats.analysis import decorations, hints
from inkformats.recognition import alternates, kanji, symbols

CONTENTS = recorded("contents.json.gz")
FIELDS = {"street": "third street", "number": "12", "drink": "tea", "email": "ann@post.org", "postal code": "90210"}
REVIEWED = [("circle", [0]), ("underline", [17])]


def field_texts(ink):
    return {field.name: field.text for field in hints.fields(ink) if field.text}


@pytest.mark.parametrize("name", CONTENTS)
def test_a_file_opens_whole(name):
    assert list(differences(CONTENTS[name], contents(inkformats.read(STORED / name)))) == []


@pytest.mark.parametrize("name", [name for name in CONTENTS if name.endswith(".upx")])
def test_a_pair_is_valid_and_stays_whole_when_saved_again(name, tmp_path):
    assert [each.message for each in inkformats.validate(STORED / name) if each.severity == "error"] == []
    inkformats.write(inkformats.read(STORED / name), tmp_path / Path(name).name, lossless=True)
    assert list(differences(CONTENTS[name], contents(inkformats.read(tmp_path / Path(name).name)))) == []


@pytest.mark.parametrize("name", ["reviewed/page.upx", "reviewed/x.reviewed.upx"])
def test_reviewed_labels_are_used(name, stored, cli):
    labelled = decorations.labelled(inkformats.read(name))
    assert sorted((each.kind, list(each.stroke_indices)) for each in labelled) == REVIEWED
    cli("filter", "--use-labels", name, "rest.json")
    assert len(inkformats.read("rest.json").strokes) == 16


def test_review_reopens_what_it_saved(stored):
    with reviewing(stored, "reviewed") as client:
        pages = [client.ask("page", {"file": n, "page": 0}) for n in range(len(client.ask("start", {})["files"]))]
    assert [page["savesTo"] for page in pages] == ["page.upx", "x.reviewed.upx"]
    for page in pages:
        assert page["reviewed"]
        assert sorted((each["kind"], each["strokes"]) for each in page["labels"] if each["settled"]) == REVIEWED


def test_reviewed_files_stand_for_their_exports_in_a_dataset(stored, run):
    items = json.loads(run("dataset", "build", "reviewed", "set", "--json"))["items"]
    assert [item["counts"]["reviewed pages"] for item in items] == [1, 1]


@pytest.mark.parametrize("name", ["tidy.upx", "single.inkml", "table.parquet"])
def test_a_cleanup_is_undone(name, stored, cli):
    cli("clean", "--undo", f"cleaned/{name}", "undone.inkml")
    original = inkformats.read("input/untidy.inkml").strokes
    assert inkformats.read(f"cleaned/{name}").strokes != original
    assert inkformats.read("undone.inkml").strokes == original


def test_the_dataset_checks_and_can_be_built_again(stored, run):
    assert json.loads(run("dataset", "check", "dataset", "--json"))["problems"] == []
    assert sorted(len(sample.strokes) for sample in inkformats.Corpus("dataset")) == [3, 3, 18]
    run("dataset", "build", "reviewed", "dataset", "--force")


def test_shards_are_a_corpus():
    assert [sample.text for sample in inkformats.Corpus(STORED / "shards")] == ["hello ink"]


@pytest.mark.parametrize("name", ["kept.upx", "saved.upx"])
def test_templates_recognise(name):
    recognizer = symbols.Recognizer.load(STORED / "templates" / name)
    drawn = {"plus": [[[5, 0], [5, 11]], [[0, 5], [10, 6]]], "vee": [[[1, 1], [5, 12], [10, 0]]]}
    assert [recognizer.recognize(inkformats.Ink.from_arrays(each))[0].text for each in drawn.values()] == list(drawn)


def test_the_kanji_database_recognises_and_checks():
    database, east = kanji.Database.load(STORED / "kanji/database.upx"), inkformats.read(STORED / "input/east.inkml")
    assert (len(database.characters), database["東"].lexicon["kun"]) == (13, ["ひがし"])
    assert database.recognize(east)[0].text == "東"
    assert {each.kind for each in database.check(east, "東").findings} == {"order", "reversed"}


@pytest.mark.parametrize(
    ("preset", "command"), [("default", "annotate"), ("spec", "annotate"), ("layout", "layout"), ("cleanup", "clean")]
)
def test_a_threshold_file_is_taken(preset, command, stored, cli):
    cli(command, "input/page.json", "out.upx", "--config", f"settings/{preset}.toml")
    if command == "annotate":
        wanted = tomllib.loads(Path(f"settings/{preset}.toml").read_text("utf-8"))
        found = decorations.annotate(inkformats.read("input/page.json"), thresholds=f"settings/{preset}.toml")
        used = [node.label.source.settings for node in found.walk() if node.is_a("decoration")]
        assert used and list(differences(wanted, used[0])) == []


def test_a_form_and_alternates_are_taken(stored, cli):
    settings = "--form", "settings/form.toml", "--alternates", "settings/alternates.json"
    cli("layout", "input/form.json", "out.upx", *settings)
    assert field_texts(inkformats.read("out.upx")) == FIELDS


def test_stored_hints_and_alternates_are_used():
    ink = inkformats.read(STORED / "laid-out/form.upx")
    assert field_texts(ink) == FIELDS
    assert hints.hint_of(ink, 34).guide == (5, 1)
    paths = alternates.get(ink, [34])
    assert [path.text for path in paths] == ["90210", "gO2lO"]
    assert field_texts(alternates.choose(ink, paths[1]))["postal code"] == "gO2lO"


@pytest.mark.parametrize("name", ["map.toml", "map.json"])
def test_a_map_and_predictions_are_taken(name, stored, run):
    scores = run("eval", "reviewed/page.upx", "settings/predictions.json", "--map", f"settings/{name}", "--json")
    assert json.loads(scores)["confusion"]["underline"]["box"] == 1
