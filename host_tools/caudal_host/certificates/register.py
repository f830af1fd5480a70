"""Every number that was given, with all that its certificate was printed from."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from caudal_host.certificates.model import Files, Issue, Work
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_FORMAT = 1
_TABLES = (
    "certificates (number TEXT PRIMARY KEY COLLATE NOCASE, issue TEXT NOT NULL,"
    " facts TEXT NOT NULL, replaced_by TEXT)",
    "items (item TEXT, number TEXT, PRIMARY KEY (item, number))",
    "files (number TEXT, name TEXT, content BLOB, PRIMARY KEY (number, name))",
)


@dataclass(frozen=True)
class Registered:
    issue: Issue
    facts: frozenset[str]
    replaced_by: str | None


class Register:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._run = database.execute

    def has(self, number: str) -> bool:
        return bool(self._select("number = ?", number))

    def everything(self) -> list[Registered]:
        return self._select("1")

    def in_force(self, items: Iterable[str]) -> list[Registered]:
        """Those about any of these items that no other has replaced, oldest first."""
        about = "SELECT number FROM items WHERE item IN (SELECT value FROM json_each(?))"
        return self._select(f"replaced_by IS NULL AND number IN ({about})", json.dumps(list(items)))

    def files(self, number: str) -> Files:
        return dict(self._run("SELECT name, content FROM files WHERE number = ?", (number,)))

    def add(self, issue: Issue, work: Work, files: Files) -> None:
        number = issue.number
        row = number, issue.model_dump_json(), json.dumps(sorted(work.facts))
        self._run("INSERT INTO certificates VALUES (?, ?, ?, NULL)", row)
        for item in work.items:
            self._run("INSERT INTO items VALUES (?, ?)", (item, number))
        for name, content in files.items():
            self._run("INSERT INTO files VALUES (?, ?, ?)", (number, name, content))
        for old, _ in issue.amendment.replaces if issue.amendment else ():
            self._run("UPDATE certificates SET replaced_by = ? WHERE number = ?", (number, old))
            inherit = "INSERT OR IGNORE INTO items SELECT item, ? FROM items WHERE number = ?"
            self._run(inherit, (number, old))

    def _select(self, condition: str, *values: str) -> list[Registered]:
        query = (
            f"SELECT issue, facts, replaced_by FROM certificates WHERE {condition} ORDER BY rowid"
        )
        return [
            Registered(Issue.from_json(issue), frozenset(json.loads(facts)), replaced_by)
            for issue, facts, replaced_by in self._run(query, values)
        ]


@contextmanager
def opened(path: Path, may_create: bool = False) -> Iterator[Register]:
    """One writer at a time, and all of its changes or none. An absent one reads as empty."""
    try:
        name = path if may_create or path.exists() else ":memory:"
        with closing(sqlite3.connect(name, timeout=30, isolation_level=None)) as database:
            database.execute("BEGIN IMMEDIATE")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > _FORMAT:
                raise InputError(tr("{path}: is from a newer Caudal. Upgrade it.", path=path))
            if not version:
                for table in _TABLES:
                    database.execute(f"CREATE TABLE {table}")
                database.execute(f"PRAGMA user_version = {_FORMAT}")
            yield Register(database)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        problem = tr(
            "{path}: the register of certificates cannot be used ({error}). Close any program "
            "that has it open, or put back a copy of it.",
            path=path,
            error=error,
        )
        raise InputError(problem) from None
