"""Scenarios of the day's work: its entries, and its provings with their mistakes."""

from typing import Any

from benchmarks.power_cuts.found import Found, Trial
from benchmarks.power_cuts.recording import recording
from benchmarks.power_cuts.scene import flow, prove, used_rig
from benchmarks.trial_rig import REGISTER
from caudal_host.sim.virtual_rig import VirtualRig

_KINDS = ("density", "meter_added", "detail", "addition", "withdrawn")


def _entering(rig: VirtualRig, *commands: tuple[Any, ...]) -> Trial:
    """Every trial checks that an entry is in force if and only if it is logged."""
    with recording(rig, 0) as journal:
        for count, command in enumerate(commands, 1):
            rig.link.call(*command)
            journal.then(count)
    return Trial(journal, lambda found: sum(len(found.logged(kind)) for kind in _KINDS))


def densities(age: int) -> Trial:
    with used_rig(age) as rig:
        return _entering(
            rig,
            ("set_density", "845", "15", "digital"),
            ("set_density", "838", "22", "hydrometer"),
            ("drop_entry", "density", "GOA"),
        )


def added_meters(age: int) -> Trial:
    with used_rig(age) as rig:
        return _entering(rig, ("add_meter", "B", "raw", "5"), ("add_meter", "A", "register"))


def details_and_a_withdrawal(age: int) -> Trial:
    with used_rig(age) as rig:
        prove(rig)
        return _entering(
            rig,
            ("set_detail", "witness", "Eva"),
            ("set_detail", "witness", "Ana"),
            ("set_detail", "remarks", "a seal was missing", 1),
            ("withdraw", 1, "air"),
        )


def _provings(found: Found) -> tuple[int | None, int]:
    """A proving that is filed is also remembered, and summed up for the display."""
    last = [each[0] for each in found.records[-1:]]
    assert [each["number"] for each in found.day("result").values()] == last, "not remembered"
    assert not last or found.state.provings.last["number"] == last[0], "no summary"
    return found.good_runs(), len(found.records)


def a_proving(age: int) -> Trial:
    with used_rig(age) as rig:
        with recording(rig, (None, 0)) as journal:
            rig.link.call("prove", 3, 10)
            journal.then((0, 0))
            flow(rig, 3.5)
            rig.run(2)
            journal.then((1, 0), (2, 0), (None, 1))
        return Trial(journal, _provings)


def as_left(age: int) -> Trial:
    """The keyed factors are in force before the proving that tries them."""

    def stage_of(found: Found) -> tuple[Any, ...]:
        return len(found.day("factors_keyed")), *_provings(found)

    with used_rig(age) as rig:
        prove(rig)
        with recording(rig, (0, None, 1)) as journal:
            rig.link.call("prove", 3, 10, 1, None, "factor")
            journal.then((1, None, 1), (1, 0, 1))
        return Trial(journal, stage_of)


def mistakes(age: int) -> Trial:
    """A register is misread and corrected, and that run is then voided."""

    def stage_of(found: Found) -> list[str | None]:
        voids = found.state.provings.session.journal.runs.voids
        return [void for void in voids if void != "power_cut"]

    with used_rig(age) as rig:
        rig.link.call("select_meter", REGISTER)
        rig.link.call("prove", 3, 50)
        rig.run(2.6)
        rig.link.call("enter", "1000")
        flow(rig, 1.5)
        rig.run(2.6)
        rig.link.call("enter", "1055.4")
        rig.run(1)
        with recording(rig, [None]) as journal:
            rig.link.call("correct", "1055.1")
            # A cut may cost the corrected run, but never leaves the misread one standing.
            journal.then(["corrected"], ["corrected", None])
            rig.link.call("void_run", "air")
            journal.then(["corrected", "voided"])
        return Trial(journal, stage_of)


SCENARIOS = (densities, added_meters, details_and_a_withdrawal, a_proving, as_left, mistakes)
