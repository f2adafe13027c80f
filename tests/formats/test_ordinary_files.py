import gzip
import io

import pytest
from archives import zipped
from support import codes, inkml, read_inkml, upx

import inkformats
from inkformats import InkError, limits

DOCUMENTS = {
    "inkml": '<?xml version="1.0" encoding="UTF-8"?>\n'
    + inkml('<traceGroup>\n<annotation type="truth">é€</annotation>\n<trace>1 2,\n3 4</trace>\n</traceGroup>').decode(),
    "unipen": '.VERSION 1.0\n.COORD X Y\n.SEGMENT WORD 0 OK "é€"\n.PEN_DOWN\n1 2\n3 4\n',
    "json": '{"version": "2.0",\n"transcript": {"lines": [{"text": "é€"}]},\n"strokes": [{"points": [[1, 2]]}]}',
    "markdown": 'book:: 1\npage:: 2\né€\n```json\n{"strokes": [{"points": [[1, 2]]}]}\n```\n',
}
SPELLINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n") + "\n").encode(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_file_as_people_save_it_reads_as_a_clean_one(tmp_path, name, spelling):
    path = tmp_path / "meine Notiz 東.TXT"
    path.write_bytes(SPELLINGS[spelling](DOCUMENTS[name]))
    ink = inkformats.read(path)
    assert ink == inkformats.read(DOCUMENTS[name].encode()) and ink.format == name
    assert codes(ink.warnings) == ["encoding"] * (spelling == "windows-1252")


def test_a_code_page_can_be_declared_or_chosen():
    declared = DOCUMENTS["inkml"].replace("UTF-8", "Shift_JIS").replace("é€", "東")
    assert inkformats.read(declared.encode("shift_jis")).nodes[0].text == "東"
    text = DOCUMENTS["unipen"].replace("é€", "表")
    assert inkformats.read(text.encode("shift_jis"), encoding="shift_jis").nodes[0].text == "表"


def test_a_code_page_that_breaks_the_syntax_names_the_option():
    with pytest.raises(InkError, match="--encoding"):
        inkformats.read(DOCUMENTS["json"].replace("é€", "表").encode("shift_jis"))


def test_file_objects():
    text = DOCUMENTS["inkml"]
    assert (
        inkformats.read(io.StringIO(text))
        == inkformats.read(io.BytesIO(text.encode()))
        == inkformats.read(text.encode())
    )


def doubling_views(count):
    views = (
        f'<traceView xml:id="v{n + 1}">' + 2 * f'<traceView traceDataRef="#v{n}"/>' + "</traceView>"
        for n in range(count)
    )
    return inkml(f'<trace xml:id="v0">1 2</trace>{"".join(views)}')


def doubling_levels(count):
    levels = (f'<hLevel id="v{n + 1}">' + 2 * f'<hLevel href="#v{n}"/>' + "</hLevel>" for n in range(count))
    return upx(f'<hLevel id="v0"/>{"".join(levels)}')


@pytest.mark.parametrize(
    "make",
    [
        lambda: inkml("<traceGroup>" * 600 + "</traceGroup>" * 600),
        lambda: inkml("<traceGroup>" * 9000 + "</traceGroup>" * 9000),
        lambda: upx("<hLevel>" * 600 + "</hLevel>" * 600),
        lambda: b'[{"dotArray": [], "a": ' + b"[" * 900 + b"]" * 900 + b"}]",
        lambda: b"[" * 100000,
        lambda: gzip.compress(bytes(2**25)),
        lambda: zipped({"ppt/ink/ink1.xml": bytes(2**25)}),
        lambda: doubling_views(40),
        lambda: doubling_levels(40),
    ],
)
def test_limits(make):
    with pytest.raises(InkError) as caught:
        inkformats.read(make())
    assert caught.value.code == "limit"


def test_the_size_limit(tmp_path):
    with open(tmp_path / "a.inkml", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InkError, match="larger than the limit"):
        inkformats.read(tmp_path / "a.inkml")


def test_includes_that_double_are_refused(tmp_path):
    for n in range(30):
        (tmp_path / f"{n}.dat").write_text(f".INCLUDE {n + 1}.dat\n" * 2)
    (tmp_path / "30.dat").write_text(".PEN_DOWN\n1 2\n")
    with pytest.raises(InkError, match="expand past the limit"):
        inkformats.read(tmp_path / "0.dat")


def test_references_stay_in_the_datasets_folder(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "out.inkml").write_bytes(inkml("<trace>1 2</trace>"))
    (tmp_path / "set" / "link.inkml").symlink_to(tmp_path / "out.inkml")
    path = tmp_path / "set" / "a.upx"
    for reference in ("link.inkml", str(tmp_path / "out.inkml"), "%2e%2e/out.inkml", "../out.inkml"):
        path.write_bytes(upx(f'<hLevel><hwTraces><inkml:traceView traceRef="{reference}"/></hwTraces></hLevel>'))
        with pytest.raises(InkError, match="--root"):
            inkformats.read(path)
        assert len(inkformats.read(path, root=tmp_path).strokes) == 1
    with pytest.raises(InkError, match="is a URL"):
        read_inkml(f'<traceView traceDataRef="{(tmp_path / "out.inkml").as_uri()}#a"/>')


def test_an_external_dtd_is_not_opened(tmp_path):
    (tmp_path / "a.dtd").write_text("<!BROKEN")
    document = f'<!DOCTYPE ink SYSTEM "{tmp_path / "a.dtd"}"><ink><trace>1 2</trace></ink>'
    assert len(inkformats.read(document.encode()).strokes) == 1
