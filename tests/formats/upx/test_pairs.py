"""A UPX file and its ink, through renaming, copying and saving."""

import json
import shutil
from dataclasses import replace

import pytest
from support import codes, contents, errors, inkml, pen_export, persons_labels, reviewer, save_review, upx

import inkformats
from inkformats import Ink, InkError, Label, Node, Span

FIRST, SECOND = ([[(0, 0), (1, 1)], [(5, 5), (6, n)]] for n in (7, 8))


def labelled(arrays, text):
    return replace(Ink.from_arrays(arrays), nodes=(Node("word", (Label.of(text),), spans=(Span(1),)),))


def points(path):
    return [list(map(tuple, stroke.xy.tolist())) for stroke in inkformats.read(path).strokes]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inkformats.write(labelled(FIRST, "first"), "note.upx")
    return tmp_path


def test_a_renamed_pair_keeps_its_ink_when_the_old_name_is_used_again(cli, here):
    for suffix in (".upx", ".inkml"):
        shutil.move(f"note{suffix}", f"monday{suffix}")
    inkformats.write(labelled(SECOND, "second"), "note.upx")
    assert points("monday.upx") == FIRST and codes(inkformats.read("monday.upx").warnings) == ["renamed-ink"]
    cli("annotate", "monday.upx", "monday.upx", "--force")
    assert (points("monday.upx"), points("monday.inkml"), points("note.upx")) == (FIRST, FIRST, SECOND)
    assert inkformats.read("monday.upx").warnings == []


def test_a_copied_pair_does_not_follow_the_original():
    for suffix in (".upx", ".inkml"):
        shutil.copy(f"note{suffix}", f"backup{suffix}")
    assert inkformats.read("backup.upx", strict=True).files[1].endswith("backup.inkml")
    inkformats.write(labelled(SECOND, "second"), "note.upx")
    assert (points("backup.upx"), points("note.inkml")) == (FIRST, SECOND)


def test_ink_that_a_copied_upx_file_needs_is_not_replaced(cli):
    shutil.copy("note.upx", "backup.upx")
    inkformats.write(labelled(SECOND, "second"), "other.inkml")
    assert "the ink is in note.ink-2.inkml" in cli("convert", "other.inkml", "note.upx", "--force").stderr
    assert (points("backup.upx"), points("note.upx")) == (FIRST, SECOND)


def test_ink_is_found_by_its_checksum_under_any_name():
    shutil.move("note.inkml", "z.inkml")
    inkformats.write(Ink.from_arrays(SECOND), "note.inkml")
    assert points("note.upx") == FIRST


@pytest.mark.parametrize("stranger", [inkml("<trace>9 9</trace>"), b"damaged"])
def test_a_companion_that_was_not_read_is_never_replaced(here, stranger):
    (here / "other.inkml").write_bytes(stranger)
    inkformats.write(labelled(FIRST, "first"), "other.upx")
    assert (here / "other.inkml").read_bytes() == stranger and points("other.upx") == FIRST


def test_a_pair_is_replaced_as_a_whole_unless_its_ink_is_read_only(here):
    inkformats.write(labelled(SECOND, "second"), "note.upx")
    assert list(contents(here)) == ["note.inkml", "note.upx"] and points("note.inkml") == SECOND
    (here / "note.inkml").chmod(0o444)
    inkformats.write(labelled(FIRST, "first"), "note.upx")
    assert (points("note.inkml"), points("note.upx")) == (SECOND, FIRST)


@pytest.mark.parametrize(
    "command",
    [
        "annotate note.upx note.upx --force",
        "convert note.upx out.unp",
        "export note.upx out --to png",
        "dataset build note.upx out",
        "eval note.upx",
    ],
)
def test_labels_are_never_saved_onto_other_ink(cli, here, command):
    inkformats.write(Ink.from_arrays(SECOND), "note.inkml")
    before = contents(here)
    assert "not those that these labels were written for" in cli(*command.split(), status=1).stderr
    assert {name: data for name, data in contents(here).items() if "unfinished" not in name} == before


def test_changed_ink_can_be_looked_at_and_then_accepted(cli, here):
    inkformats.write(Ink.from_arrays(SECOND), "note.inkml")
    cli("render", "note.upx", "note.png")
    with pytest.raises(InkError, match='delete its "checksum"'):
        save_review(reviewer("note.upx"), [])
    (here / "note.upx").write_text((here / "note.upx").read_text().replace('"checksum"', '"was"'))
    cli("convert", "note.upx", "accepted.upx")
    assert points("accepted.upx") == SECOND


def test_saving_labels_leaves_our_own_ink_file_alone(cli, here):
    pen_export("book.json")
    cli("convert", "book.json", "book.upx")
    before = (here / "book.inkml").stat()
    assert "book.inkml is unchanged" in cli("annotate", "book.upx", "book.upx", "--force").stderr
    save_review(reviewer("book.upx"), [("box", [0])])
    after = (here / "book.inkml").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_ink_in_another_coding_stays_until_a_coding_is_asked_for(cli, here):
    cli("convert", "note.upx", "note.upx", "--force", "--coding", "first")
    coded = (here / "note.inkml").read_bytes()
    cli("annotate", "note.upx", "note.upx", "--force", "--verify")
    assert b"'1" in coded and (here / "note.inkml").read_bytes() == coded
    cli("convert", "note.upx", "note.upx", "--force", "--coding", "explicit")
    assert b"'1" not in (here / "note.inkml").read_bytes()


def word(text, reference):
    view = f'<hwTraces><inkml:traceView traceRef="{reference}"/></hwTraces>'
    return upx(f'<hLevel level="word"><label><alternate>{text}</alternate></label>{view}</hLevel>')


@pytest.mark.parametrize(("second_id", "shares_the_ink"), [(' xml:id="q"', True), ("", False)])
def test_foreign_ink_stays_byte_for_byte(here, second_id, shares_the_ink):
    group = (
        '<traceGroup xml:id="g"><annotation type="truth">own</annotation><traceView traceDataRef="#p"/></traceGroup>'
    )
    original = inkml(f'<!-- mine --><trace xml:id="p">0 0,5 9</trace><trace{second_id}>7 0,7 9</trace>{group}')
    (here / "a.inkml").write_bytes(original)
    (here / "a.upx").write_bytes(word("one", "a.inkml#p"))
    (here / "b.upx").write_bytes(word("two", "a.inkml#g"))
    save_review(reviewer("a.upx"), [("box", [1])])
    saved = inkformats.read("a.upx")
    assert (here / "a.inkml").read_bytes() == original and saved.files[1].endswith("a.inkml") == shares_the_ink
    assert sorted(node.text for node in saved.walk()) == ["box", "one", "own"]
    assert persons_labels("a.upx") == [("box", [1])] and saved.attributes["decorationsReviewed"]
    assert inkformats.read("b.upx").nodes[0].stroke_indices == [0] and not errors("a.upx")


def test_a_file_states_the_oldest_format_that_holds_it(here):
    assert '"format":1' in (here / "note.upx").read_text()
    inkformats.write(replace(labelled(FIRST, "first"), attributes={"a": 1}), "note.upx")
    assert '"format":2' in (here / "note.upx").read_text() and inkformats.read("note.upx").attributes == {"a": 1}


def test_an_unchanged_companion_is_still_listed_as_an_output(cli):
    report = json.loads(cli("annotate", "note.upx", "note.upx", "--force", "--json").stdout)
    assert report["outputs"] == ["note.upx", "note.inkml"]
