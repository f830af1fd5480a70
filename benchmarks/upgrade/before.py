"""What a rig goes through under version 0.1.0, with that version's own tools."""

from pathlib import Path
from typing import Any

from benchmarks.upgrade.station import Station, done, station, write_rig_file


def leave_a_proving(_release: Path, folder: Path) -> Any:
    """One record is downloaded and one is not, and a third proving has two of its three runs."""
    with station("pico", folder, 9) as rig:
        done(rig.caudal("flash", "--board", "pico", write_rig_file(folder)))
        rig.link.call("set_clock", "2026-03-02T09:00:00")
        rig.prove_on_the_fly()
        done(rig.caudal("records", "--out", folder / "records"))
        rig.prove_on_the_fly()
        rig.start_standing()
        rig.standing_run()
        rig.standing_run()
        return {"status": rig.status(), "progress": rig.link.call("progress")}


def fill_the_flash(_release: Path, folder: Path) -> int:
    """With records that nobody has downloaded. Gives how many."""
    with Station("pico", folder / "state") as rig:
        rig.run(0.001)  # which puts the firmware on its flash
    with station("cpython", folder, 9) as rig:
        done(rig.caudal("push", write_rig_file(folder)))
        rig.run(1)
        while "records_full" not in (status := rig.status())["alarms"]:
            rig.link.call("prove", 20, 4)
            rig.flow(5)
            rig.await_state("done")
        return int(status["rig"]["records"])
