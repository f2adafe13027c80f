"""Properties: values that programs attach to the ink, a brush or a stroke. We keep them, but do not interpret them."""

from base64 import b64encode

from .cursor import Cursor

FIRST_STANDARD_TAG, FIRST_CUSTOM_TAG = 50, 100
# The bytes in each standard property, from the first on. One with 0 states its length, as custom ones do.
# fmt: off
_SIZES = (4, 4, 4, 4, 8, 4, 2, 2, 2, 4, 4, 4, 4, 4, 2, 2, 2, 2, 4,
          4, 4, 1, 4, 4, 0, 0, 20, 12, 16, 2, 1, 4, 0, 4, 4, 4, 4, 4)
# fmt: on


def name_of(tag: int, guids: list[str], cursor: Cursor) -> str:
    """A custom tag's GUID, or a standard one's number."""
    if FIRST_STANDARD_TAG <= tag < FIRST_CUSTOM_TAG:
        return str(tag)
    if not 0 <= tag - FIRST_CUSTOM_TAG < len(guids):
        raise cursor.damage(f"the tag {tag} is unknown")
    return guids[tag - FIRST_CUSTOM_TAG]


def packed_bytes(cursor: Cursor) -> bytes:
    """The stated length leaves out the first byte, which says how the rest is packed."""
    return cursor.take(cursor.number() + 1)


def read_property(tag: int, guids: list[str], cursor: Cursor) -> tuple[str, str]:
    """Its name, and its stored bytes in base64."""
    name, index = name_of(tag, guids, cursor), tag - FIRST_STANDARD_TAG
    size = _SIZES[index] if index < len(_SIZES) else 0
    return name, b64encode(cursor.take(size) if size else packed_bytes(cursor)).decode()
