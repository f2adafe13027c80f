import json

import jsonschema
from hypothesis import given
from hypothesis import strategies as st
from support import REPOSITORY, SAMPLES

from inkformats.validation.json_columns import surely_valid

SCHEMA = json.loads((REPOSITORY / "schemas/pen.schema.json").read_text())
ODD = st.sampled_from([None, True, -1, 1.5, "a", [], [1], {}, {"a": "b"}, "remove"])


def shortened(value):
    if isinstance(value, dict):
        return {key: shortened(each) for key, each in value.items()}
    return [shortened(each) for each in value[:3]] if isinstance(value, list) else value


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@given(st.sampled_from(["dots", "page", "export"]), ODD)
def test_it_agrees_with_the_general_validator_on_every_single_change(shape, odd):
    document = shortened(json.loads((SAMPLES / f"hello.{shape}.json").read_text()))
    general = jsonschema.Draft202012Validator(SCHEMA)
    assert surely_valid(document, SCHEMA)
    for holder, key in list(places(document)):
        before = holder.copy()
        holder.pop(key) if odd == "remove" else holder.__setitem__(key, odd)
        assert surely_valid(document, SCHEMA) == general.is_valid(document)
        holder.clear()
        holder.update(before) if isinstance(holder, dict) else holder.extend(before)
