"""What the scenarios share: a rig, its signals, a load and a proving."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from benchmarks.inside import computer
from benchmarks.trial_rig import trial_rig
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig

FLOWING = Signals(1, 11000 / 3, 109.7, 8.0, 366.9, 109.8, 8.2, 253.9, 10.4, 12.57)
LOAD_PULSES = 5500


class _ShortFolder(dict[str, bytes]):
    """Every module is there to import, but the folder lists one file.

    The firmware's checksum of its folder would otherwise take most of the time of a start.
    """

    def __iter__(self) -> Iterator[str]:
        return iter(["start.py"])


def quick_rig() -> VirtualRig:
    rig = VirtualRig()
    vars(rig.target)["firmware"] = _ShortFolder(vars(rig.target)["firmware"])
    return rig


@contextmanager
def blank_rig() -> Iterator[VirtualRig]:
    with quick_rig() as rig:
        rig.bench.clock.set(datetime(2026, 3, 1, 14, 7))
        yield rig


@contextmanager
def used_rig(age: int, has_fram: bool = True) -> Iterator[VirtualRig]:
    """It has counted one load, and all its events are on flash.

    Its `age` is a number of earlier writes, which move littlefs's blocks and its compactions.
    """
    with blank_rig() as rig:
        rig.bench.fram.connected = has_fram
        rig.set_up(trial_rig(), FLOWING)
        for _ in range(age):
            computer(rig).archive.log(("filler", {"text": "x" * 300}))
            computer(rig).memory.save_copy()
        deliver(rig)
        rig.run(2)
        yield rig


def flow(rig: VirtualRig, seconds: float, **changes: Any) -> None:
    rig.play([replace(FLOWING, seconds=seconds, **changes)])


def deliver(rig: VirtualRig) -> None:
    """A load, and the pause in which the flash copy is made."""
    flow(rig, 1.5)
    rig.run(3)


def prove(rig: VirtualRig, adjusted: str | None = None) -> None:
    rig.link.call("prove", 3, 10, 1, None, adjusted)
    flow(rig, 3.5)
    rig.run(2)
