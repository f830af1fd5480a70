"""A rig as it stands, as a rig file: its configuration, with the day's data."""

from dataclasses import dataclass
from typing import Any

from caudal.storage.checks import ConfigurationError
from caudal.storage.schema import validate
from caudal.storage.sorted_lines import order
from caudal_host.device import configuring
from caudal_host.device.day_data import CHECK_UNITS, DayData, read_day
from caudal_host.device.link import Link
from caudal_host.device.overrides import Override, overrides, points_text, written_in
from caudal_host.files.rig_file import as_toml, as_typed
from caudal_host.files.rig_meters import all_meters
from caudal_host.files.rig_twins import all_as_written
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.proving_text import verdict_word
from caudal_host.words.relaying import relayed
from caudal_host.words.units import Units

_SENSORS = ("temperature", "pressure")


@dataclass(frozen=True)
class Pulled:
    """`document` has the keyed factors and added meters, its numbers as text."""

    document: dict[str, Any]
    day: DayData
    in_force: list[Override]

    def as_json(self) -> dict[str, Any]:
        has_data = any(self.day.entries.values())
        return as_typed(self.document) | ({"day_data": self.day.document()} if has_data else {})

    def meters(self) -> list[dict[str, Any]]:
        """Each with its factors in force, and its last result for each product."""
        results = self.day.document()["last_results"]
        added = {each.of[0] for each in self.in_force if each.kind == "meter_added"}
        meters = all_meters(as_typed(self.document))
        return [
            {"serial": serial, "k_factor": None, "factor": None, "factors": {}}
            | {key: value for key, value in meters[serial].items() if key not in _SENSORS}
            | {
                "added_at_rack": serial in added,
                "last_results": [each for each in results if each["meter"] == serial],
            }
            for serial in sorted(meters, key=order)
        ]

    def as_toml(self) -> str:
        """What a rig file has no key for follows as comments."""
        units = Units.for_terminal(validate(self.document)["rig"])
        notes = {
            tr("Entered at the rack, and written in above"): [
                str(each) for each in self.in_force if each.kind != "density"
            ],
            tr("In force over the densities above"): [
                str(each) for each in self.in_force if each.kind == "density"
            ],
            tr("Last results"): [
                _result(*each, units) for each in sorted(self.day.last_results().items())
            ],
            tr("The job's details"): [
                f"{of[0]}: {_detail(of[0], entry['value'], units)} "
                f"({entry['date'] or tr('no date')})"
                for of, entry in self.day.entries["detail"].items()
                if entry["value"]
            ],
        }
        return as_toml(all_as_written(as_typed(self.document), units.us_volume)) + "".join(
            f"\n# {title}:\n" + "".join(f"#   {line}\n" for line in lines)
            for title, lines in notes.items()
            if lines
        )


def _result(of: tuple[str, ...], result: dict[str, Any], units: Units) -> str:
    points = [point for point in result["points"] if point[1]]
    found = tr(", found {points}", points=points_text(points, units)) if points else ""
    return tr(
        "{names}: proving {number}, {verdict}{found}",
        names=tr(" with ").join(of),
        number=result["number"],
        verdict=verdict_word(result["verdict"]),
        found=found,
    )


def _detail(key: str, value: str | dict[str, Any], units: Units) -> str:
    if isinstance(value, str):
        return value
    unit = CHECK_UNITS[key]
    rack, rig = units.given(value["rack"], unit), units.amount(value["rig"], unit, 2)
    return tr("{rack}, the rig's {rig}", rack=rack, rig=rig)


def pull_rig(link: Link) -> Pulled:
    document = configuring.pull(link)
    if document is None:
        raise InputError(tr("the rig has no configuration. Send one with: caudal push rig.toml"))
    day = read_day(link)
    in_force = [each for each in overrides(day, validate(document)) if each.standing == "in_force"]
    try:
        whole = written_in(document, in_force)
        validate(whole)
    except ConfigurationError as error:
        place = ".".join(map(str, error.args[0]))
        day.warnings.append(
            tr(
                "the keyed factors and added meters are left out, as {place}: {problem} They are "
                "in day_data, with --json.",
                place=place,
                problem=relayed(error.args[1], for_toml=True),
            )
        )
        return Pulled(document, day, [each for each in in_force if each.kind == "density"])
    return Pulled(whole, day, in_force)
