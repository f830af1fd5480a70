"""The streams and sensors that one configuration describes."""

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


class Streams:
    """`assembly` fills it in."""

    def __init__(self, configuration: "Configuration", counters: "Mapping[str, Counter]") -> None:
        self.configuration = configuration
        self._counters = counters
        self.master: "LiquidStream | None" = None
        self.meter: "LiquidStream | None" = None
        self.orifice: "OrificeStream | None" = None
        self.all: "list[LiquidStream | OrificeStream]" = []
        self.sensors: "list[tuple[str, Reading]]" = []
        self.tasks: "list[Callable[[], Iterator[int]]]" = []

    def select(self, product_name: "str | None", meter_name: "str | None") -> None:
        configuration = self.configuration
        if not (self.master and configuration.master and product_name):
            return
        product = configuration.product(product_name)
        liquid = liquid_of(product, configuration.base)
        self.master.select(liquid, configuration.master["k_factor"], product["factor"])
        self._set_filters("master", configuration.master)
        if self.meter and meter_name:
            meter = configuration.meter_named(meter_name)
            self.meter.select(liquid, meter["k_factor"], {"a": meter["factor"]})
            self._set_filters("meter", meter)

    def _set_filters(self, stream: str, section: "dict[str, Any]") -> None:
        for name, counter in self._counters.items():
            if name.startswith(stream):
                counter.set_filter(float(section["filter_us"]))
