"""The examples in the README, the tutorial and the guides do what those pages show. See manual/examples.py."""

import shutil
from pathlib import Path

import pytest
from manual import examples
from manual.blocks import matches
from manual.examples import run_page
from manual.shell import SHELL
from support import REPOSITORY, pen_export, persons_labels

import inkformats
from inkformats.model.review import page_views

PAGES = [
    path.relative_to(REPOSITORY).as_posix()
    for pattern in ("README.md", "docs/tutorial.md", "docs/guides/*.md")
    for path in sorted(REPOSITORY.glob(pattern))
]

pytestmark = pytest.mark.skipif(SHELL is None, reason="there is no POSIX shell on PATH")


@pytest.fixture(autouse=True)
def fresh_folder(tmp_path, monkeypatch):
    for name in ("samples", "examples"):
        shutil.copytree(REPOSITORY / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES)
def test_page(page):
    run_page(page, (REPOSITORY / page).read_text("utf-8"))


def fenced(language, *lines):
    return "\n".join([f"```{language}", *lines, "```", "", ""])


@pytest.mark.parametrize(
    ("markdown", "message"),
    [
        (fenced("sh", "true", "cat absent"), r"(?s)a.md:3: .*status 1\ncat absent\n--- actual\n.*absent"),
        (fenced("sh", "for x in false true; do $x; done"), "a.md:2: the example failed"),
        (fenced("sh", "echo 'unclosed", "true"), "a.md:2: the example failed"),
        (fenced("sh", "inkformats review absent.json"), "a.md:2: the example failed"),
        (fenced("console", "$ echo one", "one", "$ echo two", "2"), r"(?s)a.md:4: .*expected\n2\n--- actual\ntwo"),
        (fenced("console", "$ echo unshown >&2"), "a.md:2: the example prints something else"),
        (fenced("console", "$ echo fine; false", "fine"), "a.md:2: the example failed"),
        (fenced("console", "echo one"), "a.md:2: a console block must begin"),
        (fenced("python", "print(6 * 7)") + fenced("text", "41"), r"(?s)a.md:2: .*expected\n41\n--- actual\n42"),
        (fenced("python", "x = 0", "1 / x") + fenced("text", "...Error..."), r'(?s)"a.md", line 3.*ZeroDivision'),
        (fenced("python", "import no_such_module"), "a.md:2: the example failed"),
        ("- In a list:\n\n  ```sh\n  false\n  ```\n", "a.md:4: the example failed"),
    ],
)
def test_a_wrong_example_is_caught(markdown, message):
    with pytest.raises(pytest.fail.Exception, match=message):
        run_page("a.md", markdown)


def test_right_examples_run_in_order_in_one_folder():
    blocks = [
        "<!-- file: forms/a.toml -->\n" + fenced("toml", "size = 3"),
        "<!-- not run: it would fail -->\n" + fenced("sh", "false"),
        fenced("sh", "pip install --no-such-option", "make absent", "cp forms/*.toml \\", "  'b c'  # a copy"),
        fenced("sh", "for x in 1 2; do", "  echo $x >> counted", "done"),
        fenced("console", "$ cat 'b c' counted", "size = 3", "1", "2", "$ inkformats info absent", "error: ..."),
        fenced("python", "text = open('b c').read()", "print('unshown')"),
        "Words between.\n\n" + fenced("text", "no output"),
        fenced("python", "print(text.upper())", "open('reached', 'w').close()") + fenced("text", "SIZE = 3"),
    ]
    run_page("a.md", "".join(blocks))
    assert Path("reached").exists()


@pytest.mark.parametrize(
    ("shown", "printed", "is_match"),
    [
        ("a  b\n\nc", " a b \nc\n", True),
        ("a b\nc", "a\nb c", True),
        ("ab", "a b", False),
        ("a", "a\nb", False),
        ("a\n...\nd", "a\nb\nc\nd", True),
        ("a\n...\nd", "a\nd", True),
        ("a\n...\nd", "a\nb\nnot d", False),
        ("took ... s", "took 1.5 s", True),
        ("took ... s", "took 1\n5 s\n6 s", False),
        ("1.5", "125", False),
    ],
)
def test_shown_output(shown, printed, is_match):
    assert matches(shown, printed) == is_match


def test_review_saves_every_page_as_proposed():
    Path("notes").mkdir()
    shutil.copy("samples/note.json", "notes")
    pen_export("notes/book.json", pages=2)
    run_page("a.md", fenced("console", "$ inkformats review notes  # press s", "http://127.0.0.1:...", "Open ..."))
    assert {"box", "underline"} <= {kind for kind, _ in persons_labels("notes/note.upx")}
    assert [view.reviewed for view in page_views(inkformats.read("notes/book.upx"))] == [True, True]


def test_only_an_absent_extra_skips_the_rest(monkeypatch):
    markdown = fenced("sh", "echo \"pip install 'inkformats[learn]'\"; false")
    monkeypatch.setattr(examples, "is_installed", lambda extra: False)
    with pytest.raises(pytest.skip.Exception, match=r"a\.md:2 needs learn"):
        run_page("a.md", markdown)
    monkeypatch.setattr(examples, "is_installed", lambda extra: True)
    with pytest.raises(pytest.fail.Exception):
        run_page("a.md", markdown)
