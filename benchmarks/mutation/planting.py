"""Puts changed source in force: for each rig that boots, and in the modules already imported.

Probes go in the same way as mutants, so a test that reaches a probe would have met the mutant.
"""

import ast
import builtins
import sys
from functools import cache
from types import FunctionType
from typing import Any

from benchmarks.mutation.mutants import PACKAGE, TOP, name_of, sites, source_of
from caudal_host.device import firmware_files

_CACHE = type(cache(print))

reached: set[str] = set()
_operands: dict[str, object] = {}


def plant(path: str, source: bytes) -> None:
    """In place of whatever was planted in that file before."""
    tests = [module for name, module in sys.modules.items() if name.startswith("tests.")]
    for module in tests:  # some keep a board's modules from one test to the next
        for value in vars(module).values():
            if isinstance(value, _CACHE):
                value.cache_clear()
    firmware_files._common_sources()[f"caudal/{path}"] = source
    if name_of(path) not in sys.modules:
        return
    module = sys.modules[name_of(path)]
    old, new = dict(vars(module)), {"__name__": module.__name__}
    exec(compile(source, PACKAGE / path, "exec"), new)
    users = [each for name, each in sys.modules.items() if name.startswith("caudal")] + tests
    for name, value in new.items():
        if name.startswith("__") or value is old[name] or _graft(old[name], value):
            continue
        for user in [module] if name.startswith("_") else users:
            if vars(user).get(name) is old[name]:
                setattr(user, name, value)


def _graft(old: Any, new: Any) -> bool:
    """A function or a class changes in place, since others hold it."""
    if isinstance(old, FunctionType):
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
    elif isinstance(old, property):
        _graft(old.fget, new.fget)
    elif isinstance(old, type):
        for name, value in vars(new).items():
            if not _graft(vars(old)[name], value) and not name.startswith("__"):
                setattr(old, name, value)
    else:
        return False
    return True


def with_probes(path: str) -> bytes:
    """The file, changed only so that it notes each place that is reached."""
    vars(builtins).update(_reach=reached.add, _compared=_compared)
    tree = ast.parse(source_of(path))
    found = [(site, site.tie) for site in sites(path, tree) if not site.function.endswith(TOP)]
    for site, tie in found:
        node = site.node
        if tie and isinstance(node, ast.Compare):
            node.left, *node.comparators = (
                _call("_compared", ast.Constant(tie), ast.Constant(at), operand)
                for at, operand in enumerate([node.left, *node.comparators])
            )
        if site.begins_place:
            _put_before(node, site.parent, _call("_reach", ast.Constant(site.place)))
    return ast.unparse(tree).encode()


def _compared(tie: str, position: int, operand: object) -> object:
    if position and _operands[tie] == operand:
        reached.add(tie)
    _operands[tie] = operand
    return operand


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), list(arguments), [])


def _put_before(node: Any, parent: ast.AST, probe: ast.expr) -> None:
    both = [ast.Expr(probe), node]
    probed = both if isinstance(node, ast.stmt) else [ast.BoolOp(ast.Or(), [probe, node])]
    for field, value in ast.iter_fields(parent):
        if value is node:
            setattr(parent, field, probed[0])
        elif isinstance(value, list) and node in value:
            value[value.index(node) : value.index(node) + 1] = probed
