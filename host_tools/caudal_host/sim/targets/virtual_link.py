"""mpremote's own transport on a port that lets virtual time pass while it waits."""

from collections.abc import Iterator
from contextlib import contextmanager

from mpremote.transport_serial import SerialTransport

from caudal_host.device.link import Link
from caudal_host.sim.targets.target import Target
from caudal_host.words.messages import tr

_STEP_NS = 2_000_000
_PATIENCE_NS = 120 * 10**9


class _Port:
    rts = dtr = False

    def __init__(self, target: Target) -> None:
        self._target = target
        self._bench = target.bench

    def write(self, data: bytes) -> None:
        self._bench.to_console += data

    def inWaiting(self) -> int:
        return len(self._bench.from_console)

    def read(self, length: int) -> bytes:
        bench = self._bench
        deadline_ns = bench.now_ns + _PATIENCE_NS
        while len(bench.from_console) < length:
            if bench.now_ns > deadline_ns:
                raise TimeoutError(tr("the virtual rig is silent"))
            self._target.run_until(bench.now_ns + _STEP_NS)
        data = bytes(bench.from_console[:length])
        del bench.from_console[:length]
        return data

    def close(self) -> None:
        pass


class _Transport(SerialTransport):  # type: ignore[misc]
    def __init__(self, target: Target) -> None:
        self.serial = _Port(target)
        self.use_raw_paste = True
        self.is_pty = True  # so that it reads without first asking what is waiting

    def read_until(self, *arguments: object, **options: object) -> bytes:
        # Its time-outs are in the laptop's time, which means nothing here.
        return bytes(
            super().read_until(*arguments, **{**options, "timeout": None, "timeout_overall": None})
        )


class _GuestTransport(_Transport):
    def enter_raw_repl(self, **options: object) -> None:
        # A soft reset would cost the console's user their variables.
        super().enter_raw_repl(soft_reset=False, **options)


@contextmanager
def borrowed_link(target: Target, is_raw: bool) -> Iterator[Link]:
    """For a console that waits at a prompt. Whoever is using it sees nothing of the visit."""
    bench = target.bench
    unread, room = bytes(bench.from_console), bench.console_room
    bench.console_room = None  # a terminal's meters are more than a port's buffer holds
    transport = _GuestTransport(target)
    try:
        link = Link(transport, tr("the virtual rig"))
        try:
            yield link
        finally:
            if not is_raw:
                transport.exit_raw_repl()
            transport.read_until(1, b">" if is_raw else b">>> ")
    finally:
        bench.from_console[:], bench.console_room = unread, room


def virtual_link(target: Target) -> Link:
    # A Ctrl-C in the first moments would stop main.py before it could say otherwise.
    target.run_until(target.bench.now_ns + 200_000_000)
    return Link(_Transport(target), tr("the virtual rig"))
