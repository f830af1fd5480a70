"""A source file's mutants, and the places that a test must reach to have a chance with each."""

import ast
import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import caudal
from benchmarks.mutation.operators import BOUNDARIES, changes

PACKAGE = Path(caudal.__file__).parent
FOLDERS = ("metrology", "measuring", "proving")
TOP = "(top)"  # stands for a function's name, in code that runs as the module is imported


@dataclass(frozen=True)
class Site:
    """A node. Its `place` is the statement, or the part of one, that runs whenever it does."""

    node: ast.AST
    parent: ast.AST
    function: str
    statement: ast.AST
    place: str
    begins_place: bool

    @property
    def tie(self) -> str | None:
        """The place that a test reaches when it finds the two sides of a < or > equal."""
        node = self.node
        if isinstance(node, ast.Compare) and any(type(each) in BOUNDARIES for each in node.ops):
            return f"{self.function}: tie of {ast.unparse(node)}"
        return None


@dataclass(frozen=True)
class Mutant:
    key: str  # stays the same until its function changes
    path: str
    function: str
    line: int
    operator: str
    old: str
    new: str
    statement: str
    place: str
    span: tuple[int, int]

    def source(self) -> bytes:
        source = source_of(self.path)
        return source[: self.span[0]] + self.new.encode() + source[self.span[1] :]

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.old} -> {self.new}"


def paths() -> list[str]:
    found = [path for folder in FOLDERS for path in sorted((PACKAGE / folder).glob("[!_]*.py"))]
    return [path.relative_to(PACKAGE).as_posix() for path in found]


def name_of(path: str) -> str:
    return "caudal." + path.removesuffix(".py").replace("/", ".")


def source_of(path: str) -> bytes:
    return (PACKAGE / path).read_bytes()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def sites(path: str, tree: ast.Module) -> Iterator[Site]:
    """Children come before their parents."""

    def under(parent: ast.AST, scope: str, function: str, at: Site | None) -> Iterator[Site]:
        if isinstance(parent, ast.ClassDef):
            scope = parent.name + "."
        elif isinstance(parent, ast.FunctionDef) and function.endswith(TOP):
            function = f"{path} {scope}{parent.name}"
        for node in _running_children(parent):
            begins = at is None or isinstance(node, ast.stmt) or _is_conditional(node, parent)
            statement = node if at is None or isinstance(node, ast.stmt) else at.statement
            place = at.place if at and not begins else f"{function}: {_heading(node)}"
            site = Site(node, parent, function, statement, place, begins)
            yield from under(node, scope, function, site)
            yield site

    return under(tree, "", f"{path} {TOP}", None)


def places_of(path: str) -> set[str]:
    found = sites(path, ast.parse(source_of(path)))
    return {place for site in found for place in (site.place, site.tie) if place}


def mutants_of(path: str) -> Iterator[Mutant]:
    source = source_of(path)
    starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]
    found = list(sites(path, ast.parse(source)))
    texts: dict[str, str] = {}
    for site in found:
        texts[site.function] = texts.get(site.function, "") + site.place
    counts: Counter[str] = Counter()
    for site in found:
        for operator, changed in changes(site.node, site.parent):
            node = site.node
            assert isinstance(node, ast.stmt | ast.expr) and node.end_lineno and node.end_col_offset
            counts[site.function] += 1
            text = ast.unparse(changed)
            yield Mutant(
                f"{digest(texts[site.function])}.{counts[site.function]}",
                path,
                site.function,
                node.lineno,
                operator,
                ast.unparse(node),
                f"({text})" if isinstance(node, ast.expr) else text,
                _heading(site.statement),
                site.tie if operator == "boundary" and site.tie else site.place,
                (
                    starts[node.lineno - 1] + node.col_offset,
                    starts[node.end_lineno - 1] + node.end_col_offset,
                ),
            )


def _heading(node: ast.AST) -> str:
    return ast.unparse(node).partition("\n")[0]


def _running_children(parent: ast.AST) -> Iterator[ast.AST]:
    """Without annotations, docstrings, and what is there for the type checker."""
    annotations = getattr(parent, "annotation", None), getattr(parent, "returns", None)
    for node in ast.iter_child_nodes(parent):
        match node:
            case ast.Expr(value=ast.Constant()) | ast.If(test=ast.Name(id="TYPE_CHECKING")):
                pass
            case ast.Assign(targets=[ast.Name(id="TYPE_CHECKING")]):
                pass
            case _ if node not in annotations:
                yield node


def _is_conditional(node: ast.AST, parent: ast.AST) -> bool:
    match parent:
        case ast.BoolOp():
            return node in parent.values[1:]
        case ast.IfExp():
            return node is not parent.test
        case ast.ListComp() | ast.GeneratorExp():
            return node is parent.elt
    return False
