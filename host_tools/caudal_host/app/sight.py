"""The rig as it was last seen. Pages are drawn from this, so none of them waits for the rig."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Any, Literal

from caudal.storage.checks import ConfigurationError
from caudal.storage.schema import validate
from caudal_host.device import configuring
from caudal_host.device.day_data import read_day
from caudal_host.device.link import Link
from caudal_host.device.proving import Progress, is_under_way
from caudal_host.files.rig_file import RigFile
from caudal_host.records.series import Series, read_last
from caudal_host.words.errors import InputError

Table = dict[str, Any]

TREND_S = 300
_TREND_STEP_S = 1


@dataclass(frozen=True)
class Sight:
    """While the rig is `lost`, the rest stays as it was."""

    standing: Literal["looking", "absent", "unanswering", "connected", "lost"] = "looking"
    problem: str = ""
    port: str = ""
    seen_s: float = 0.0
    status: Table = field(default_factory=dict)
    settings: Table | None = None
    added_meters: tuple[str, ...] = ()
    in_force: Table | None = None
    progress: Progress | None = None
    flows_l_min: dict[int, tuple[float, ...]] = field(default_factory=dict)  # seen in the runs
    last: Series | None = None
    trend: tuple[tuple[float, Table], ...] = ()  # each time, with the first stream's values

    @property
    def rig(self) -> Table:
        return dict(self.status.get("rig", {}))

    @property
    def is_proving(self) -> bool:
        return is_under_way(self.progress)


def look(link: Link, before: Sight, in_folder: Callable[[], RigFile | None]) -> Sight:
    """What is slow to ask for is asked again only once the rig's counters say it has changed."""
    status, now_s = link.call("status"), monotonic()
    rig = status["rig"]
    if before.rig.get("id") != rig["id"]:
        before = Sight()

    def has_changed(*keys: str) -> bool:
        return before.standing != "connected" or any(before.rig[key] != rig[key] for key in keys)

    sight = replace(before, standing="connected", problem="", port=link.name)
    sight = replace(sight, status=status, seen_s=now_s, trend=_trend(before, status, now_s))
    if before.rig.get("configuration") != rig["configuration"]:
        file = in_folder()  # which spares reading a terminal's meters through the cable
        is_same = file and file.checksum == rig["configuration"]
        sight = replace(sight, settings=file.settings if file and is_same else _settings(link))
    if has_changed("events", "configuration") and sight.settings:
        added = tuple(serial for (serial,) in read_day(link, "meter_added").entries["meter_added"])
        sight = replace(sight, in_force=link.call_if_known("in_force"), added_meters=added)
    if has_changed("events", "records") or before.is_proving:
        sight = replace(sight, progress=link.call("progress"))
        is_same = before.is_proving and before.rig["records"] == rig["records"]
        sight = replace(sight, flows_l_min=_flows(sight, before.flows_l_min if is_same else {}))
    number = (sight.progress or {}).get("number")
    if number and number > rig["records"]:  # it was filed between the two questions
        sight = replace(sight, status=link.call("status"))
    if number and not (before.last and before.last.numbers[-1] == number and not has_changed()):
        sight = replace(sight, last=_last(link, number))
    return sight


def _settings(link: Link) -> Table | None:
    try:
        return validate(configuring.pull(link))
    except (ConfigurationError, configuring.DamagedConfiguration):
        return None


def _last(link: Link, number: int) -> Series | None:
    try:
        return read_last(link, number, with_linked=True)
    except InputError:  # a damaged record, which the download names
        link.call("identity")  # unless it was the cable
        return None


def _trend(before: Sight, status: Table, now_s: float) -> tuple[tuple[float, Table], ...]:
    stream = status["master"] or status["orifice"]
    if not stream or (before.trend and now_s < before.trend[-1][0] + _TREND_STEP_S):
        return before.trend
    return (*(each for each in before.trend if each[0] > now_s - TREND_S), (now_s, stream))


def _flows(sight: Sight, seen: dict[int, tuple[float, ...]]) -> dict[int, tuple[float, ...]]:
    """The rig tells a run's flow rate only in its record."""
    progress, stream = sight.progress or {}, sight.status["master"]
    if progress.get("state") != "running" or not stream["flow_l_min"]:
        return seen
    return seen | {progress["flow"]: (*seen.get(progress["flow"], ())[-99:], stream["flow_l_min"])}
