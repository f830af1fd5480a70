"""How much the firmware holds, so that a leak shows."""

import gc
import sys
from types import CodeType, FunctionType, ModuleType

from caudal_host.sim.virtual_rig import VirtualRig


def heap_bytes(rig: VirtualRig) -> int:
    """MicroPython's own count; under CPython, the size of all that the firmware can reach."""
    sandbox = getattr(rig.target, "sandbox", None)
    if sandbox is None:
        rig.bench.closed_switches.discard("seal")
        allocated = int(rig.link.run("import gc\ngc.collect()\nprint(gc.mem_alloc())"))
        rig.bench.closed_switches.add("seal")
        return allocated
    waiting = [vars(each) for name, each in sandbox.modules.items() if _is_firmware(name)]
    seen, total = {id(waiting[0]["__builtins__"])}, 0
    while waiting:
        item = waiting.pop()
        if id(item) not in seen and _is_on_board(item):
            seen.add(id(item))
            total += sys.getsizeof(item)
            waiting += gc.get_referents(item)
    return total


def _is_firmware(module: str | None) -> bool:
    return (module or "").partition(".")[0] == "caudal"


def _is_on_board(item: object) -> bool:
    if isinstance(item, ModuleType):
        return _is_firmware(item.__name__)
    if isinstance(item, type | FunctionType):
        return _is_firmware(item.__module__)
    kind = type(item).__module__
    return not isinstance(item, CodeType) and (kind in ("builtins", "array") or _is_firmware(kind))
