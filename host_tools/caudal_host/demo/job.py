"""The whole job on a virtual rig: fit, push, load a truck, prove and adjust a meter, certify."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

import tomlkit

from caudal_host import examples
from caudal_host.certificates.issuing import Request
from caudal_host.certificates.laboratory import read_laboratory
from caudal_host.certificates.provings import Order, write_certificates
from caudal_host.files.rig_file import read_rig
from caudal_host.files.text import write_file
from caudal_host.fitting import fit_history, write_fits
from caudal_host.records import download
from caudal_host.records.series import Series
from caudal_host.sim.chips.screen import write_png
from caudal_host.sim.plant.meters import Curve, MasterPlane
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.sim.virtual_rig import VirtualRig
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr

# The published a, b and c from which the sample history of MM-01 on GOA was made.
TRUE_PLANE = 0.9975, 1.06e-6, 8.22e-5
# By L/min: what the rack meter's preset holds for diesel, and what wear has made of the truth.
_FACTORS_IN_USE = [[1200, 1.0032], [1800, 1.0014], [2400, 1.0006]]
_TRUE_FACTORS = [(1200, 0.9988), (1800, 0.9979), (2400, 0.9982)]
_LOAD_L_MIN, _LOAD_L = 2200, 6000
_RUNS, _RUN_L = 3, 500
_NOTICE = "SYNTHETIC.txt"


@dataclass(frozen=True)
class Demo:
    fitted_plane: tuple[float, ...]
    master: dict[str, Any]  # the rig's status
    true_gross_l: float
    true_standard_l: float
    uncorrected_standard_l: float
    as_found: dict[str, Any]
    proving: dict[str, Any]  # as left
    true_errors_pct: dict[str, list[float]]  # of `as_found` and `proving`, at each of their flows
    true_meter_factor: float  # like the next, the mean over the flows
    meter_factor_with_fixed_master: float
    display: str
    certificate: str
    certificate_pdf: str
    pixels: list[bytes]
    series: Series


def run_demo(folder: Path) -> Demo:
    _claim(folder)
    for name in ("history.csv", "rig.toml"):
        write_file(folder / name, examples.sample(name))
    _give_factors(folder / "rig.toml")
    study = fit_history(folder / "history.csv")
    write_fits(study, folder / "rig.toml")
    rig_file = read_rig(folder / "rig.toml")
    plane = rig_file.settings["products"]["GOA"]["factor"]
    series = next(
        f.series for f in study.fits if (f.series.meter, f.series.product) == ("MM-01", "GOA")
    )

    with VirtualRig() as rig:
        terminal = VirtualTerminal(rig, rig_file.settings)
        line, meter = terminal.line, terminal.line.meters["ARM-07"]
        line.master["GOA"], meter.true_curves["GOA"] = (
            MasterPlane(*TRUE_PLANE),
            Curve(_TRUE_FACTORS),
        )
        terminal.start(rig_file, sealed=True)
        rig.link.call(
            "set_density", f"{line.liquids['GOA'].density_at_kg_m3(27):.1f}", "27", "digital"
        )
        line.valve.open(_LOAD_L_MIN, _LOAD_L)
        rig.run(120)
        pixels = rig.bench.display.pixels()
        while not line.valve.rested_s > 1:
            rig.run(1)
        master, loaded = rig.status()["master"], replace(line.delivered)

        def prove(adjusted: str | None) -> tuple[dict[str, Any], list[float]]:
            rig.link.call("prove", _RUNS, _RUN_L, len(_FACTORS_IN_USE), None, adjusted)
            result = terminal.attend()
            return result, [meter.true_error_pct("GOA", f["flow_l_min"]) for f in result["flows"]]

        as_found, errors_found = prove(None)
        meter.key_in("GOA", as_found["proposal"])
        as_left, errors_left = prove("factor")
        records = download(rig.link, folder / "records").records
    certified = _certify(records[-1], folder)
    runs = [run for run in certified.records[-1]["runs"] if not run["void"]]
    write_png(pixels, folder / "display.png")

    a, b, c = (float(plane[term]) for term in "abc")
    used = [a + b * float(run["flow_l_min"]) + c * float(run["master_c"]) for run in runs]
    # Without the plane, the usual practice: one factor, the mean of the latest calibration.
    fixed = float(series.means(series.factor)[-1])
    return Demo(
        fitted_plane=(a, b, c),
        master=master,
        true_gross_l=loaded.gross_l,
        true_standard_l=loaded.standard_l,
        uncorrected_standard_l=master["standard_l"] * master["indicated_l"] / master["gross_l"],
        as_found=as_found,
        proving=as_left,
        true_errors_pct={"as_found": errors_found, "proving": errors_left},
        true_meter_factor=fmean(
            meter.true_factor("GOA", f["flow_l_min"]) for f in as_left["flows"]
        ),
        meter_factor_with_fixed_master=as_left["factor"] * fixed / fmean(used),
        display=str(folder / "display.png"),
        certificate=str(folder / "certificate.html"),
        certificate_pdf=str(folder / "certificate.pdf"),
        pixels=pixels,
        series=certified,
    )


def _certify(record: Path, folder: Path) -> Series:
    """Under a laboratory of its own, so that the user's register is left alone."""
    write_file(folder / "laboratory.toml", (Path(__file__).parent / "laboratory.toml").read_bytes())
    order = Order(Request(read_laboratory(folder / "laboratory.toml")), language())
    for name in ("certificate.pdf", "certificate.html"):
        ((_, series),) = write_certificates(record, folder / name, order).certificates
    return series


def _give_factors(rig_path: Path) -> None:
    document: Any = tomlkit.parse(rig_path.read_text(encoding="utf-8"))
    document["meter"]["factors"] = tomlkit.inline_table().add("GOA", _FACTORS_IN_USE)
    document["meter"]["owner"] = "Sample terminal"
    document["uncertainty"] = {"calibration_pct": 0.04, "temperature_c": 0.1}
    write_file(rig_path, tomlkit.dumps(document))


def _claim(folder: Path) -> None:
    """An earlier demo's files are replaced; a user's own never are."""
    issued = ("certificate.html", "certificate.pdf", "laboratory-register.sqlite")
    ours = ("history.csv", "rig.toml", "laboratory.toml", "records", "display.png", *issued)
    taken = [name for name in ours if (folder / name).exists()]
    if taken and not (folder / _NOTICE).exists():
        raise InputError(
            tr(
                "--out: {folder} already has {name}. Give an empty folder.",
                folder=folder,
                name=taken[0],
            )
        )
    write_file(folder / _NOTICE, tr("All the data here is synthetic. `caudal demo` replaces it.\n"))
    shutil.rmtree(folder / "records", ignore_errors=True)
    for name in issued:
        (folder / name).unlink(missing_ok=True)
