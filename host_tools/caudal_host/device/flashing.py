"""Installing or upgrading the firmware, so that a cut at any moment leaves the old or the new.

The new firmware is built in the spare slot and checked there. Replacing main.py switches to it.
The old slot goes only once the new one has started: until the restart the rig still imports
from it, and after a failed start it is the way back.
"""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import count

from caudal.storage.paths import CURRENT
from caudal_host.device.configuring import held_cautions, set_clock
from caudal_host.device.firmware_files import SLOTS, boot_file, checksum
from caudal_host.device.flashing_checks import (
    Firmware,
    check_at_rest,
    check_board,
    check_heap,
    check_rig,
    has_jumper,
)
from caudal_host.device.flashing_files import BoardFiles, Listing, listing_of
from caudal_host.device.flashing_port import BoardPort
from caudal_host.device.link import BoardError, Link, Refusal
from caudal_host.device.pushing import carry_out, plan_push
from caudal_host.files.rig_file import RigFile
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.typed import as_argument

# What is being done, and how many bytes of how many; a step of unknown length has 0 of 0.
Progress = Callable[[str, int, int], None]

_MAIN = "/main.py"
_SPARE_BLOCKS = 8  # for the rig's own writes meanwhile, and for littlefs's
_QUIET_S = (2, 15)  # before connecting after a restart, at the first try and at the second

# The board ends the reply itself, since the REPL will not be there to do it.
_RESTART = """
import machine, sys, time
if 'caudal' in globals() and hasattr(caudal, 'save'): caudal.save()
sys.stdout.write('\\x04\\x04')
time.sleep_ms(50)
machine.reset()
"""


@dataclass
class Outcome:
    board: str
    port: str
    firmware: str
    micropython: str = ""
    previous_firmware: str | None = None  # known only if it was running
    files_sent: int = 0
    bytes_sent: int = 0
    files_copied: int = 0
    restarted: bool = False
    measuring: bool = False
    configuration: str | None = None
    notes: list[str] = field(default_factory=list)


def flash(port: BoardPort, firmware: Firmware, rig: RigFile | None, progress: Progress) -> Outcome:
    with closing(port):
        progress(tr("Checking the board"), 0, 0)
        job = _Job(port, firmware, rig, progress)
        try:
            job.install()
            job.configure(rig)
        except InputError as error:
            raise InputError("\n".join([str(error), *job.outcome.notes])) from None
        return job.outcome


class _Job:
    def __init__(
        self, port: BoardPort, firmware: Firmware, rig: RigFile | None, progress: Progress
    ) -> None:
        self._port, self._firmware, self._progress = port, firmware, progress
        self._wanted = listing_of(firmware.files)
        self._link: Link = port.open()
        outcome = self.outcome = Outcome(firmware.board, port.name, checksum(firmware.files))
        outcome.measuring = self._link.runs_caudal()
        if outcome.measuring:
            check_rig(self._link)
            outcome.previous_firmware = self._link.call("identity")["firmware"]
        outcome.micropython = check_board(self._link, firmware)
        self._files = BoardFiles(self._link)
        check_heap(self._link, rig, self._files.first_line(CURRENT))

    def install(self) -> None:
        main = self._files.head(_MAIN)
        old = self._running_slot() or _slot_in(main)
        new = SLOTS[1] if old == SLOTS[0] else SLOTS[0]
        held = self._files.list(f"/{old}") if old else {}
        spare = self._files.list(f"/{new}")
        self._note_boot_file()
        if old and held == self._wanted and main == boot_file(old) and self._needs_no_restart():
            self._files.remove(f"/{new}", spare)
            return

        self._check_may_restart()
        right = {path for path, digest in spare.items() if self._wanted.get(path) == digest}
        missing = [path for path in self._wanted if path not in right]
        self._check_room(missing, freed_blocks=len(spare) - len(right))
        if main and main not in map(boot_file, SLOTS):
            self._keep_users_main()
        if old and _slot_in(main) == new:  # an earlier attempt was cut off before its restart
            self._switch_to(old)
        self._files.remove(f"/{new}", set(spare) - right)
        self._fill(new, missing, old, held)
        self._verify(new)
        self._check_may_restart()
        self._switch_to(new)
        self._start(new, fallback=old if held else None)
        # A sealed rig runs no such command. The next upgrade reuses what is left.
        with suppress(Refusal):
            self._progress(tr("Removing the old firmware"), 0, 0)
            BoardFiles(self._link).remove(f"/{old}", held)

    def configure(self, rig: RigFile | None) -> None:
        link, outcome = self._link, self.outcome
        if not outcome.measuring:
            mend = tr("Remove the maintenance jumper and restart the board")
            if rig:
                raise InputError(
                    tr(
                        "the firmware is installed, but {path} was not sent, because Caudal is "
                        "not measuring. {mend}, then run `caudal push {path}`.",
                        path=as_argument(rig.path),
                        mend=mend,
                    )
                )
            outcome.notes.append(tr("Caudal is not measuring. {mend}.", mend=mend))
            return
        warnings = list(rig.cautions) if rig else held_cautions(link)
        if rig:
            self._progress(tr("Sending the configuration"), 0, 0)
            try:
                if link.call("identity")["configuration"] != rig.checksum:
                    plan = plan_push(link, rig)
                    carry_out(link, plan, replace_entries=False)
                    warnings = plan.warnings
            except InputError as error:
                raise InputError(
                    tr(
                        "the firmware is installed, but {path} is not: {error}",
                        path=rig.path,
                        error=error,
                    )
                ) from None
            if not set_clock(link):
                outcome.notes.append(
                    tr("The rig's clock could not be set. Check that it is fitted.")
                )
        outcome.notes += [tr("Warning: {warning}", warning=warning) for warning in warnings]
        outcome.configuration = link.call("identity")["configuration"]

    def _running_slot(self) -> str | None:
        if not self.outcome.measuring:
            return None
        return _slot_in(self._link.run("print(caudal.__file__)").encode())

    def _needs_no_restart(self) -> bool:
        if self.outcome.measuring:
            # None while a rig that has just started is still working it out.
            return self.outcome.previous_firmware in (None, self.outcome.firmware)
        return has_jumper(self._link, self._firmware)

    def _check_may_restart(self) -> None:
        if self.outcome.measuring:
            check_rig(self._link)
            check_at_rest(self._link)

    def _check_room(self, missing: list[str], freed_blocks: int) -> None:
        block_bytes, free_blocks = self._files.room()
        needed = _SPARE_BLOCKS + sum(self._blocks(path, block_bytes) for path in missing)
        if needed > free_blocks + freed_blocks:
            raise InputError(
                tr(
                    "{name}: the firmware needs {needed} KB of flash and {free} KB are free, so "
                    "nothing was changed. Download the records with `caudal records`, which lets "
                    "the rig drop the oldest, or remove files of your own with mpremote.",
                    name=self._port.name,
                    needed=needed * block_bytes // 1024,
                    free=(free_blocks + freed_blocks) * block_bytes // 1024,
                )
            )

    def _blocks(self, path: str, block_bytes: int) -> int:
        """At most: littlefs keeps a small file inside its folder's two blocks."""
        return 2 if path.endswith("/") else self._size(path) // (block_bytes - 8) + 1

    def _size(self, path: str) -> int:
        return len(self._firmware.files[path[1:]])

    def _note_boot_file(self) -> None:
        lines = (line.strip() for line in self._files.head("/boot.py").splitlines())
        if any(line and not line.startswith(b"#") for line in lines):
            self.outcome.notes.append(
                tr(
                    "The board's own boot.py was left in place. It runs before counting starts, "
                    "and the firmware's checksum does not cover it."
                )
            )

    def _keep_users_main(self) -> None:
        names = (f"/main_kept_{number}.py" for number in count(1))
        kept = next(name for name in names if not self._files.exists(name))
        self._files.copy(_MAIN, kept)
        self.outcome.notes.append(tr("The board's own main.py is kept as {name}.", name=kept[1:]))

    def _fill(self, slot: str, missing: list[str], old: str | None, held: Listing) -> None:
        folders = [path for path in missing if path.endswith("/")]
        files = [path for path in missing if path not in folders]
        unchanged = [path for path in files if held.get(path) == self._wanted[path]]
        total_bytes, done_bytes = sum(map(self._size, files)), 0

        def done(paths: Sequence[str]) -> None:
            nonlocal done_bytes
            done_bytes += sum(map(self._size, paths))
            self._progress(tr("Copying"), done_bytes, total_bytes)

        done([])
        self._files.make_folders(f"/{slot}", folders)
        self._files.copy_between(f"/{old}", f"/{slot}", unchanged, done)
        self.outcome.files_copied = len(unchanged)
        for path in files:
            if path not in unchanged:
                self._files.send(f"/{slot}{path}", self._firmware.files[path[1:]])
                self.outcome.files_sent += 1
                self.outcome.bytes_sent += self._size(path)
                done([path])

    def _verify(self, slot: str) -> None:
        self._progress(tr("Verifying"), 0, 0)
        for path, _ in sorted(self._files.list(f"/{slot}").items() ^ self._wanted.items()):
            raise self._damaged(path[1:])

    def _switch_to(self, slot: str) -> None:
        if not self._files.replace(_MAIN, boot_file(slot)):
            raise self._damaged("main.py")

    def _damaged(self, name: str) -> InputError:
        return InputError(
            tr(
                "{port}: {name} does not read back as it was sent, so the firmware is unchanged. "
                "Repeat the command; if it happens again, change the cable or the board.",
                port=self._port.name,
                name=name,
            )
        )

    def _start(self, slot: str, fallback: str | None) -> None:
        self._progress(tr("Restarting"), 0, 0)
        self.outcome.restarted = True
        for quiet_s in _QUIET_S:
            self._restart(quiet_s)
            if self.outcome.measuring:
                self._confirm_checksum()
                return
            if has_jumper(self._link, self._firmware):
                return
        problem = tr(
            "{name}: the new firmware does not start{reason}.",
            name=self._port.name,
            reason=self._reason(slot),
        )
        if fallback:
            self._files = BoardFiles(self._link)
            self._switch_to(fallback)
            self._restart(_QUIET_S[0])
            problem += " " + tr("The one before it is back in place.")
        raise InputError(tr("{problem} Check the board file.", problem=problem))

    def _restart(self, quiet_s: float) -> None:
        try:
            self._link.run(_RESTART)
        except (BoardError, Refusal):
            raise
        except InputError:
            pass  # USB may be gone before the reply is read
        self._link = self._port.reopen(quiet_s)
        self.outcome.measuring = self._link.runs_caudal()

    def _confirm_checksum(self) -> None:
        while (shown := self._link.call("identity")["firmware"]) is None:
            self._port.wait()
        if shown != self.outcome.firmware:
            raise InputError(
                tr(
                    "{name}: the rig reports firmware {shown}, but {firmware} was installed. "
                    "Repeat the command.",
                    name=self._port.name,
                    shown=shown,
                    firmware=self.outcome.firmware,
                )
            )

    def _reason(self, slot: str) -> str:
        try:
            self._link.run(
                f"import sys\nsys.path.insert(0, '/{slot}')\nimport board\n"
                "from caudal.hardware import Hardware\nHardware(board, board.start_counters())"
            )
        except BoardError as error:
            return ":" + str(error).removeprefix(f"{self._link.name}:")
        return ""


def _slot_in(text: bytes) -> str | None:
    return next((slot for slot in SLOTS if f"/{slot}".encode() in text), None)
