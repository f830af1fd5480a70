"""What the forms ask for, done one thing at a time and apart from any page.

A form carries a ticket, and a ticket is worked once. So a reload, a double click or a closed tab
neither repeats a thing nor stops it.
"""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from functools import cache
from threading import Lock
from typing import TypeVar

from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.parts import Done, Parts
from caudal_host.files.text import refused_file
from caudal_host.words.errors import InputError
from caudal_host.words.language import language, speaking
from caudal_host.words.messages import tr

Found = TypeVar("Found")


@dataclass
class Work:
    ticket: str
    screen: str
    action: str
    came_from: str
    values: dict[str, str]  # to fill the form again
    step: tuple[str, int, int] = ("", 0, 0)
    done: Done | None = None
    refusal: FieldRefusal | None = None
    was_shown: bool = False
    ending: Future[None] = field(default_factory=Future)

    @property
    def has_ended(self) -> bool:
        return bool(self.done or self.refusal)


class Works:
    def __init__(self) -> None:
        self._by_ticket: dict[str, Work] = {}
        self._results: dict[str, tuple[object, Callable[[str], Parts]]] = {}
        self._lock = Lock()
        self._worker, self._reader = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    def start(self, work: Work, entry: Entry, action: Callable[[Entry], Done]) -> Work:
        """Gives the work that has this ticket, which may be an earlier one."""
        with self._lock:
            if work.ticket not in self._by_ticket:
                self._by_ticket[work.ticket] = work
                work.ending = self._worker.submit(self._do, work, entry, action, language())
            return self._by_ticket[work.ticket]

    def to_show(self, screen: str, ticket: str | None) -> Work | None:
        """The one that was asked for, or else one whose end no page of this screen has shown."""
        with self._lock:
            unseen = (w for w in self._by_ticket.values() if w.screen == screen and not w.was_shown)
            return self._by_ticket.get(ticket or "") or next(unseen, None)

    def result(self, screen: str, basis: object = None) -> Parts:
        """The latest that an action of this screen gave, unless its basis is now another."""
        its_basis, draw = self._results.get(screen, (None, None))
        return draw(language()) if draw and its_basis in (None, basis) else ()

    def forget_result(self, screen: str) -> None:
        """Before new input is read: if it is refused, the old result must not pass for its own."""
        self._results.pop(screen, None)

    def aside(self, task: Callable[[], Found]) -> Future[Found]:
        """What only reads, and so need not hold up what the forms ask for."""
        return self._reader.submit(copy_context().run, task)

    def close(self) -> None:
        self._reader.shutdown(cancel_futures=True)
        self._worker.shutdown(cancel_futures=True)

    def _do(self, work: Work, entry: Entry, action: Callable[[Entry], Done], spoken: str) -> None:
        entry.progress = lambda *step: setattr(work, "step", step)
        with speaking(spoken):
            try:
                done = action(entry)
                if draw := done.result:
                    in_language = cache(lambda _language: draw())
                    in_language(spoken)  # here, where the wait shows its progress
                    self._results[work.screen] = done.basis, in_language
                work.done = replace(done, result=None)
            except InputError as error:
                work.refusal = FieldRefusal(getattr(error, "name", ""), str(error))
            except Exception as error:
                work.refusal = FieldRefusal("", own_fault(error))
            finally:
                for name in [name for name in entry.values if name.startswith("password")]:
                    entry.values[name] = ""


def own_fault(error: Exception) -> str:
    if problem := refused_file(error):
        return problem
    logging.getLogger(__package__).error("a fault in Caudal itself", exc_info=error)
    return tr(
        "A fault in Caudal itself: {error!r}. Report it, with what its window shows.", error=error
    )
