"""Modbus functions 6 and 16, which do what the buttons do. An overlay."""

from struct import unpack

from micropython import const

from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.computer import Computer

_PRODUCT = const(80)
_COMMAND = const(81)
_RESET_BATCH = const(1)
_START_PROVING = const(2)
_ABORT_PROVING = const(3)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)
_FAILURE = const(4)
_BUSY = const(6)


def write(computer: "Computer", pdu: bytes) -> "bytes | int":
    """The reply, or an exception code. Zero asks for nothing, in either register."""
    start, count = unpack(">HH", pdu[1:5])
    count, data = (1, pdu[3:]) if pdu[0] == 6 else (count, pdu[6:])
    if not count or len(data) != 2 * count:
        return _ILLEGAL_VALUE
    if start < _PRODUCT or start + count > _COMMAND + 1:
        return _ILLEGAL_ADDRESS
    product, command = unpack(">HH", (bytes(2 * (start - _PRODUCT)) + data + bytes(2))[:4])
    names = computer.configuration.product_names if computer.configuration else []
    if product > len(names) or command > _ABORT_PROVING:
        return _ILLEGAL_VALUE
    try:
        if product:
            computer.operations.select_product(names[product - 1], "modbus")
        if command == _RESET_BATCH:
            computer.operations.reset_batch("modbus")
        elif command == _START_PROVING:
            computer.prover.start({})
        elif command == _ABORT_PROVING:
            computer.prover.abort()
    except Refused as refusal:
        return _BUSY if refusal.args[0] == "proving" else _FAILURE
    return pdu[:5]
