"""Small synthetic ISF streams, and the VML shapes that hold them."""

from base64 import b64encode


def number(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


def signed(value):
    return number(2 * abs(value) + (value < 0))


def block(*parts):
    return number(len(b"".join(parts))) + b"".join(parts)


def item(tag, *parts):
    return number(tag) + block(*parts)


def stream(*items):
    return item(0, *items)


def bits(text):
    text = text.replace(" ", "")
    return int(text + "0" * (-len(text) % 8), 2).to_bytes((len(text) + 7) // 8)


def stroke(*channels, more=b""):
    """With 16 bits for each value."""
    packed = (b"\x10" + b"".join(value.to_bytes(2, signed=True) for value in each) for each in channels)
    return item(10, number(len(channels[0])), *packed, more)


# An L of 20 x 10 mm: down, then to the right.
ELL = stream(stroke([1000, 1000, 3000], [1000, 2000, 2000]))


def shape(style, data=ELL):
    return f'<v:shape style="{style}"><o:ink i="{b64encode(data).decode()}"/></v:shape>'
