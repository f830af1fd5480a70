"""A proving on the terminal: its progress bar and its questions, all on standard error."""

import os
import sys
from collections import Counter
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread

from rich.progress import BarColumn, TaskProgressColumn, TextColumn
from rich.progress import Progress as Bar

from caudal_host.cli.common import console
from caudal_host.device.proving import Progress
from caudal_host.words import proving_text
from caudal_host.words.wording import Wording


class Keyboard:
    """Standard input's lines, without waiting: the answer may come from the panel instead."""

    def __init__(self) -> None:
        self._lines: SimpleQueue[str | None] = SimpleQueue()
        self._reader: Thread | None = None
        self.is_typed = bool(sys.stdin and sys.stdin.isatty())
        self.ended = False

    def line(self) -> str | None:
        if not self._reader:
            self._reader = Thread(target=self._read, daemon=True)
            self._reader.start()
        try:
            line = self._lines.get_nowait()
        except Empty:
            return None
        self.ended = line is None
        return line

    def forget_typed(self) -> None:
        """What was typed before a question is no answer to it. Piped lines wait their turn."""
        while self.is_typed and self._reader and self.line() is not None:
            pass

    def _read(self) -> None:
        # Not through sys.stdin: a thread that holds its lock would crash Python as it exits.
        rest = b""
        with suppress(AttributeError, OSError, ValueError):
            while piece := os.read(sys.stdin.fileno(), 4096):
                *lines, rest = (rest + piece).split(b"\n")
                for line in lines:
                    self._put(line)
        if rest:
            self._put(rest)
        self._lines.put(None)

    def _put(self, line: bytes) -> None:
        text = line.decode("utf-8-sig", errors="replace").strip()
        if text or self.is_typed:
            self._lines.put(text)


class Terminal:
    """Where there is no terminal to draw a bar on, each change of state gets a line."""

    def __init__(self, words: Wording) -> None:
        self._words = words
        self._console = console(stderr=True)
        self._bar = Bar(
            BarColumn(bar_width=16),
            TaskProgressColumn(),
            TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._task = self._bar.add_task("", total=100)
        self._keyboard = Keyboard()
        self._state = ""
        self._is_paused = False
        self._runs: list[Progress] = []
        self._void_runs: Counter[str] = Counter()
        self._question: tuple[str, int, int] | None = None  # the reading, and after which runs

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self._hide_bar()
        if self._question:
            self._say("")

    def show(self, progress: Progress) -> None:
        words, runs, void_runs = self._words, progress["runs"], progress["void_runs"]
        asks = progress.get("asks")
        question = (asks, len(runs), len(void_runs)) if asks else None
        if self._question and self._question[0] != asks:
            self._question = None
            self._say(words("not_needed"))
        if progress["state"] == "done":
            return
        if not self._state:
            self._say(proving_text.heading(progress, words))
            if self._keyboard.is_typed:
                self._say(words("enter_to_amend"))
        reasons: Counter[str] = Counter(void_runs)
        for reason in (reasons - self._void_runs).elements():
            said = proving_text.term(reason, words, progress["method"])
            self._say("  " + words("void_line", reason=said))
        # After a void the runs that follow it have new numbers, so they are shown again.
        for index, run in enumerate(runs):
            if runs[: index + 1] != self._runs[: index + 1]:
                self._say("  " + proving_text.run_line(index + 1, run, progress, words))
        self._runs, self._void_runs = runs, reasons
        state = self._describe(progress)
        if question:
            self._ask(question, progress)
        elif self._is_paused:
            return
        elif self._console.is_interactive:
            self._bar.update(self._task, completed=progress["progress_pct"], description=state)
            self._bar.start()
            self._bar.refresh()
        elif state != self._state:
            self._say(state)
        self._state = state

    def answer(self) -> str | None:
        was_open = not self._keyboard.ended
        line = self._keyboard.line() if was_open else None
        if was_open and self._keyboard.ended:
            self._say(self._words("use_panel"))
        return line

    def unasked(self) -> str | None:
        """Piped lines wait for a question. Enter alone stops the bar, which would wipe typing."""
        line = self._keyboard.line() if self._keyboard.is_typed else None
        if line is not None:
            self._is_paused = not (line or self._is_paused)
        if line == "" and self._is_paused:
            self._hide_bar()
            self._say(self._words("how_to_amend"))
        return line or None

    def answered(self, done: str, refusal: str | None) -> None:
        self._question = None
        self._say(refusal or done)

    def _ask(self, question: tuple[str, int, int], progress: Progress) -> None:
        if question != self._question:
            self._question, self._is_paused = question, False
            self._hide_bar()
            self._keyboard.forget_typed()
            label = proving_text.question(progress, self._words)[0]
            self._console.print(label + ": ", end="", soft_wrap=True)

    def _describe(self, progress: Progress) -> str:
        instruction = proving_text.instruction(progress, self._words)
        if progress["state"] == "finishing":
            return instruction
        return f"{proving_text.place(progress, self._words)}. {instruction}"

    def _hide_bar(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def _say(self, text: str) -> None:
        self._console.print(text, soft_wrap=True)
