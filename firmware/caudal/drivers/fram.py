"""MB85RC256V FRAM: 32 KB with no write delay. A missing chip raises OSError."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_I2C_ADDRESS = const(0x50)
_CHUNK = const(144)  # all three streams' totals; the bus's time-out covers a whole transfer


class Fram:
    def __init__(self, bus: "I2C") -> None:
        self._bus = bus

    def read(self, address: int, length: int) -> bytes:
        return b"".join(
            self._bus.readfrom_mem(
                _I2C_ADDRESS, address + at, min(_CHUNK, length - at), addrsize=16
            )
            for at in range(0, length, _CHUNK)
        )

    def write(self, address: int, data: "bytes | memoryview") -> None:
        while data:
            chunk, data = data[:_CHUNK], data[_CHUNK:]
            place = address.to_bytes(2, "big")
            # writeto_mem would not say that the chip stopped acknowledging half-way.
            if self._bus.writevto(_I2C_ADDRESS, (place, chunk)) != len(chunk) + 2:
                raise OSError("FRAM write cut short")
            address += _CHUNK
