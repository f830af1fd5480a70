"""A virtual terminal in a thread of its own. The workbench reaches it as it would a rig."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing, suppress
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread

from caudal_host.files.rig_file import RigFile, sample_settings
from caudal_host.sim.plant.loader import is_under_way
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.sim.serving.server import Server
from caudal_host.sim.virtual_rig import VirtualRig
from caudal_host.words.errors import InputError


class VirtualRack:
    """`speed` holds during a proving. With no rig file, its rig starts as a new one does."""

    def __init__(self, rig_file: RigFile | None, speed: float) -> None:
        self._started: Future[tuple[VirtualTerminal, str]] = Future()
        self._deeds: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self._is_closed = Event()
        self._thread = Thread(target=self._run, args=(rig_file, speed), daemon=True)
        self._thread.start()
        self.terminal, self.port = self._started.result()

    def close(self) -> None:
        self._is_closed.set()
        self._thread.join()

    def sample(self) -> tuple[str, str]:
        return self.terminal.line.read_sample()

    def reading(self) -> str | None:
        try:
            return self.terminal.reading()
        except ValueError:  # the rack has not yet seen the question
            return None

    def adjust(self, how: str) -> None:
        terminal = self.terminal
        result = terminal.progress or {}

        def key_in_mean() -> None:
            meter = terminal.line.meters[result["meter"]]
            meter.key_in(result["product"], [(0, result["mean_factor"])])

        deeds = {"mechanical": terminal.adjust_by_last_error, "mean": key_in_mean}
        self._deeds.put(deeds.get(how, terminal.key_in_proposed))

    def _run(self, rig_file: RigFile | None, speed: float) -> None:
        settings = rig_file.settings if rig_file else sample_settings()
        try:
            with VirtualRig() as rig:
                terminal = VirtualTerminal(rig, settings)
                terminal.start(rig_file)
                with closing(Server(terminal)) as server:
                    self._started.set_result((terminal, server.console.name))
                    while not self._is_closed.is_set():
                        is_proving = is_under_way(terminal.progress)
                        attend = partial(self._attend, terminal, is_proving)
                        server.serve(speed if is_proving else 1, attend)
        except Exception as error:
            if self._started.done():
                raise
            self._started.set_exception(error)

    def _attend(self, terminal: VirtualTerminal, was_proving: bool) -> bool:
        while not self._deeds.empty():
            with suppress(InputError):  # the rig refuses the proving too, and says why
                self._deeds.get()()
        return not self._is_closed.is_set() and is_under_way(terminal.progress) == was_proving
