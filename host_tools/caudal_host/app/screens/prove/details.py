"""The job's details, which go with a proving as it starts or are added to its record."""

from collections.abc import Sequence

from caudal_host.app.entry import Entry, about
from caudal_host.app.parts import Field
from caudal_host.app.workbench import Workbench
from caudal_host.device.day_data import CHECK_UNITS, enter_details
from caudal_host.device.link import Link
from caudal_host.words.proving_text import DETAILS

_FOR_THE_DAY = ("technician", "witness")
_LISTS = {"technician": "technicians", "witness": "witnesses", "remarks": "remarks"}


def detail_fields(bench: Workbench, keys: Sequence[str], is_filled: bool = True) -> list[Field]:
    sight, units = bench.sight, bench.units()
    job, day = (sight.in_force or {}).get("job", {}), (sight.settings or {}).get("day", {})
    return [
        Field(
            key, units.words(f"detail_{key}"), control="number", unit=units.symbol(CHECK_UNITS[key])
        )
        if key in CHECK_UNITS
        else Field(
            key,
            units.words(f"detail_{key}"),
            (is_filled and key in _FOR_THE_DAY and job.get(key)) or "",
            options=[(each, "") for each in day.get(_LISTS.get(key)) or ()],
        )
        for key in keys
    ]


def typed_details(bench: Workbench, entry: Entry, is_filled: bool = True) -> dict[str, str]:
    """Those that differ from what the form showed."""
    shown = detail_fields(bench, [*DETAILS, *CHECK_UNITS], is_filled)
    return {
        each.name: entry.stored(each.name, CHECK_UNITS[each.name], bench.units()) or ""
        if each.name in CHECK_UNITS
        else entry.text(each.name)
        for each in shown
        if entry.values.get(each.name, each.value).strip() != each.value
    }


def enter_each(link: Link, details: dict[str, str], record: int | None) -> None:
    for key, text in details.items():
        with about(key):
            enter_details(link, {key: text}, record)
