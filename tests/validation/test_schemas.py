import pytest
from support import SAMPLES, errors, inkml, upx

import inkformats

NOT_INK = ("draw.py", "form.toml", "form-alternates.json")


@pytest.mark.parametrize("path", sorted(each for each in SAMPLES.glob("*.*") if each.name not in NOT_INK), ids=str)
def test_the_samples_are_valid(path):
    assert inkformats.validate(path) == []


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (inkml('\n\n<trace colour="red">1 2</trace>'), "colour"),
        (inkml("<trace>1 2</trace>\n\n<stroke/>"), "stroke"),
        (upx('<hLevel><label>\n\n<alternate rank="0">a</alternate></label></hLevel>'), "rank"),
        (b'{"slug": "a", "strokes": [\n\n{"points": [], "startTime": "noon"}]}', "startTime"),
    ],
)
def test_a_finding_gives_file_line_and_cause(tmp_path, document, cause):
    (tmp_path / "bad").write_bytes(document)
    finding = next(each for each in errors(tmp_path / "bad") if each.code == "schema")
    assert (finding.file, finding.line) == (str(tmp_path / "bad"), 3)
    assert cause in finding.message


def test_a_users_own_schemas(tmp_path):
    (tmp_path / "own.xsd").write_text("""<schema xmlns="http://www.w3.org/2001/XMLSchema"
        targetNamespace="http://www.w3.org/2003/InkML"><element name="ink"><complexType>
        <attribute name="documentID" use="required"/></complexType></element></schema>""")
    assert "documentID" in errors(inkml(""), schema=tmp_path / "own.xsd")[0].message
    (tmp_path / "own.json").write_text('{"minItems": 99}')
    assert "too short" in errors(SAMPLES / "hello.dots.json", schema=tmp_path / "own.json")[0].message
    with pytest.raises(inkformats.InkError, match="cannot load the schema"):
        inkformats.validate(inkml(""), tmp_path / "own.json")
