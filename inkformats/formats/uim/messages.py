"""The fields of UIM's messages. What both versions store has one name in both.

Fields that are left out here, such as the shapes of brushes, are kept as they are stored.
"""

from ...io.protobuf import Field, Schema

COLOURS = ("red", "green", "blue", "alpha")
_SCALES_AND_OFFSETS = ("scaleX", "scaleY", "scaleZ", "offsetX", "offsetY", "offsetZ")
SPLINE_COLUMNS = ("x", "y", "z", *COLOURS, "size", "rotation", *_SCALES_AND_OFFSETS)


def _row(first: int, names: tuple[str, ...], kind: str | Schema, repeated: bool = False) -> Schema:
    """Fields of one kind, numbered from `first`."""
    return {number: Field(name, kind, repeated) for number, name in enumerate(names, first)}


def _many(name: str, kind: str | Schema) -> Field:
    return Field(name, kind, repeated=True)


_PROPERTIES = _many("properties", _row(1, ("name", "value"), "text"))
_MATRIX = _row(1, tuple(f"m{row}{column}" for row in range(4) for column in range(4)), "float")
_BOUNDS = _row(1, ("x", "y", "width", "height"), "float")
_STATEMENTS = {1: _many("statements", _row(1, ("subject", "predicate", "object"), "text"))}
_BRUSHES = {1: _many("vector", {1: Field("name", "text")}), 2: _many("raster", {1: Field("name", "text")})}


def _input(id_kind: str, count_kind: str | Schema) -> Schema:
    """The versions differ in how they store ids and optional counts."""
    own_id = {1: Field("id", id_kind)}
    channel = own_id | {2: Field("type", "text"), 3: Field("metric", "uint"), 4: Field("resolution", "double")}
    channel |= _row(5, ("min", "max"), "float") | {7: Field("precision", "uint")}
    group = own_id | {2: _many("channels", channel)} | _row(3, ("sampleRate", "latency"), count_kind)
    group |= _row(5, ("provider", "device"), id_kind)
    setup = {
        1: _many("contexts", _row(1, ("id", "environment", "sensorContext"), id_kind)),
        2: _many("providers", own_id | {2: Field("type", "uint"), 3: _PROPERTIES}),
        3: _many("devices", own_id | {2: _PROPERTIES}),
        4: _many("environments", own_id | {2: _PROPERTIES}),
        5: _many("sensorContexts", own_id | {2: _many("groups", group)}),
    }
    sequence = _row(1, ("id", "context"), id_kind) | _row(3, ("state", "timestamp"), "uint")
    sequence[5] = _many("channels", {1: Field("id", id_kind), 2: _many("differences", "sint")})
    return {1: Field("setup", setup), 2: _many("sequences", sequence)}


_OPTIONAL_FLOAT = {1: Field("value", "float")}
_TIP_3_0 = _row(1, ("size", *COLOURS, "rotation", "scaleX", "scaleY", "scaleZ"), _OPTIONAL_FLOAT)
_TIP_3_0 |= _row(11, ("offsetX", "offsetY", "offsetZ"), _OPTIONAL_FLOAT)
_STYLE_3_0 = {
    1: Field("tip", _TIP_3_0),
    2: Field("brush", "text"),
    3: Field("seed", "uint"),
    4: Field("renderMode", "text"),
}
_STROKE_3_0 = {
    1: Field("id", "text"),
    **_row(2, ("start", "end"), "float"),
    **_row(4, SPLINE_COLUMNS, "float", repeated=True),
    19: Field("sensorOffset", "uint"),
    20: Field("sensorId", "text"),
    21: _many("sensorMapping", "uint"),
    22: Field("style", _STYLE_3_0),
}
_NODE_3_0 = {
    1: Field("id", "text"),
    **_row(2, ("depth", "index", "type"), "uint"),
    5: Field("bounds", _BOUNDS),
    **_row(6, ("from", "to"), "uint"),
}
DOCUMENT_3_0 = {
    1: Field("input", _input("text", {1: Field("value", "uint")})),
    2: Field("ink", {1: _many("strokes", _STROKE_3_0)}),
    3: Field("brushes", _BRUSHES),
    4: _many("tree", _NODE_3_0),
    5: _many("views", {1: Field("name", "text"), 2: _many("nodes", _NODE_3_0)}),
    6: Field("knowledge", _STATEMENTS),
    7: Field("transform", _MATRIX),
    8: _PROPERTIES,
}


def _spline(kind: str) -> Schema:
    return _row(1, SPLINE_COLUMNS, kind, repeated=True) | _row(4, COLOURS, "uint", repeated=True)


_TIP_3_1 = {1: Field("rgba", "sint")} | _row(2, ("size", "rotation", *_SCALES_AND_OFFSETS), "float")
_STROKE_3_1 = {
    1: Field("id", "bytes"),
    2: Field("precisions", "sint"),
    **_row(3, ("start", "end"), "float"),
    5: Field("spline", _spline("float")),
    6: Field("splineDifferences", _spline("sint")),
    7: Field("tipIndex", "uint"),
    8: Field("tip", _TIP_3_1),
    9: Field("brushIndex", "uint"),
    10: Field("brush", "text"),
    11: Field("renderModeIndex", "uint"),
    12: Field("renderMode", "text"),
    **_row(13, ("seed", "sensorOffset"), "uint"),
    15: Field("sensorId", "bytes"),
    16: _many("sensorMapping", "uint"),
}
_INK_3_1 = {
    1: _many("strokes", _STROKE_3_1),
    2: Field("unitScale", "float"),
    3: Field("transform", _MATRIX),
    **_row(4, ("brush", "renderMode"), "text", repeated=True),
    6: _many("tip", _TIP_3_1),
}
_NODE_3_1 = {
    1: Field("depth", "uint"),
    2: Field("id", "bytes"),
    3: Field("index", "uint"),
    4: Field("interval", _row(1, ("from", "to"), "uint") | _row(3, ("start", "end"), "float")),
    5: Field("bounds", _BOUNDS),
}
_TREE_3_1 = {1: Field("name", "text"), 2: _many("nodes", _NODE_3_1)}
CHUNKS_3_1 = {
    "PRPS": Field("description", {1: _PROPERTIES}),
    "INPT": Field("input", _input("bytes", "uint")),
    "BRSH": Field("brushes", _BRUSHES),
    "INKD": Field("ink", _INK_3_1),
    "KNWG": Field("knowledge", _STATEMENTS),
    "INKS": Field("structure", {1: Field("type", "uint"), 2: Field("main", _TREE_3_1), 3: _many("views", _TREE_3_1)}),
}
