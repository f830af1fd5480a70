"""All that a program can see of one version: the same questions are put to both."""

import ast
import re
import shlex
import shutil
import struct
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

import typer.main
from pymodbus.framer import FramerRTU

import caudal as firmware
from benchmarks.upgrade.station import Station, caudal, done, station, write_rig_file
from caudal_host.cli import build_app

Seen = dict[str, Any]


def observe(release: Path, folder: Path) -> Seen:
    with chdir(folder):
        return {
            "flags": dict(_flags(typer.main.get_command(build_app()), "caudal")),
            "signatures": dict(_signatures()),
            "examples": dict(_examples(release)),
            **_at_a_rig(release),
        }


def _flags(command: Any, name: str) -> Iterator[tuple[str, Any]]:
    yield f"{name}: required", sum(each.required for each in command.params)
    for each in command.params:
        for flag in each.opts + each.secondary_opts:
            if flag.startswith("-") and flag != "--language":  # now added to each as it runs
                yield f"{name} {flag}", [each.is_flag, each.multiple, each.envvar]
    for word, below in getattr(command, "commands", {}).items():
        yield from _flags(below, f"{name} {word}")


def _signatures() -> Iterator[tuple[str, Any]]:
    """From the sources, since a driver imports only on a board."""
    for package in "metrology", "drivers":
        for path in Path(firmware.__file__).with_name(package).glob("*.py"):
            yield from _defined(ast.parse(path.read_bytes()).body, f"{package}.{path.stem}")


def _defined(body: list[ast.stmt], within: str) -> Iterator[tuple[str, Any]]:
    for node in body:
        if isinstance(node, ast.FunctionDef) and not re.match("_[^_]", node.name):
            names = [each.arg for each in node.args.args]
            required = len(names) - len(node.args.defaults)
            yield f"{within}.{node.name}", {"required": required} | _numbered(names)
        elif isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            yield from _defined(node.body, f"{within}.{node.name}")


def _numbered(items: list[str]) -> Seen:
    """For a list that may grow at its end."""
    return {str(place): item for place, item in enumerate(items)}


def _examples(release: Path) -> Iterator[tuple[str, Any]]:
    """Each page of 0.1.0's manual, in a folder of 0.1.0's samples."""
    for page in sorted(release.glob("docs/*.md")):
        blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        shutil.copytree(release / "host_tools/caudal_host/examples", page.stem)
        with chdir(page.stem):
            for line in "".join(blocks).splitlines():
                outcome = caudal(*shlex.split(line)[1:])
                yield line, {"status": outcome.status, "json": outcome.json}


def _at_a_rig(release: Path) -> Seen:
    rig_file = write_rig_file(Path())
    with station("cpython", Path(), 9) as rig:
        outputs = {"push": done(rig.caudal("push", rig_file))}
        rig.link.call("set_clock", "2026-03-02T09:00:00")
        rig.run(1)
        rig.prove_on_the_fly()
        for command in "prove --last", "pull", "records --out records":
            outputs[command] = rig.caudal(*command.split()).json
        rig.start_standing()
        rig.standing_run()
        outputs["status"] = done(rig.caudal("status"))
        console = {name: rig.link.call(name) for name in ("identity", "timing", "progress")}
        registers = _registers(rig, (release / "docs/modbus.md").read_text("utf-8"))
        for command, *arguments in (
            ("abort",),
            ("reset_batch",),
            ("acknowledge",),
            ("select_product", "GOA"),
            ("select_meter", "ARM-08"),
            ("prove", 3, "20.5"),
            ("enter", "12345.6"),
        ):
            console[command] = rig.link.call(command, *arguments)
            rig.run(3)
    for command in "verify records", "report records/proving-0001.json --out certificate.html":
        outputs[command] = done(caudal(*command.split()))
    headings = Path("records/provings.csv").read_text("utf-8-sig").splitlines()[0].split(",")
    outputs["provings.csv"] = _numbered(headings)
    return {"commands": outputs, "console": console, "registers": registers}


def _registers(rig: Station, manual: str) -> Seen:
    """Each address that 0.1.0's manual gives, read as the type that it gives."""
    data = b""
    for start in range(0, 1000, 125):
        request = struct.pack(">BBHH", 1, 3, start, 125)
        rig.bench.rs485.send(request + FramerRTU.compute_CRC(request).to_bytes(2, "big"))
        rig.run(0.4)
        data += rig.bench.rs485.receive()[3:-2]
    fields = re.findall(r"^\| (\d+) \| `(\w+)` \| `(\S+)` \|", manual, re.M)
    for *addresses, name in re.findall(r"^\| (\d+) \|([ \d]+)\|([ \d]+)\| `(\S+)`", manual, re.M):
        for address in map(int, filter(str.strip, addresses)):
            fields += [(address, "u64", name), (address + 200, "pair", name)]
    layouts = dict(u16="H", u32="I", u64="Q", f32="f", pair="2I", bits="12H", text="40s")
    return {
        f"{address} {name}": repr(struct.unpack_from(">" + layouts[kind], data, 2 * int(address)))
        for address, kind, name in fields
    }
