"""How long a large certificate takes, and whether one changed byte is caught. Data is synthetic.

Give a folder to keep the records and the PDFs, and look at them.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit
from PIL import Image, ImageDraw

from benchmarks.report import report
from caudal_host.certificates.checking import Checked, check_file
from caudal_host.certificates.keys import make_key, read_trusted
from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_rig
from caudal_host.records import download
from caudal_host.reports import pdf_checksum
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.sim.virtual_rig import VirtualRig

OWNER = "Compañía Boliviana de Almacenaje y Logística del Sur, S.A."
METER = "BRAZO-07-ISLA-NORTE-0042"
LABORATORY = {
    "logo": "logo.png",
    "laboratory": {
        "name": "Laboratorio de Metrología de Grandes Volúmenes y Caudal de Hidrocarburos del "
        "Altiplano (datos sintéticos)",
        "address": "Avenida de los Ejemplos 12345, edificio B, planta baja, Ciudad de Muestra",
        "contact": "laboratorio.de.volumen.y.caudal@example.org",
        "authorised_by": "Responsable técnica del laboratorio de grandes volúmenes",
        "procedure": "PT-VOL-07, revisión 12",
    },
    "standards": [
        {
            "serial": "MM-01",
            "certificate": "MUESTRA-CV-LVC-0412-2026",
            "issued_by": "Instituto de Muestra de Metrología Industrial y Científica",
            "uncertainty_pct": 0.04,
        }
    ],
    "customers": [
        {
            "name": OWNER,
            "contact": "Gerencia de Mantenimiento e Instrumentación, mantenimiento@example.org",
            "place": "Planta de almacenaje de muestra, cargadero de cisternas, isla norte",
        }
    ],
}


def prepare(folder: Path) -> None:
    """A meter as found and as left, each with 20 runs at five flow rates; then 5 runs."""
    rig = tomlkit.parse((FOLDER / "rig.toml").read_text("utf-8")).unwrap()
    rig["meter"] |= {"serial": METER, "owner": OWNER, "factor": 1.004}
    rig["products"]["GOA"]["factor"] = {"a": 0.9975, "b": 1.06e-6, "c": 8.22e-5}
    for name, content in (("rig.toml", rig), ("laboratory.toml", LABORATORY)):
        (folder / name).write_text(tomlkit.dumps(content), encoding="utf-8")
    logo = Image.new("RGBA", (600, 400))
    ImageDraw.Draw(logo).ellipse((0, 0, 599, 399), fill="#17456e")
    logo.save(folder / "logo.png")
    make_key(folder / "key.p12", "Sample laboratory", "sample")
    rig_file = read_rig(folder / "rig.toml")
    with VirtualRig() as virtual:
        terminal = VirtualTerminal(virtual, rig_file.settings)
        terminal.start(rig_file, sealed=True)
        terminal.loader.flows_l_min = [2400, 2000, 1600, 1300, 1000]
        terminal.line.meters[METER].set_error(0.4)
        virtual.link.call("set_detail", "technician", "Técnica de muestra con un nombre largo")
        virtual.link.call("prove", 4, 200, 5)
        terminal.line.meters[METER].key_in("GOA", terminal.attend()["proposal"])
        virtual.link.call("prove", 4, 200, 5, None, "factor")
        terminal.attend()
        virtual.link.call("prove", 5, 200, 1)
        terminal.attend()
        download(virtual.link, folder / "records")


def quickest_s(folder: Path, line: str) -> tuple[float, float]:
    """By the clock and in processor time, from the start of Python."""

    def once() -> tuple[float, float]:
        command = [sys.executable, "-m", "caudal_host", *line.split()]
        given = {"CAUDAL_KEY_PASSWORD": "sample", "CAUDAL_LABORATORY": "laboratory.toml"}
        # As once installed, with Caudal's own code already compiled.
        given |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}
        started_s, busy_s = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run(command, check=True, capture_output=True, cwd=folder, env=os.environ | given)
        return time.perf_counter() - started_s, sum(os.times()[2:4]) - busy_s

    clock_s, processor_s = zip(*(once() for _ in range(4)), strict=True)
    return min(clock_s), min(processor_s)


def uncaught(content: bytes, places: range, trusted: list[bytes]) -> list[int]:
    def passes(at: int) -> bool:
        checked = Checked()
        check_file(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :], trusted, checked)
        return not checked.faults

    return list(filter(passes, places))


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    prepare(folder)
    record = "report records/proving-0001.json --out"
    for name, line in (
        ("A certificate of five runs", "report records/proving-0003.json --out small.pdf"),
        ("One of twice 20 runs", f"{record} en.pdf --language en"),
        ("The same in Spanish, signed", f"{record} es.pdf --language es --sign key.p12"),
    ):
        clock_s, processor_s = quickest_s(folder, line)
        report(f"{name} ({clock_s:.2f} s by the clock), in processor time", processor_s, 2, "s")
    plain, signed = ((folder / name).read_bytes() for name in ("en.pdf", "es.pdf"))
    appended = len(pdf_checksum.original(signed) or b"")
    for name, content, places, trusted in (
        ("unsigned", plain, range(0, len(plain), 997), []),
        ("signed", signed, range(0, appended, 997), read_trusted(folder / "key.cer")),
        (
            "in the signature",
            signed,
            range(appended, len(signed), 23),
            read_trusted(folder / "key.cer"),
        ),
    ):
        missed = uncaught(content, places, trusted)
        report(f"Changed bytes not caught, of {len(places)} {name} {missed}", len(missed), 0)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
