"""Where a number in a rig file may be in another unit than its key, and faults in its own unit."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from caudal.storage.checks import ConfigurationError
from caudal_host.files.rig_twins import IN_FULL, Keys, has_numbers, shown_twin, spellings, twins
from caudal_host.files.toml_files import TomlFile, parse_toml
from caudal_host.words.errors import InputError, some_of, suggestion
from caudal_host.words.messages import joined, tr
from caudal_host.words.units import density_hint

Table = dict[str, Any]


def _as_typed(file: TomlFile) -> TomlFile:
    """`file.data` has the stored keys."""
    return replace(file, data=parse_toml(file.text, file.path).data)


def fault_as_typed(file: TomlFile, error: ConfigurationError, problem: str) -> InputError:
    """The schema's fault, at the key that the file has."""
    typed, (path, _, word, known) = _as_typed(file), error.args
    keys: list[str | int] = []
    value: Any = typed.data
    for key in path:
        section, name = tuple(keys), key
        if isinstance(key, str) and isinstance(value, dict):
            name = next((each for each in spellings(section, key) if each in value), key)
            if unit := twins(section, key).get(name):
                problem = tr(
                    "it is stored as {key}, and {problem}", key=key, problem=_shorter(problem)
                )
            value = value.get(name)
            if name.endswith(("density_kg_m3", "density_api")) and section[:1] == ("products",):
                hint = density_hint(value, unit or "kg/m³", in_rig_file=True)
                problem = joined(" ", filter(None, (problem, hint)))
        keys.append(name)
    if path and word == path[-1]:
        problem = _unknown_key(path[:-1], word, known) or problem
    return typed.fault(keys, problem)


def _shorter(problem: str) -> str:
    """A stored number's last places only say how it was typed."""
    return re.sub(r"\d+\.\d{12,}", lambda found: f"{float(found[0]):.7g}", problem)


def _unknown_key(section: Keys, word: str, known: tuple[str, ...]) -> str | None:
    names = {name: key for key in known for name in spellings(section, key)}
    if word in names:
        return tr("{key} is given twice, in two units. Remove one of them.", key=names[word])
    nearest = get_close_matches(word.lower(), names, n=1, cutoff=0.85)
    if nearest and nearest[0] not in known:
        return tr("unknown key. {hint}", hint=suggestion(word, nearest))
    return None


def require_gravities_at_60f(file: TomlFile, settings: Table) -> None:
    """A gravity is at 60 °F, and a product's density is at the base."""
    if settings["rig"]["base_temperature_f"] or "density_api" not in file.text:
        return
    typed = _as_typed(file)
    for name, product in typed.data.get("products", {}).items():
        for key in product:
            if key.endswith("density_api"):
                problem = tr(
                    "an API gravity is at 60 °F, and the rig's base is not. Set "
                    "base_temperature_f = 60, or give kg/m³ at the base."
                )
                raise typed.fault(("products", name, key), problem)


def unit_cautions(file: TomlFile, settings: Table) -> Iterator[str]:
    """`units` changes no key's meaning, which a reader of a key with no unit could think."""
    us_volume = settings["rig"]["us_volume"]
    if not (us_volume or "density_api" in file.text):
        return
    data = _as_typed(file).data
    for name, product in data.get("products", {}).items():
        if hint := density_hint(product.get("density_api"), "°API"):
            yield joined(": ", (f"products.{name}.density_api", hint))
    if not us_volume:
        return
    if not (settings["rig"]["base_temperature_f"] or settings["rig"]["base_temperature_c"]):
        yield tr("the base is 15 °C, which is 59 °F. For 60 °F, set base_temperature_f = 60.")
    sections = {name: data.get(name, {}) for name in ("master", "meter")} | {
        f"meters.{serial}": each for serial, each in data.get("meters", {}).items()
    }
    for key, unit in (("k_factor", tr("pulses a litre")), ("factors", "L/min")):
        places = [n for n, each in sections.items() if key in each and has_numbers(key, each[key])]
        if places and (twin := shown_twin(("meter",), key, us_volume)):
            yield tr(
                "{places}: {key} is in {unit}, even with US units. Write {twin}, or {in_full} "
                "if that is meant.",
                places=some_of(places),
                key=key,
                unit=unit,
                twin=twin[0],
                in_full=IN_FULL[key],
            )
