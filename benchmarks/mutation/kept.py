"""A table that outlives the process, so that a run which is stopped can go on."""

import json
from pathlib import Path
from typing import Any

FOLDER = Path("build/mutation")


class Kept(dict[str, Any]):
    def __init__(self, name: str) -> None:
        FOLDER.mkdir(parents=True, exist_ok=True)
        self._path = FOLDER / f"{name}.jsonl"
        self._path.touch()
        with self._path.open(encoding="utf-8") as file:
            super().__init__(map(json.loads, file))

    def __setitem__(self, key: str, value: Any) -> None:
        if key not in self or self[key] != value:
            super().__setitem__(key, value)
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps([key, value]) + "\n")
