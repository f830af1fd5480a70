"""The emulated RP2040's pins, buses and USB, joined to the bench.

The emulator gives a transfer no time, so each byte here ends after its time on the wire.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from caudal_host.sim.bench import I2C_BYTE_NS, NEVER_NS, SPI_BYTE_NS, Bench

_INPUTS = ("seal", "maintenance", "button_page", "button_select", "button_enter", "loop_ready")
_LOW = 0  # GPIOPinState
_POLL_NS = 500_000
_UART_TX_INTERRUPT = 0x20
_UART_FLAGS, _UART_LINE_CONTROL = 0x18, 0x2C
_UART_BUSY = 0x08
_UART_CLOCK_HZ = 48_000_000  # as MicroPython sets it; the emulator's own baud rate assumes 125 MHz
_USB_PACKET_BYTES = 64


class _Later:
    """Runs one action after a delay in emulated time."""

    def __init__(self, clock: Any) -> None:
        self._action: Callable[[], None] = lambda: None
        self._alarm = clock.create_alarm(self._run)

    def __call__(self, delay_ns: float, action: Callable[[], None]) -> None:
        self._action = action
        self._alarm.schedule(delay_ns)

    def _run(self) -> None:
        self._action()


class PicoWiring:
    def __init__(self, device: Any, bench: Bench, pins: dict[str, int]) -> None:
        self._mcu, self._bench = device.mcu, bench
        self.powered_at_ns = bench.now_ns
        self._gpio = {name: self._mcu.gpio[number] for name, number in pins.items()}
        self._levels: dict[str, bool] = {}
        clock = self._mcu.clock
        self._after_edge, self._after_poll, self._after_spi, self._after_pio_step = (
            _Later(clock) for _ in range(4)
        )
        for name, pin in self._gpio.items():
            if name.endswith(("_select", "_direction")) and name not in _INPUTS:
                pin.add_listener(partial(self._on_output, name))
        self._mcu.spi[0].on_transmit = self._on_spi_byte
        for unit, bus in enumerate(("memory", "display")):
            _I2cBus(self._mcu.i2c[unit], bus, bench, self.now_ns, _Later(clock))
        self._usb = _UsbConsole(device.cdc, bench)
        self._wire_uart(self._mcu.uart[0])
        self._poll()

    def now_ns(self) -> int:
        """Brings the bench up to the emulator's time."""
        self._bench.now_ns = self.powered_at_ns + int(self._mcu.clock.nanos)
        return self._bench.now_ns

    def refresh(self) -> None:
        """Set the pulse pins, and come back at their next change."""
        bench, now_ns = self._bench, self.now_ns()
        bench.catch_up()
        next_ns = bench.next_row_ns
        for name, train in bench.trains.items():
            self.set_level(name, train.is_high(now_ns))
            next_ns = min(next_ns, train.next_change_ns(now_ns) or NEVER_NS)
        if next_ns < NEVER_NS:
            self._after_edge(next_ns - now_ns, self.refresh)

    def set_level(self, name: str, high: bool) -> None:
        if self._levels.get(name) is not high:
            self._levels[name] = high
            self._gpio[name].set_input_value(high)
            self._keep_pio_going()

    def _keep_pio_going(self) -> None:
        """While the processor sleeps, the emulator steps a state machine only at an alarm."""
        busy = []
        for block in self._mcu.pio:
            running = [each for each in block.machines if each.enabled and not each.waiting]
            # Only a pin can wake a waiting machine. Till then, stepping it would double the cost.
            block.stopped = not running
            busy += running
        if busy:
            divider = min(each.clock_div_int + each.clock_div_frac / 256 for each in busy)
            self._after_pio_step(8 * (divider + 1), self._keep_pio_going)

    def _poll(self) -> None:
        self.now_ns()
        for name in _INPUTS:
            self.set_level(name, self._bench.level(name))
        for name in ("memory_sda", "display_sda"):
            self.set_level(name, True)
        self._keep_pio_going()
        self._usb.feed()
        uart = self._mcu.uart[0]
        if uart.enabled:
            for byte in self._bench.rs485.rig_read(32):
                uart.feed_byte(byte)
        self._after_poll(_POLL_NS, self._poll)

    def _on_output(self, name: str, state: int, _previous: int) -> None:
        self.now_ns()
        # An undriven select line is pulled up, and the direction line down.
        self._bench.drive(name, state != _LOW if name.endswith("_select") else state == 1)
        self.set_level("loop_ready", self._bench.level("loop_ready"))

    def _on_spi_byte(self, byte: int) -> None:
        self.now_ns()
        reply = self._bench.spi_exchange(bytes((byte,)))[0]
        self._after_spi(SPI_BYTE_NS, partial(self._mcu.spi[0].complete_transmit, reply))

    def _wire_uart(self, uart: Any) -> None:
        line = self._bench.rs485
        emulators_read, emulators_write = uart.read_uint32, uart.write_uint32

        def on_byte(byte: int) -> None:
            self.now_ns()
            line.rig_write(bytes((byte,)))

        def read_register(offset: int) -> int:
            value: int = emulators_read(offset)
            self.now_ns()
            is_busy = offset == _UART_FLAGS and not line.rig_has_sent_all()
            return value | _UART_BUSY if is_busy else value

        def write_register(offset: int, value: int) -> None:
            emulators_write(offset, value)
            if offset == _UART_LINE_CONTROL and uart.baud_divider:
                has_parity, has_two_stop_bits = value >> 1 & 1, value >> 3 & 1
                bit_ns = 16 * uart.baud_divider * 10**9 / _UART_CLOCK_HZ
                line.character_ns = round((10 + has_parity + has_two_stop_bits) * bit_ns)

        def check_interrupts() -> None:
            # The emulator holds the transmit interrupt high, which would hang machine.UART.
            pending = uart._interrupt_status & uart._interrupt_mask & ~_UART_TX_INTERRUPT
            self._mcu.set_interrupt(uart.irq, bool(pending))

        uart.on_byte, uart.check_interrupts = on_byte, check_interrupts
        uart.read_uint32, uart.write_uint32 = read_register, write_register


class _I2cBus:
    def __init__(
        self, unit: Any, bus: str, bench: Bench, now_ns: Callable[[], int], later: _Later
    ) -> None:
        self._unit, self._bus, self._bench, self._now_ns, self._later = (
            unit,
            bus,
            bench,
            now_ns,
            later,
        )
        self._chip: Any = None
        self._written = bytearray()
        unit.on_connect, unit.on_stop = self._connect, self._stop
        unit.on_write_byte, unit.on_read_byte = self._write, self._read

    def _connect(self, address: int, _mode: int) -> None:
        self._deliver()
        self._chip = self._bench.i2c_chip(self._bus, address)
        self._later(I2C_BYTE_NS, partial(self._unit.complete_connect, self._chip is not None))

    def _write(self, byte: int) -> None:
        self._written.append(byte)
        self._later(I2C_BYTE_NS, partial(self._unit.complete_write, True))

    def _read(self, _acknowledge: bool) -> None:
        self._later(I2C_BYTE_NS, partial(self._unit.complete_read, self._chip.read(1)[0]))

    def _stop(self) -> None:
        self._deliver()
        self._unit.complete_stop()

    def _deliver(self) -> None:
        self._now_ns()
        if self._written:
            self._chip.write(bytes(self._written))
            self._written.clear()


class _UsbConsole:
    """Sends a packet only when there are bytes, as a host does; the emulator's own never rests."""

    def __init__(self, cdc: Any, bench: Bench) -> None:
        self._cdc, self._bench = cdc, bench
        self._armed = False
        self._emulators_read = cdc.usb.on_endpoint_read
        cdc.usb.on_endpoint_read = self._on_read
        cdc.on_serial_data = bench.from_console.extend

    def _on_read(self, endpoint: int, size: int) -> None:
        if endpoint == self._cdc._out_endpoint:
            self._armed = True
        else:
            self._emulators_read(endpoint, size)

    def feed(self) -> None:
        waiting = self._bench.to_console
        if self._armed and waiting and self._cdc.dtr:
            self._armed = False
            self._cdc.usb.endpoint_read_done(self._cdc._out_endpoint, waiting[:_USB_PACKET_BYTES])
            del waiting[:_USB_PACKET_BYTES]
