"""The note of where each chain ended, without which the loss of a last entry would not show."""

import tomllib
from dataclasses import dataclass

import tomlkit

from caudal.storage import checked
from caudal_host.records.entries import CHAINS, MALFORMED, Table, spans
from caudal_host.words.messages import tr

FORMAT = 1
_HEADING = "# Where the rig's chains ended at the last download. `caudal verify` needs this file.\n"


@dataclass(frozen=True)
class End:
    """A number up to `count` that is neither saved nor lost had been dropped by the rig."""

    count: int
    checksum: str
    saved: set[int]  # at some time, in this folder
    lost: set[int]  # to damage on the rig


@dataclass(frozen=True)
class Ends:
    rig_id: str
    rig_name: str
    chains: dict[str, End]


class NewerFormat(ValueError):
    pass


def ends_text(ends: Ends) -> str:
    content: Table = {"format": FORMAT, "rig": {"id": ends.rig_id, "name": ends.rig_name}}
    for name, end in ends.chains.items():
        content[name] = {
            "count": end.count,
            "checksum": end.checksum,
            "saved": spans(end.saved),
            "lost": spans(end.lost),
        }
    return _HEADING + tomlkit.dumps({"checksum": _checksum(content), **content})


def parse_ends(text: str) -> Ends:
    """ValueError if it is not as it was written."""
    try:
        content = tomllib.loads(text)
        is_intact = content.pop("checksum") == _checksum(content)
        if is_intact and content["format"] == FORMAT:
            chains = {name: _end(content[name]) for name in CHAINS}
            return Ends(content["rig"]["id"], content["rig"]["name"], chains)
    except MALFORMED:
        is_intact = False
    if is_intact:
        raise NewerFormat(
            tr(
                "format {format} is newer than this Caudal reads. Upgrade it",
                format=content["format"],
            )
        )
    raise ValueError(tr("edited or damaged: it does not match its own checksum"))


def _checksum(content: Table) -> str:
    return checked.checksum(checked.compact(content).encode())


def _end(table: Table) -> End:
    saved, lost = (
        {number for first, last in table[key] for number in range(first, last + 1)}
        for key in ("saved", "lost")
    )
    return End(int(table["count"]), table["checksum"], saved, lost)
