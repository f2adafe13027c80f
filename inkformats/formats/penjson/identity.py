"""Stroke ids for a stored page.

On each save the app makes every id anew, as "s" and the start time, and adds the strokes whose ids the file lacks. So
each stroke needs that id, and a start time of its own.
"""

from typing import Any

from ...errors import count_of
from ...io.json_input import is_number
from ...io.target import Target


def give_app_ids(records: list[dict[str, Any]], target: Target, keeps_own: bool) -> None:
    """With `keeps_own`, only strokes whose id is absent or repeated get one."""
    starts = {record["startTime"] for record in records if is_number(record.get("startTime"))}
    own_ids = {record["id"] for record in records if keeps_own and isinstance(record.get("id"), str)}
    given: set[str] = set()
    # By start time, where the search for a free one goes on.
    resumed: dict[float, float] = {}
    moved = renamed = 0
    start: float = 0
    for record in records:
        name, is_timed = record.get("id"), is_number(record.get("startTime"))
        start = record["startTime"] if is_timed else start
        if keeps_own and isinstance(name, str) and name not in given:
            given.add(name)
            continue
        if not is_timed or f"s{start}" in given or f"s{start}" in own_ids:
            free = int(resumed.get(start, start)) + 1
            while free in starts or f"s{free}" in own_ids:
                free += 1
            resumed[start] = record["startTime"] = start = free
            starts.add(free)
            moved += 1
            if is_number(record.get("endTime")):
                record["endTime"] = max(record["endTime"], free)
        record["id"] = f"s{start}"
        given.add(record["id"])
        renamed += name not in (None, record["id"])
    if moved:
        cause = "absent or repeated, so each became the next free millisecond"
        target.lose("stroke-times", f"the start times of {count_of(moved, 'stroke')}: they were {cause}")
    if renamed:
        target.lose("stroke-ids", f"{count_of(renamed, 'stroke id')}: the app's ids are 's' and the start time")
