"""Reading the chains from a rig, sealed or not, and saving what can be saved of a damaged one."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from caudal.storage import checked
from caudal_host.device.configuring import read_stored
from caudal_host.device.link import Link
from caudal_host.records.entries import CHAINS, MALFORMED, Entry, Table, intact_entry
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_SEGMENT_FORMAT = 1
_CHECKSUM = re.compile(rb"[0-9a-f]{%d}" % checked.CHECKSUM_CHARS)


@dataclass
class RigChain:
    """The rig should hold the entries from `first` to `count`."""

    first: int
    count: int
    checksum: str
    entries: dict[int, Entry] = field(default_factory=dict)
    damaged_segments: dict[int, bytes] = field(default_factory=dict)

    @property
    def lost(self) -> set[int]:
        return set(range(self.first, self.count + 1)) - set(self.entries)


def read_chains(link: Link, since: dict[str, int] | None = None) -> dict[str, RigChain]:
    """With `since`, each chain is read from the segment that holds that number."""
    # What looks like damage may have happened on the cable, so it gets a second reading.
    for _ in range(2):
        logs = link.call("logs")
        for name, number in (since or {}).items():
            earlier = sum(first <= number for first, _ in logs[name]["segments"][1:])
            del logs[name]["segments"][:earlier]
        chains = {name: _read_chain(link, name, logs[name]) for name in CHAINS}
        if not any(chain.damaged_segments or chain.lost for chain in chains.values()):
            break
    return chains


def read_back(
    link: Link,
    name: str,
    meaning: Callable[[Entry], Table],
    is_enough: Callable[[dict[int, Table]], bool],
) -> tuple[dict[int, Table], int, dict[int, Entry]]:
    """The meanings of a chain's newest entries, its last number, and those entries as stored."""
    log = link.call("logs")[name]
    read: dict[int, Table] = {}
    stored: dict[int, Entry] = {}
    for segment in reversed(log["segments"]):
        entries = _read_chain(link, name, log | {"segments": [segment]}).entries
        read |= {number: meaning(entry) for number, entry in entries.items()}
        stored |= entries
        if is_enough(read):
            break
    return read, log["count"], stored


def _read_chain(link: Link, name: str, log: dict[str, Any]) -> RigChain:
    segments = log["segments"]
    chain = RigChain(
        segments[0][0] if segments else log["count"] + 1, log["count"], log["checksum"]
    )
    candidates = ["0" * checked.CHECKSUM_CHARS]
    for segment, size in segments:
        # What the rig has added since it gave its count waits for the next download.
        content = read_stored(link, name, segment)[:size]
        for line in content.removesuffix(b"\n").split(b"\n"):
            entry = next(filter(None, (intact_entry(line, each) for each in candidates)), None)
            if entry and chain.entries.setdefault(entry.number, entry) is entry:
                candidates = [entry.checksum]
            elif previous := _continues_from(line):
                candidates = [previous]
            else:
                chain.damaged_segments[segment] = content
                candidates = _after_damage(line, candidates)
    return chain


def _continues_from(header: bytes) -> str | None:
    try:
        content = checked.from_line(header)
        version, previous = content["format"], str(content["previous"])
    except MALFORMED:
        return None
    if version != _SEGMENT_FORMAT:
        raise InputError(
            tr("the rig stores its logs in format {version}. Upgrade Caudal here.", version=version)
        )
    return previous


def _after_damage(line: bytes, candidates: list[str]) -> list[str]:
    """What the next line may continue from: this one's checksum or its body may have survived."""
    written = [each.decode() for each in _CHECKSUM.findall(line)]
    worked_out = checked.checksum(candidates[0].encode() + checked.line_body(line))
    return [*written, worked_out, *candidates][:16]
