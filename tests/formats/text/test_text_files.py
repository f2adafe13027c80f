"""A text holds no ink, so it must never take the place of any."""

import shutil

import pytest
from support import SAMPLES, contents

import inkformats
from inkformats.files.conversion import add_output
from inkformats.files.guard import Outputs

LOGSEQ = (SAMPLES / "hello.md").read_bytes() + b"\n- ## Transcribed Content\n    - hello ink\n"
INK_FILES = {"page.md": LOGSEQ, "page.txt": (SAMPLES / "hello.unp").read_bytes()}


@pytest.fixture(params=INK_FILES)
def ink_file(request, tmp_path):
    (path := tmp_path / request.param).write_bytes(INK_FILES[request.param])
    return path


@pytest.mark.parametrize("name", ["a.txt", "a.md"])
def test_convert_writes_the_text_and_lists_no_losses(cli, tmp_path, name):
    result = cli("convert", SAMPLES / "hello.upx", tmp_path / name)
    assert (tmp_path / name).read_text() == "hello ink\n" and "lost" not in result.stderr


def test_ink_with_no_text_points_to_transcribe(cli, tmp_path):
    result = cli("convert", SAMPLES / "note.json", tmp_path / "a.txt", status=1)
    assert "inkformats transcribe" in result.stderr and not contents(tmp_path)


@pytest.mark.parametrize("name", ["a.txt", "a.md"])
def test_it_is_neither_lossless_nor_verifiable(cli, tmp_path, name):
    cli("convert", SAMPLES / "hello.upx", tmp_path / name, "--lossless", status=1)
    cli("convert", SAMPLES / "hello.upx", tmp_path / name, "--verify", status=2)
    with pytest.raises(inkformats.InkError, match="cannot be verified"):
        inkformats.convert(SAMPLES / "hello.upx", tmp_path / name, verify=True)
    assert not contents(tmp_path)


@pytest.mark.parametrize("in_place", [True, False])
def test_force_keeps_a_copy_of_the_ink(cli, ink_file, in_place):
    source, original = ink_file if in_place else SAMPLES / "hello.upx", ink_file.read_bytes()
    cli("convert", source, ink_file, status=1)
    assert "a copy is kept" in cli("convert", source, ink_file, "--force").stderr
    assert sorted(contents(ink_file.parent).values()) == sorted([original, b"hello ink\n"])


def test_a_text_cannot_undo_a_cleanup_so_a_copy_is_kept(tmp_path):
    (path := tmp_path / "page.md").write_bytes(original := (SAMPLES / "hello.md").read_bytes())
    add_output(outputs := Outputs(force=True), inkformats.read(SAMPLES / "hello.upx"), path, path, reversible=True)
    outputs.write()
    assert original in contents(tmp_path).values()


def test_force_keeps_a_copy_of_damaged_ink(cli, tmp_path):
    (path := tmp_path / "cut.md").write_bytes(cut := LOGSEQ[: len(LOGSEQ) // 2])
    cli("convert", SAMPLES / "hello.upx", path, "--force")
    assert cut in contents(tmp_path).values()


def test_write_refuses_to_replace_ink_but_replaces_text(ink_file):
    ink = inkformats.read(ink_file)
    with pytest.raises(inkformats.InkError, match="holds ink"):
        inkformats.write(ink, ink_file)
    assert ink_file.read_bytes() == INK_FILES[ink_file.name]
    for _ in range(2):
        assert [loss.code for loss in inkformats.write(ink, ink_file.with_stem("other"))] == ["text-only"]


def test_a_batch_that_keeps_each_format_does_not_turn_ink_into_text(cli, ink_file, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    cli("filter", ink_file.parent, out)
    assert len(inkformats.read(out / "page.upx").strokes) == 10


def test_a_batch_never_replaces_its_input(cli, ink_file):
    cli("convert", ink_file.parent, ink_file.parent, "--to", ink_file.suffix[1:], "--force", status=1)
    assert contents(ink_file.parent) == {ink_file.name: INK_FILES[ink_file.name]}


@pytest.mark.parametrize(("to", "name"), [("text", "hello.txt"), ("markdown", "hello.md")])
def test_a_batch_runs_twice_in_its_own_folder(cli, tmp_path, to, name):
    shutil.copy(SAMPLES / "hello.unp", tmp_path)
    for flags in ([], ["--force"], ["--resume"]):
        assert "lost" not in cli("convert", tmp_path, tmp_path, "--to", to, *flags).stderr
        assert sorted(contents(tmp_path)) == sorted([name, "hello.unp"])
