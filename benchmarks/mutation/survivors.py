"""Sorts the survivors by why they survive, and prints the results.

Two kinds are known by their form. For the rest, survivors.toml has a count for each function.
"""

import re
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.mutation.mutants import FOLDERS, Mutant
from benchmarks.report import report

_REASONS = Path(__file__).with_name("survivors.toml")
_MAKES_ROOM = re.compile(r"yield [\d_]+$|yield from .*\broom|[\w.]*(make_room\w*|pause)\(")


def print_results(endings: dict[Mutant, str], lists_all: bool) -> bool:
    """Gives whether every survivor is explained."""
    for folder in (*FOLDERS, ""):
        if count := Counter(end for each, end in endings.items() if each.path.startswith(folder)):
            ends = ", ".join(f"{count[end]} {end}" for end in ("killed", "timed out", "survived"))
            name = f"{folder or 'all'}: {count.total()} mutants, {ends}. Killed"
            report(name, 100 * count["killed"] / count.total(), 90, "%", at_least=True)
    survivors = [mutant for mutant, ending in endings.items() if ending == "survived"]
    kinds, unexplained = _sort(survivors)
    for kind, number in kinds.most_common():
        print(f"Survivors, {kind}: {number}")
    print(f"Survivors with no reason: {len(survivors) - kinds.total()}")
    for mutant in survivors if lists_all else unexplained:
        print(mutant)
    return not unexplained


def _sort(survivors: list[Mutant]) -> tuple[Counter[str], list[Mutant]]:
    """The count of each kind; and all those of any function that has more than its reasons."""
    kinds: Counter[str] = Counter()
    by_function = defaultdict(list)
    for mutant in survivors:
        if kind := kind_by_form(mutant):
            kinds[kind] += 1
        else:
            by_function[mutant.function].append(mutant)
    reasons = tomllib.loads(_REASONS.read_text(encoding="utf-8"))
    unexplained = []
    for function, mutants in by_function.items():
        path, name = function.split()
        given = reasons.get(path, {}).get(name, "")
        counts = Counter({kind: int(count) for count, kind in re.findall(r"(\d+) (\w+):", given)})
        if len(mutants) <= counts.total():
            kinds.update(list(counts.elements())[: len(mutants)])
        else:
            unexplained += mutants
    return kinds, unexplained


def kind_by_form(mutant: Mutant) -> str | None:
    if _MAKES_ROOM.match(mutant.statement):
        return "room"
    is_message = mutant.statement.startswith(("raise", "problem =", "return ValueError"))
    is_sentence = mutant.operator == "text" and " " in mutant.old
    return "wording" if is_message and is_sentence else None
