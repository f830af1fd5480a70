"""Imports run one way, and the laptop's tools assume no POSIX."""

import ast
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import grimp
import pytest

from caudal_host.device.firmware_files import board_names, board_path, compiled, sources

ROOT = Path(__file__).parents[1]


def imports(path):
    """Every name that a file imports at run time, dotted in full."""

    def walk(node):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            return
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        for child in ast.iter_child_nodes(node):
            yield from walk(child)

    return set(walk(ast.parse(path.read_bytes())))


def found_in(folder, is_wrong):
    files = sorted((ROOT / folder).rglob("*.py"))
    assert files
    return [(path.name, name) for path in files for name in imports(path) if is_wrong(path, name)]


def test_metrology_needs_only_math():
    assert (
        found_in(
            "firmware/caudal/metrology", lambda _, name: not name.startswith(("math.", "caudal."))
        )
        == []
    )


def test_the_firmware_needs_neither_the_virtual_port_nor_typing():
    assert (
        found_in("firmware", lambda _, name: name.startswith(("caudal_host", "port", "typing")))
        == []
    )


def test_no_package_and_its_own_modules_import_each_other():
    """The contracts in .importlinter see circles among siblings, but not through an __init__."""
    graph = grimp.build_graph("caudal_host", cache_dir=None)
    circles = [
        chain
        for package in graph.modules
        for module in graph.find_descendants(package)
        if graph.chain_exists(package, module)
        and (chain := graph.find_shortest_chain(module, package))
    ]
    assert circles == []


@pytest.mark.parametrize(
    ("module", "wrong", "broken"),
    [
        ("water.judge", "caudal_host.reports.blocks", "a floor imports only from below"),
        ("sim.targets.target", "caudal_host.sim.targets.pico_target", "in a circle"),
        ("sim.plant.truth", "caudal.metrology.rtd", "without the firmware's code"),
    ],
)
def test_a_planted_import_breaks_its_contract(tmp_path, module, wrong, broken):
    for package in ("firmware/caudal", "host_tools/caudal_host"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / Path(package).name, ignore=ignored)
    planted = tmp_path.joinpath("caudal_host", *module.split(".")).with_suffix(".py")
    with planted.open("a", encoding="utf-8") as file:
        file.write(f"if TYPE_CHECKING:\n    import {wrong}\n")
    command = [shutil.which("lint-imports", path=sysconfig.get_path("scripts")), "--no-cache"]
    outcome = subprocess.run(
        [*command, "--config", ROOT / ".importlinter"],
        cwd=tmp_path,  # which the linter puts first on its path
        capture_output=True,
        check=False,
    )
    assert outcome.returncode == 1
    assert f"{broken} BROKEN" in " ".join(outcome.stdout.decode(errors="replace").split())


def test_help_loads_no_heavy_library():
    script = "import sys\nfrom caudal_host.cli import build_app\nbuild_app()\nprint(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "rich", "pydantic", "mpremote", "CoolProp"} & set(loaded.stdout.split())


def test_no_module_needs_posix_merely_to_be_imported():
    posix_only = {"fcntl", "termios", "tty", "pty", "resource", "pwd"}
    for path in (ROOT / "host_tools").rglob("*.py"):
        tops = [node for node in ast.parse(path.read_bytes()).body if isinstance(node, ast.Import)]
        assert not posix_only & {alias.name for node in tops for alias in node.names}, path


@pytest.mark.parametrize("board", board_names())
def test_the_firmware_compiles_with_mpy_cross(board):
    files = compiled(board_path(board))
    pack = files.pop("caudal/modules.pack")
    assert len(files) + pack.count(b"M\x06\x00\x1f") == len(sources(board_path(board)))
    assert all(content.startswith(b"M") for content in files.values())
