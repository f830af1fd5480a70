"""What the rig measures now: its configuration's streams, and the product and meter in use."""

from caudal.measuring.pulses import PulseInput
from caudal.metrology.products import liquid_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping
    from typing import Any

    from caudal.drivers.counter import Counter
    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.measuring.orifice_stream import OrificeStream
    from caudal.measuring.sensors import Reading
    from caudal.storage.configuration import Configuration
    from caudal.storage.totals import Group

    Table = dict[str, Any]


class Streams:
    """The streams and sensors of one configuration. `assembly` fills it in."""

    def __init__(self, configuration: "Configuration") -> None:
        self.configuration = configuration
        self.master: "LiquidStream | None" = None
        self.meter: "LiquidStream | None" = None
        self.orifice: "OrificeStream | None" = None
        self.orifice_code: "list[Any]" = []  # its modules, for the next configuration to share
        self.rod: "Reading | None" = None  # the thermometer on a small-volume prover's rod
        self.all: "list[LiquidStream | OrificeStream]" = []
        self.sensors: "list[tuple[str, Reading]]" = []
        self.tasks: "list[Callable[[], Iterator[int]]]" = []


class Metering:
    def __init__(self, counters: "Mapping[str, Counter]", groups: "dict[str, Group]") -> None:
        self.counters, self.groups = counters, groups
        self.inputs = {name: PulseInput(counters[name]) for name in ("master", "meter")}
        self.configuration: "Configuration | None" = None
        self.streams: "Streams | None" = None
        self.product: "str | None" = None
        self.meter: "str | None" = None
        self.why_unconfigured = "no_configuration"

    def select(self, product: "Table | None", meter: "Table | None") -> None:
        """Each as `InForce` gives it."""
        streams: "Any" = self.streams
        self.product = product["name"] if product else None
        self.meter = meter["serial"] if meter else None
        if product and streams.master:
            master = streams.configuration.master
            liquid = liquid_of(product, streams.configuration.base)
            streams.master.select(liquid, master["k_factor"], product["factor"])
            if meter:
                streams.meter.select_rack_meter(liquid, meter)
            for name, counter in self.counters.items():
                section = meter if name == "meter" else master
                if section:
                    counter.set_filter(float(section["filter_us"]))

    def erase_loses_pulses(self) -> bool:
        """A write to flash masks interrupts, so it should wait while they count a flow."""
        return any(each.rate_hz and each.counter.uses_interrupts for each in self.inputs.values())

    def count_unconfigured(self, now_us: int) -> None:
        """With no K there is no volume, but the pulses are still kept."""
        for name, pulse_input in self.inputs.items():
            pulses = pulse_input.take(now_us)
            if pulses:
                for group in (name, name + "_under_alarm"):
                    self.groups[group].add((pulses, 0, 0, 0, 0))
