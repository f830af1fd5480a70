"""What a new configuration changes, as events for the audit trail."""

from caudal.configuring.reading import document_in, meters_in
from caudal.storage.changes import changes
from caudal.storage.paths import CURRENT
from caudal.storage.sorted_lines import order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.scheduler import Pause

    Change = tuple[str, Any, Any]

_MOST_METER_CHANGES = 24  # a terminal's first list would push all else out of the trail


def change_events(path: str, pause: "Pause") -> "list[tuple[str, dict[str, Any]]]":
    old, new = document_in(CURRENT), document_in(path)
    old_meters, new_meters = old.pop("meters", None), new.pop("meters", None)
    found = list(changes(old, new))
    if old_meters != new_meters:
        both = meters_in(CURRENT, old_meters), meters_in(path, new_meters)
        for count, change in enumerate(_meter_changes(both[0], both[1], pause)):
            if count == _MOST_METER_CHANGES:
                checksums = [
                    each if isinstance(each, str) else None for each in (old_meters, new_meters)
                ]
                found.append(("meters", checksums[0], checksums[1]))
                break
            found.append(change)
    return [("change", {"key": key, "old": old, "new": new}) for key, old, new in found]


def _meter_changes(
    olds: "Iterator[Any]", news: "Iterator[Any]", pause: "Pause"
) -> "Iterator[Change]":
    old, new = _next(olds), _next(news)
    while old or new:
        pause()
        serial = min([each[0] for each in (old, new) if each], key=order)
        before, after = {}, {}
        if old and old[0] == serial:
            before[serial], old = old[1], _next(olds)
        if new and new[0] == serial:
            after[serial], new = new[1], _next(news)
        yield from changes(before, after, "meters.")


def _next(entries: "Iterator[Any]") -> "Any":
    for entry in entries:
        return entry
    return None
