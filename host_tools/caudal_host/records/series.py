"""The provings that share a certificate: one as found, and those that followed its adjustments."""

from dataclasses import dataclass, field

from caudal_host.device.link import Link
from caudal_host.records.afterwards import withdrawals
from caudal_host.records.entries import Entry, Table, event_of, record_of
from caudal_host.records.from_rig import read_back
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr


@dataclass(frozen=True)
class Archive:
    """What is at hand of one rig's chains, by number. `last_event` is None with no trail."""

    records: dict[int, Table]
    events: dict[int, Table] = field(default_factory=dict)
    last_event: int | None = None
    entries: dict[str, dict[int, Entry]] = field(default_factory=dict)  # as stored, by chain
    extracted_to: Table | None = None  # `trail_end`, if only a series' own events were kept

    def series_of(self, number: int) -> "Series":
        asked = self.records[number]
        alike = [each for _, each in sorted(self.records.items()) if is_alike(each, asked)]
        roots: dict[int, int] = {}
        for record in alike:
            follows: int = record.get("follows") or record["number"]
            roots[record["number"]] = roots.get(follows, follows)
        linked = [each for each in alike if roots[each["number"]] == roots[number]]
        that_day = [
            each
            for each in alike
            if each["number"] < linked[-1]["number"]
            and each not in linked
            and _day(each)
            and _day(each) == _day(linked[-1])
        ]
        return Series(linked, that_day, self)

    def all_series(self) -> list["Series"]:
        found: dict[int, Series] = {}
        for number in sorted(self.records):
            if number not in found:
                series = self.series_of(number)
                found |= dict.fromkeys(series.numbers, series)
        return [series for number, series in found.items() if number == series.numbers[0]]


@dataclass(frozen=True)
class Series:
    records: list[Table]  # oldest first
    others_that_day: list[Table]  # earlier provings of the same meter and product
    archive: Archive

    @property
    def numbers(self) -> list[int]:
        return [record["number"] for record in self.records]

    @property
    def events(self) -> list[Table]:
        return [event for _, event in sorted(self.archive.events.items())]

    def withdrawal(self, number: int) -> Table | None:
        return withdrawals(self.events).get(number)

    @property
    def named_numbers(self) -> set[int]:
        """Of every record that its certificate speaks of."""
        named = [each["number"] for each in self.records + self.others_that_day]
        for record in self.records:
            named += [record.get("replaces"), (record.get("previous") or {}).get("number")]
        return set(filter(None, named))

    @property
    def trail_end(self) -> Table | None:
        """The last event's number and time; None if a gap in the trail could hide a withdrawal."""
        events, start, last = self.archive.events, self.records[0]["event"], self.archive.last_event
        if last and start <= last and all(each in events for each in range(start, last + 1)):
            return {"number": last, "time": events[last]["time"]}
        return self.archive.extracted_to

    @property
    def entries(self) -> list[Table]:
        """The events of what was entered for these provings, and of each detail replaced."""
        first, last = self.records[0], self.records[-1]
        filed = [event["number"] for event in self.events if event["event"] == "proving"]
        start = max((each for each in filed if each < first["event"]), default=0)
        end = min((each for each in filed if each > last["event"]), default=last["event"])
        serial, product = (first["meter"] or {}).get("serial"), first["product"]["name"]
        ours = {"density": [product], "meter_added": [serial], "factors_keyed": [serial, product]}

        def is_ours(kind: str, details: Table) -> bool:
            if kind == "detail":
                return bool(details["old"]) and details["new"]["record"] in self.numbers
            return kind in ours and details["of"] == ours[kind]

        between = (event for event in self.events if start < event["number"] < end)
        return [event for event in between if is_ours(event["event"], event["details"])]

    @property
    def absent_as_found(self) -> list[int]:
        followed = {record.get("follows") for record in self.records}
        return sorted(each for each in followed if each and each not in self.numbers)

    @property
    def absent_as_left(self) -> list[Table]:
        """The starts, in the trail, of provings that followed these and are not at hand."""
        starts = {record["event"] for record in self.records}
        return [
            event
            for event in self.events
            if event["event"] == "proving_started"
            and event["details"].get("follows") in self.numbers
            and event["number"] not in starts
        ]


def is_alike(one: Table, other: Table) -> bool:
    """Whether two records are one rig's, of the same meter and product."""

    def subject(record: Table) -> tuple[str, str | None, str]:
        meter = record["meter"] and record["meter"]["serial"].casefold()
        return record["rig"]["id"], meter, record["product"]["name"].casefold()

    return subject(one) == subject(other)


def read_last(link: Link, number: int, with_linked: bool = False) -> Series:
    """The rig's latest proving. Nothing is marked as downloaded."""

    def has_records(read: dict[int, Table]) -> bool:
        if number not in read or not with_linked:
            return number in read
        linked = Archive(read).series_of(number).records
        named = [each.get(key) or number for each in linked for key in ("follows", "replaces")]
        is_same_day = _day(linked[-1]) and _day(read[min(read)]) == _day(linked[-1])
        return min(named) >= min(read) and not is_same_day

    def has_events(read: dict[int, Table]) -> bool:
        before = [event["event"] for at, event in read.items() if at < start]
        return "proving" in before if with_linked else bool(before)

    records, _, stored_records = read_back(link, "records", record_of, has_records)
    if number not in records:
        raise InputError(
            tr("record {number} is damaged on the rig. Run `caudal records`.", number=number)
        )
    records = records if with_linked else {number: records[number]}
    series = Archive(records).series_of(number)
    replaced = [records.get(each.get("replaces") or 0) for each in series.records]
    start = min(
        each["event"] for each in series.records + series.others_that_day + replaced if each
    )
    events, last_event, stored_events = read_back(link, "events", event_of, has_events)
    entries = {"records": stored_records, "events": stored_events}
    return Archive(records, events, last_event, entries).series_of(number)


def _day(record: Table) -> str:
    return str(record["started"] or "")[:10]
