"""From what a user gives as --port, or nothing, to the ports worth trying."""

import re

from serial.tools import list_ports

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

# Raspberry Pi, Espressif, and the serial bridges on ESP32 boards. Nothing else is ever probed.
_USB_VENDORS = (0x2E8A, 0x303A, 0x10C4, 0x1A86, 0x0403)
_SHORTCUTS = {"a": "/dev/ttyACM", "u": "/dev/ttyUSB", "c": "COM"}


def candidates(port: str | None) -> list[str]:
    if port is None or port == "auto":
        found = sorted(each.device for each in list_ports.comports() if each.vid in _USB_VENDORS)
        if not found:
            raise InputError(
                tr(
                    "no rig found on USB. Plug it in with a cable that carries data, or give "
                    "--port. `caudal sim` starts a virtual rig and prints its port."
                )
            )
        return found
    if port.startswith("id:"):
        found = [each.device for each in list_ports.comports() if each.serial_number == port[3:]]
        if not found:
            raise InputError(
                tr("--port: no device has the serial number '{serial}'.", serial=port[3:])
            )
        return found
    if address := re.fullmatch(r"(?:([\w.]+):)?(\d{4,5})", port.removeprefix("port:")):
        meant = f"socket://{address[1] or '127.0.0.1'}:{address[2]}"
        raise InputError(
            tr("--port: '{port}' is not a port. Did you mean {meant}?", port=port, meant=meant)
        )
    port = port.removeprefix("\\\\.\\")  # Windows' long form of COM10, which pyserial adds itself
    shortcut = re.fullmatch(r"([auc])(\d+)", port)
    return [_SHORTCUTS[shortcut[1]] + shortcut[2] if shortcut else port.removeprefix("port:")]
