"""Finding the board to flash, and finding it again after its restart."""

from time import monotonic, sleep

from serial.tools import list_ports

from caudal_host.device.link import Link, open_link
from caudal_host.device.ports import candidates
from caudal_host.words.errors import InputError
from caudal_host.words.messages import later, tr

_INSTALL_MICROPYTHON = later(
    "A new board needs MicroPython 1.26 or later first, from "
    "https://micropython.org/download. Pico: hold BOOTSEL while plugging it in, and copy the "
    ".uf2 file to the drive that appears. ESP32: write the .bin file with esptool, as its "
    "download page shows."
)
_PATIENCE_S = 40
_EMULATED_PATIENCE_S = 900
_POLLS = 80  # within that time. Asking more often would only slow the board down.


class BoardPort:
    def __init__(self, port: str | None) -> None:
        try:
            found = candidates(port)
        except InputError as error:
            raise InputError(f"{error}\n{tr(_INSTALL_MICROPYTHON)}") from None
        # Trying each would stop whatever program the others are running.
        if len(found) > 1:
            raise InputError(
                tr("there are devices on {ports}. Choose one with --port.", ports=", ".join(found))
            )
        self.name = found[0]
        self._link: Link | None = None
        self._patience_s = _EMULATED_PATIENCE_S if "://" in self.name else _PATIENCE_S
        self._deadline_s = 0.0
        self._usb_serial = next(
            (each.serial_number for each in list_ports.comports() if each.device == self.name), None
        )

    def open(self) -> Link:
        try:
            self._link = open_link(self.name)
        except InputError as error:
            raise InputError(f"{error}\n{_INSTALL_MICROPYTHON}") from None
        return self._link

    def reopen(self, quiet_s: float) -> Link:
        """After a restart. Connecting sends Ctrl-C, which in the first moments stops main.py."""
        self.close()
        sleep(quiet_s)
        self._deadline_s = monotonic() + self._patience_s
        while True:
            try:
                self._link = open_link(self._present_name())
                return self._link
            except InputError:
                self.wait()

    def wait(self) -> None:
        """A moment more for a board that has restarted, unless it has had long enough."""
        if monotonic() > self._deadline_s:
            raise InputError(
                tr(
                    "{name}: the board did not come back from its restart. Plug it in again and "
                    "repeat the command; if it stays silent, fit the maintenance jumper first.",
                    name=self.name,
                )
            )
        sleep(self._patience_s / _POLLS)

    def close(self) -> None:
        if self._link:
            self._link.close()
            self._link = None

    def _present_name(self) -> str:
        """A board that leaves the USB bus can come back under another name."""
        same = [
            each.device
            for each in list_ports.comports()
            if self._usb_serial and each.serial_number == self._usb_serial
        ]
        return same[0] if len(same) == 1 else self.name
