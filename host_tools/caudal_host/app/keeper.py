"""The one thread that talks to the rig. It finds it, watches it, and saves its records."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, TypeVar

from caudal_host.app.folder import WorkingFolder
from caudal_host.app.sight import Sight, look
from caudal_host.app.works import own_fault
from caudal_host.device.day_data import save_day
from caudal_host.device.link import Link, connect
from caudal_host.device.ports import candidates
from caudal_host.records import download
from caudal_host.words.errors import InputError
from caudal_host.words.language import speaking
from caudal_host.words.messages import tr

_LOOK_S = 0.3  # from the start of one look to the start of the next
_LEAST_REST_S = 0.1  # a rig that answers slowly still has its own work to do
_SEARCH_S = 1.0
_TRIES = 3  # of the same strange devices: each try interrupts whatever they are running

Answer = TypeVar("Answer")


class Keeper:
    def __init__(self, folder: WorkingFolder, port: str | None, spoken: Callable[[], str]) -> None:
        self.sight = Sight()
        self.port = port
        self.saving_problems: list[str] = []
        self._folder, self._spoken = folder, spoken
        self._link: Link | None = None
        self._connection = ExitStack()
        self._tried: list[list[str]] = []
        self._search_at_s = 0.0
        self._saved_records = 0
        self._errands: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._thread = Thread(target=self._keep, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._errands.put(None)
        if self._thread.is_alive():
            self._thread.join(2)

    @property
    def is_saving(self) -> bool:
        sight = self.sight
        return sight.standing == "connected" and sight.rig["records"] != self._saved_records

    def ask(self, errand: Callable[[Link], Answer]) -> Answer:
        """With no rig it is refused, and never kept for later. `sight` then shows what it did."""

        def with_link() -> Answer:
            if not self._link:
                raise InputError(tr("The rig is not connected, so nothing was done."))
            return errand(self._link)

        return self._send(with_link)

    def without_link(self, errand: Callable[[], Answer]) -> Answer:
        """For what opens the port by itself. Afterwards the rig is looked for afresh."""

        def let_go() -> Answer:
            self._drop()
            self._tried, self._search_at_s = [], 0.0
            return errand()

        return self._send(let_go)

    def look_again(self, link: Link) -> Sight:
        """For an errand that must know how the rig stands this instant."""
        self.sight = look(link, self.sight, self._folder.valid_rig)
        return self.sight

    def save_records(self, link: Link, only_new: bool = True) -> None:
        """For an errand. It also brings in what was added to the last proving, or withdrawn."""
        self.sight = look(link, replace(self.sight, last=None), self._folder.valid_rig)
        self._save(link, only_new)

    def _send(self, errand: Callable[[], Answer]) -> Answer:
        answer: Future[Answer] = Future()
        self._errands.put((errand, answer))
        return answer.result()

    def _keep(self) -> None:
        with self._connection:
            while True:
                next_look_s = monotonic() + _LOOK_S
                with speaking(self._spoken()):
                    self._attend(saves=True)
                rest_s = max(next_look_s - monotonic(), _LEAST_REST_S)
                with suppress(Empty):
                    if not (waiting := self._errands.get(timeout=rest_s)):
                        return
                    with speaking(self._spoken()):
                        self._run(*waiting)

    def _run(self, errand: Callable[[], Answer], answer: Future[Answer]) -> None:
        try:
            try:
                result = errand()
            finally:
                self._attend(saves=False)
            answer.set_result(result)
        except Exception as error:
            answer.set_exception(error)

    def _attend(self, saves: bool) -> None:
        try:
            self._link = self._link or self._find()
            if self._link:
                self.look_again(self._link)
                if saves and self.is_saving:
                    self._save(self._link)
        except Exception as error:
            problem = str(error) if isinstance(error, InputError) else own_fault(error)
            self._drop()
            standing: Any = "lost" if self.sight.status else "unanswering"
            self.sight = replace(self.sight, standing=standing, problem=problem)

    def _find(self) -> Link | None:
        if monotonic() < self._search_at_s:
            return None
        self._search_at_s = monotonic() + _SEARCH_S
        try:
            ports = candidates(self.port)
        except InputError:
            self._tried = []
            if not self.sight.status:
                self.sight = Sight("absent")
            return None
        if not self.port and self._tried.count(ports) >= _TRIES:
            return None
        self._tried = [*self._tried[-_TRIES:], ports]
        link = self._connection.enter_context(connect(self.port))
        self._tried, self._saved_records = [], 0
        return link

    def _drop(self) -> None:
        self._link = None
        self._connection.close()
        if self.sight.standing == "connected":
            self.sight = replace(self.sight, standing="lost")

    def _save(self, link: Link, only_new: bool = True) -> None:
        rig = self.sight.rig
        try:
            folder = self._folder.records_of(rig["id"])
            self.saving_problems = download(link, folder, None, only_new).damage + save_day(
                link, folder
            )
        except InputError as error:
            link.call("identity")  # a pulled cable is no fault of the folder's
            self.saving_problems = [str(error)]
        self._saved_records = rig["records"]
