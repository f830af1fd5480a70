"""The USB or serial console, read and written without ever waiting for the host."""

import select
import sys
from time import ticks_diff, ticks_us

from micropython import const

_BLOCKED_US = const(50_000)


class Stdio:
    def __init__(self) -> None:
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)

    def read_byte(self) -> int:
        """The next byte, or -1."""
        for _ in self._readable.ipoll(0):
            if sys.stdin.buffer.readinto(self._byte):
                return self._byte[0]
        return -1

    def write(self, data: "bytes | bytearray") -> int:
        """How many bytes went. OSError if the host has stopped reading and the port blocks."""
        # Being writable promises room for one byte; a longer write could wait for 500 ms.
        poll, write, byte = self._writable.ipoll, sys.stdout.buffer.write, self._byte
        started_us = ticks_us()
        sent = 0
        for byte[0] in data:
            for _ in poll(0):
                break
            else:
                break
            write(byte)
            sent += 1
            # The ESP32 always claims to be writable.
            if ticks_diff(ticks_us(), started_us) > _BLOCKED_US:
                raise OSError("the host is not reading")
        return sent
