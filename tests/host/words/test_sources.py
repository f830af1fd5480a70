"""No sentence reaches a reader past the catalogues. Each fault is named by its file and line."""

import ast
import re
from string import Formatter

import pytest

from tests.translating import PACKAGE, is_text, place

# What these calls are given, or these names hold, is shown to the reader.
SHOWN = re.compile(
    r"InputError|Refusal|BadParameter|print|show|input|getpass|table|.*\.(print|status|fault)"
    r"|(.*[._])?(warnings|notes|cautions|faults|problems)(\.append)?|problem|mend|hint|note"
)
WORDS = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}\b|^[A-Z][a-z]{3,}\b")
SENTENCE = re.compile(r"[a-z]{2,} .*[a-z§] [\w§`'\]-]+[.?]\s*$", re.DOTALL)
NAMES = re.compile("Caudal|MicroPython|Modbus|Beta|Error")  # the same in Spanish


def wording(node):
    """A literal's own text, with § for each blank."""
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return "".join(each.value if is_text(each) else "§" for each in parts)


def faults(node, is_shown=False, in_function=False):
    if isinstance(node, ast.Expr) and is_text(node.value):
        return
    if isinstance(node, ast.keyword) and node.arg in ("help", "style") and is_text(node.value):
        return
    inside = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.JoinedStr) or is_text(node):
        text = NAMES.sub("§", wording(node))
        if not text.startswith("# ") and (
            SENTENCE.search(text) or (is_shown and WORDS.search(text))
        ):
            yield node.lineno, "put it through tr()"
        inside = [each for each in inside if not is_text(each)]
    elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "later"):
        yield from call_faults(node, in_function)
        inside, is_shown = node.keywords, True
    elif isinstance(node, ast.Call):
        is_shown = is_shown or bool(SHOWN.fullmatch(ast.unparse(node.func)))
    elif isinstance(node, ast.Assign | ast.AugAssign):
        is_shown = bool(SHOWN.fullmatch(ast.unparse(inside[0])))
    for each in inside:
        yield from faults(
            each, is_shown, in_function or isinstance(node, ast.FunctionDef | ast.Lambda)
        )


def call_faults(call, in_function):
    template, given = call.args[0], {each.arg for each in call.keywords}
    if not is_text(template):
        if isinstance(template, ast.JoinedStr | ast.IfExp | ast.BinOp):
            yield call.lineno, "give it one plain literal"
    elif call.func.id == "tr":
        blanks = {name for _, name, _, _ in Formatter().parse(template.value) if name}
        if given != blanks and None not in given:
            yield call.lineno, "its blanks and its values differ"
    if call.func.id == "tr" and not in_function:
        yield call.lineno, "the language is not known at import: use later()"


def test_no_sentence_bypasses_the_catalogues():
    on_the_board = PACKAGE / "sim/targets/port"
    wrong = [
        f"{place(path, line)}: {mend}"
        for path in sorted(PACKAGE.rglob("*.py"))
        if on_the_board not in path.parents
        for line, mend in faults(ast.parse(path.read_bytes()))
    ]
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize(
    "line",
    [
        'raise InputError(f"{path}: no such sheet")',
        'print(f"Wrote {path}")',
        'warnings.append("too hot")',
        'return f"The flow is over {limit}."',
        'tr(f"Wrote {path}")',
        'tr("Wrote {path}", file=path)',
        'tr("It is {state}", state="too hot")',
    ],
)
def test_a_planted_sentence_is_found(line):
    assert len(list(faults(ast.parse(f"def f():\n    {line}")))) == 1
