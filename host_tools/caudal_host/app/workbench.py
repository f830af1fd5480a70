"""What the screens share: the folder, the rig, the work in hand and the language."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Protocol

from caudal_host.app.folder import WorkingFolder
from caudal_host.app.keeper import Keeper
from caudal_host.app.sight import Sight
from caudal_host.app.works import Works
from caudal_host.words.language import language, speaking, system_language
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

Query = Mapping[str, str]


class Rack(Protocol):
    """The demonstration's stand-in for the things that a person does at a real rack."""

    def sample(self) -> tuple[str, str]: ...

    def reading(self) -> str | None: ...

    def adjust(self, how: str) -> None: ...


class Workbench:
    """One person works at it, so every tab has the same language."""

    def __init__(self, folder: Path, port: str | None, asked_language: str | None) -> None:
        self.folder = WorkingFolder(folder)
        self.asked_language = asked_language
        self.keeper = Keeper(self.folder, port, self.language)
        self.works = Works()
        self.rack: Rack | None = None

    @property
    def sight(self) -> Sight:
        return self.keeper.sight

    def language(self) -> str:
        return self.asked_language or self._rig_section().get("language") or system_language()

    def units(self, catalogue: str = "certificate") -> Units:
        return Units.of(self._rig_section(), Wording(catalogue, language()))

    def _rig_section(self) -> dict[str, Any]:
        """The rig's own, or until it has a configuration the file's."""
        if self.sight.settings:
            return self.sight.rig
        with speaking(self.asked_language):
            rig = self.folder.valid_rig()
        return rig.settings["rig"] if rig else {}


@contextmanager
def opened(folder: Path, port: str | None, asked_language: str | None) -> Iterator[Workbench]:
    """Work in hand is finished before the rig is let go."""
    bench = Workbench(folder, port, asked_language)
    with closing(bench.keeper), closing(bench.works):
        bench.keeper.start()
        yield bench
