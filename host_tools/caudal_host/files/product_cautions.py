"""What a rig file's products may leave out or say, but should not."""

from collections.abc import Iterator
from typing import Any

from caudal.metrology.api1124 import ATMOSPHERIC_KPA
from caudal.metrology.products import base_of, liquid_of
from caudal_host.files.expansion_cautions import slope_cautions
from caudal_host.words.messages import joined, tr

Table = dict[str, Any]


def product_cautions(settings: Table) -> Iterator[str]:
    sections = [each for each in (settings["master"], settings["meter"]) if each]
    is_measured = all((each["pressure"] or {}).get("high_kpa") for each in sections)
    for name, product in settings["products"].items():
        for caution in slope_cautions(product, base_of(settings["rig"])):
            yield joined(": ", (f"products.{name}", caution))
        if product["commodity"] != "lpg":
            continue
        if product["atmospheric_kpa"] == ATMOSPHERIC_KPA:
            yield tr(
                "products.{name} takes the atmosphere to be that at sea level. "
                "On high ground, give its atmospheric_kpa.",
                name=name,
            )
        if not is_measured:
            yield tr(
                "products.{name} is LPG, which is proved only with both pressures measured.",
                name=name,
            )
        if not liquid_of(product, base_of(settings["rig"])).covers(15.0, 0.0):
            yield tr(
                "products.{name} is too heavy for LPG's pressure equation, so it will raise an "
                'alarm. Use commodity = "refined".',
                name=name,
            )
