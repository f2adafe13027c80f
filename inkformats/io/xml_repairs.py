"""Repairs of XML that does not parse, for faults that ordinary programs make. Every line keeps its number."""

import re
from collections.abc import Callable

# Takes a code, a message and a line.
Warn = Callable[[str, str, int], None]

_PREFIX = rb"(?:[\w.-]+:)?"
_INK = re.compile(rb"<%bink(?:\s[^<>]*)?/>|<(%bink)[\s>].*?</\1\s*>" % (_PREFIX, _PREFIX), re.S)
_MULTIPART_LINE = re.compile(
    rb"(?im)(?:^|(?<=\r)|(?<=ink>))[ \t]*(?:--[\w'()+,./:=?-]+|Content-Type:[^<>\r\n]*)[ \t]*(?:\r|$)"
)
# The elements of InkML, UPX and MathML whose text a person chose. The text ends at the first end tag, and holds no
# element of the ink, so that a label whose end tag is missing never swallows what follows.
_LABEL = re.compile(
    rb"(<(%b(?:annotation|alternate|label|mi|mn|mo|mtext))(?:\s[^<>]*)?(?<!/)>)"
    rb"((?:(?!</|<!\[CDATA\[|<!--|<%b(?:trace|annotation|alternate|if:)).)*+)(?=</\2\s*>)" % (_PREFIX, _PREFIX),
    re.S,
)
_LABEL_ATTRIBUTE = re.compile(rb"""(<%balternate\s[^<>]*?\bvalue=("))([^"\n]*)(?=")""" % _PREFIX)
_BARE_MARKUP = re.compile(rb"<|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9A-Fa-f]+);)")
_ROOT = re.compile(rb"<([\w.-]+):ink(?=[\s>])([^<>]*)")


def repaired(data: bytes, warn: Warn) -> bytes:
    return _with_root_prefix_declared(_with_labels_escaped(_ink_of_multipart(data, warn), warn), warn)


def begins_as_reply(head: bytes) -> bool:
    """Whether it opens as a multipart reply does, such as that of OneNote's web API."""
    return re.match(rb"(?i)--\w|-+\w+\r?\n|HTTP/|Content-[\w-]+:|MIME-Version:", head) is not None


def _line_at(data: bytes, place: int) -> int:
    return data.count(b"\n", 0, place) + 1


def _ink_of_multipart(data: bytes, warn: Warn) -> bytes:
    parts, end = [], 0
    if b"ink>" not in data and b"ink/>" not in data:
        return data
    for ink in _INK.finditer(data):
        parts += [data[end : ink.start()], ink[0]]
        end = ink.end()
    around = b"\n".join([*parts[::2], data[end:]])
    # Traces outside a whole <ink> mean that the reply was cut short, which must not pass for a repair.
    if not parts or not _MULTIPART_LINE.search(around) or re.search(rb"<%b(?:ink|trace)[\s>]" % _PREFIX, around):
        return data
    warn("multipart", "it is a multipart reply, or the remains of one; only its ink was read", 1)
    return b"".join(part if number % 2 else b"\n" * part.count(b"\n") for number, part in enumerate(parts))


def _with_labels_escaped(data: bytes, warn: Warn) -> bytes:
    def escaped(label: re.Match[bytes]) -> bytes:
        text = _BARE_MARKUP.sub(lambda sign: b"&lt;" if sign[0] == b"<" else b"&amp;", label[3])
        if text == label[3]:
            return label[0]
        warn("bare-markup", "a label holds a bare < or &; it was read as text", _line_at(label.string, label.start()))
        # Programs that paste a label into their XML as it is tend to pad it with spaces.
        return label[1] + text.strip(b" ")

    return _LABEL.sub(escaped, _LABEL_ATTRIBUTE.sub(escaped, data))


def _with_root_prefix_declared(data: bytes, warn: Warn) -> bytes:
    """Ink that was cut out of a larger document has lost the declaration of its prefix."""
    root = _ROOT.search(data)
    if root is None or b"xmlns:" + root[1] in data:
        return data
    warn("no-namespace", "the prefix of the ink is not declared; it was taken as InkML's", _line_at(data, root.start()))
    declaration = b' xmlns:%b="http://www.w3.org/2003/InkML"' % root[1]
    return data[: root.start(2)] + declaration + data[root.start(2) :]
