"""One chip on a shared SPI bus."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import SPI, Pin


class SpiDevice:
    def __init__(self, bus: "SPI", select: "Pin") -> None:
        self._bus = bus
        self._select = select

    def exchange(self, sent: bytes) -> bytearray:
        received = bytearray(len(sent))
        self._select(0)
        try:
            self._bus.write_readinto(sent, received)
        finally:
            self._select(1)
        return received
