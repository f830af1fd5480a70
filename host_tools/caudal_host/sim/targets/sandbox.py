"""One boot's modules under CPython, apart from the laptop's own, with MicroPython's library.

This keeps two rigs, or two boots, from sharing state. It is not a security boundary.
"""

import ast
import builtins
import errno
import importlib
import traceback
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

from caudal_host.sim.targets import single_precision
from caudal_host.sim.targets.board_os import FIRMWARE_ROOT, BoardOs
from caudal_host.sim.targets.chip import Chip

PORT_FOLDER = Path(__file__).parent / "port"
_FROM_PORT = ("machine", "time", "select", "micropython", "esp32")
_FROM_CPYTHON = ("array", "binascii", "errno", "hashlib", "io", "json", "math", "random", "struct")


@cache
def _code(path: str, source: bytes, single: bool) -> CodeType:
    tree = ast.parse(source)
    return compile(single_precision.rewrite(tree) if single else tree, path, "exec")


@cache
def port_sources() -> dict[str, bytes]:
    return {f"port/{path.name}": path.read_bytes() for path in PORT_FOLDER.glob("*.py")}


class Sandbox:
    def __init__(self, chip: Chip, board_os: BoardOs, single: bool) -> None:
        self.modules: dict[str, Any] = {
            name: importlib.import_module(name) for name in _FROM_CPYTHON
        }
        self._sources = {**board_os.firmware, **port_sources()}
        self._single = single
        self._builtins = {
            **vars(builtins),
            **(single_precision.BUILTINS if single else {}),
            "__import__": self._import,
            "open": board_os.open,
            "print": self._print,
        }
        self.load("port").chip = chip
        self._console = self.load("port.select").Console()
        self.modules["os"] = board_os
        self.modules["vfs"] = SimpleNamespace(mount=lambda: [("<VfsLfs2>", "/")])
        self.modules["gc"] = SimpleNamespace(
            collect=lambda: None,
            threshold=lambda _bytes: None,
            mem_free=lambda: chip.heap_bytes,
            mem_alloc=lambda: 0,
        )
        self.modules["sys"] = SimpleNamespace(
            modules=self.modules,
            stdin=self._console,
            stdout=self._console,
            platform="virtual",
            implementation=SimpleNamespace(name="cpython"),
            print_exception=_print_exception,
        )

    def load(self, name: str) -> Any:
        if name in _FROM_PORT:
            name = f"port.{name}"
        if name in self.modules:
            return self.modules[name]
        parent_name, _, last = name.rpartition(".")
        parent = self.load(parent_name) if parent_name else None
        stem = name.replace(".", "/")
        path = next(
            (each for each in (f"{stem}.py", f"{stem}/__init__.py") if each in self._sources), None
        )
        if path is None:
            raise ImportError(f"no module named '{name}'")
        module = self.modules[name] = ModuleType(name)
        module.__file__ = f"{FIRMWARE_ROOT}/{path}"
        vars(module)["__builtins__"] = self._builtins
        single = self._single and name.startswith("caudal")
        try:
            exec(_code(module.__file__, self._sources[path], single), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(parent, last, module)
        return module

    def _import(
        self, name: str, _globals: Any = None, _locals: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        if level:  # only `port` imports relatively
            name = f"port.{name}".rstrip(".")
        module = self.load(name)
        for each in names or ():
            if not hasattr(module, each):
                setattr(module, each, self.load(f"{name}.{each}"))
        return module if names else self.load(name.partition(".")[0])

    def _print(self, *values: Any, **options: Any) -> None:
        print(*values, **{"file": self._console, **options})


def _print_exception(error: BaseException, file: Any) -> None:
    """As MicroPython words it, which is what mpremote looks for."""
    file.write("Traceback (most recent call last):\n")
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename.startswith((FIRMWARE_ROOT, "<")):
            file.write(f'  File "{frame.filename}", line {frame.lineno}, in {frame.name}\n')
    if isinstance(error, OSError) and error.errno and error.errno in errno.errorcode:
        file.write(f"OSError: [Errno {error.errno}] {errno.errorcode[error.errno]}\n")
    else:
        file.write(f"{type(error).__name__}: {error}\n")
