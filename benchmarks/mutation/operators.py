"""The small faults that are planted, each as the code that takes the place of one node."""

import ast
import copy
from collections.abc import Iterator
from typing import Any

_ARITHMETIC: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.Mult,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
}


def _both_ways(*pairs: tuple[Any, Any]) -> dict[Any, Any]:
    return dict(pairs) | {second: first for first, second in pairs}


BOUNDARIES = _both_ways((ast.Lt, ast.LtE), (ast.Gt, ast.GtE))
_OPPOSITES = _both_ways(
    (ast.Lt, ast.GtE),
    (ast.Gt, ast.LtE),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
)
_FUNCTIONS = _both_ways(("min", "max"), ("any", "all"))


def changes(node: ast.AST, parent: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """Each with the name of its operator."""
    match node:
        case ast.BinOp(left=ast.Constant(value=str() | bytes()), op=ast.Mod()):
            pass  # formatting
        case ast.BinOp() | ast.AugAssign() if type(node.op) in _ARITHMETIC:
            yield "arithmetic", _with(node, op=_ARITHMETIC[type(node.op)]())
        case ast.UnaryOp(op=ast.USub() | ast.Not()):
            yield "negation", node.operand
        case ast.BoolOp():
            yield "logic", _with(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And())
        case ast.Compare():
            yield from _comparisons(node)
        case ast.Call(func=ast.Name(id="abs")):
            yield "function", node.args[0]
        case ast.Call(func=ast.Name(id=name)) if name in _FUNCTIONS:
            yield "function", _with(node, func=ast.Name(_FUNCTIONS[name]))
        case ast.Constant():
            yield from _constants(node.value, parent)
    if _is_bare_condition(node, parent):
        yield "negation", ast.UnaryOp(ast.Not(), node)  # type: ignore[arg-type]
    if _can_be_left_out(node):
        yield "statement", ast.Pass()


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _comparisons(node: ast.Compare) -> Iterator[tuple[str, ast.AST]]:
    for at, operator in enumerate(node.ops):
        for name, others in (("comparison", _OPPOSITES), ("boundary", BOUNDARIES)):
            if other := others.get(type(operator)):
                yield name, _with(node, ops=[*node.ops[:at], other(), *node.ops[at + 1 :]])


def _constants(value: object, parent: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    # A wrong key can only raise KeyError. Such mutants would raise the score and show nothing.
    is_key = isinstance(parent, ast.Subscript) and isinstance(parent.ctx, ast.Load)
    match value:
        case bool():
            yield "logic", ast.Constant(not value)
        case int():
            yield "number", ast.Constant(value + 1)
        case float():
            yield "number", ast.Constant(float(f"{value * 1.1:.12g}") or 1.0)
        case str() if not is_key:
            yield "text", ast.Constant(value + "X")
        case bytes():
            yield "text", ast.Constant(value + b"X")


def _is_bare_condition(node: ast.AST, parent: ast.AST) -> bool:
    """One that no other operator turns round."""
    is_condition = isinstance(parent, ast.If | ast.IfExp) and node is parent.test
    return is_condition and not isinstance(node, ast.Compare | ast.UnaryOp | ast.BoolOp)


def _can_be_left_out(node: ast.AST) -> bool:
    """Not the making of a name, without which the next line would merely fail."""
    match node:
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript(), *_]):
            return True
        case ast.Assign(targets=[ast.Tuple(elts=[ast.Attribute() | ast.Subscript(), *_])]):
            return True
        case ast.Return(value=None):
            return True
    return isinstance(node, ast.Expr | ast.AugAssign | ast.Raise | ast.Break | ast.Continue)
