"""The time that one timestamp element states."""

from datetime import UTC, datetime, timedelta

from ...errors import brief
from ...io.source import Source
from ...io.xml_input import Element
from .elements import number

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EPOCH_IN_TICKS = 621355968000000000


def stated_time(source: Source, element: Element) -> float | None:
    """Unix milliseconds, before any reference or offset. A time with no zone is taken as UTC."""
    if (time := number(source, element, "time")) is not None:
        return time
    if (text := element.get("timeString")) is not None:
        try:
            moment = datetime.fromisoformat(text.strip())
            if " " in text.strip():
                source.warn("bad-attribute", "timeString has a space in place of T", element.sourceline)
            return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / timedelta(milliseconds=1)
        except (ValueError, OverflowError):
            source.warn("bad-attribute", f"timeString={brief(text)} is no date and was ignored", element.sourceline)
    if text := (element.text or "").strip():
        if not (text.isascii() and text.isdigit() and len(text) < 20):
            source.warn("bad-attribute", f"the timestamp text {brief(text)} was ignored", element.sourceline)
            return None
        ticks = int(text) >= _EPOCH_IN_TICKS
        message = f"a timestamp is given as text; it was read as {'.NET ticks' if ticks else 'milliseconds'}"
        source.warn("timestamp-text", message, element.sourceline)
        return (int(text) - _EPOCH_IN_TICKS) / 10000 if ticks else float(text)
    return None
