"""`caudal app --demo`: a working folder of synthetic data, and a virtual terminal to match."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from caudal_host import demo, examples
from caudal_host.app.folder import RIG, WorkingFolder
from caudal_host.app.virtual_rack import VirtualRack
from caudal_host.app.workbench import Workbench, opened
from caudal_host.demo.fleet import provings_of, sample_fleet
from caudal_host.demo.fleet_folders import meter_sections, write_folders
from caudal_host.files.rig_file import read_rig
from caudal_host.files.text import write_file
from caudal_host.files.toml_changes import Keys, with_changes
from caudal_host.history.provings import Proving
from caudal_host.words.language import speaking

_SPEED = 4  # times real time, during a proving
_OWN_METER, _ITS_ERROR_PCT = "ARM-07", 0.42
_FACTORS_IN_USE = [[1200, 1.0032], [1800, 1.0014], [2400, 1.0006]]
_CUSTOMER = "Sample terminal"
# Close to what a fit makes of the sample history of MM-01.
_MASTER = {
    "GOA": {"a": 0.9975, "b": 1.06e-6, "c": 8.22e-5},
    "GNA": {"a": 1.0046, "b": 1.45e-6, "c": 5.8e-5},
}


@contextmanager
def demonstration(asked_language: str | None) -> Iterator[Workbench]:
    # Windows cannot remove a certificate that is still open in a viewer.
    with TemporaryDirectory(prefix="caudal-demo-", ignore_cleanup_errors=True) as name:
        folder, provings = Path(name), provings_of(sample_fleet(date.today()))
        with speaking(asked_language):
            _write_samples(folder, provings)
        rack = VirtualRack(read_rig(folder / RIG), _SPEED)
        rack.terminal.line.meters[_OWN_METER].set_error(_ITS_ERROR_PCT)
        with closing(rack), opened(folder, rack.port, asked_language) as bench:
            bench.rack = rack
            bench.works.aside(lambda: write_folders(provings, folder / "earlier"))
            yield bench


def _write_samples(folder: Path, provings: list[Proving]) -> None:
    changes: dict[Keys, Any] = {
        ("meter", "owner"): _CUSTOMER,
        ("meter", "factors"): {"GOA": _FACTORS_IN_USE},
        ("proving", "runs"): 3,
        ("proving", "flows"): 3,
        ("proving", "volume_l"): 500,
    }
    fitted = {"flow_l_min": [1000, 3000], "calibrated": str(date.today())}
    changes |= {("products", name, "factor"): plane | fitted for name, plane in _MASTER.items()}
    for serial, section in meter_sections(provings).items():
        keys = {} if serial == _OWN_METER else section | {"owner": _CUSTOMER}
        changes |= {("meters", serial, key): value for key, value in keys.items()}
    rig = examples.sample(RIG).decode()
    write_file(folder / RIG, with_changes(rig, changes, lambda keys: len(keys) - 1))
    write_file(folder / "bench.toml", examples.sample("bench.toml"))
    laboratory = Path(demo.__file__).with_name("laboratory.toml")
    write_file(folder / laboratory.name, laboratory.read_bytes())
    for sample in ("history.csv", "water_runs.csv", "steam_budget.toml"):
        WorkingFolder(folder).keep_sheet(sample, examples.sample(sample))
