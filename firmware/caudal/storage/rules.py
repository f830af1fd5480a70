"""What a rig file's values must satisfy together, once each has passed on its own."""

from caudal.drivers.counter import filter_ceiling_hz
from caudal.metrology.factor import MeterFactor
from caudal.metrology.products import base_of, liquid_of
from caudal.storage.checks import fault
from caudal.storage.configuration import match

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path, Spelling

    Table = dict[str, Any]

_REFERENCE_POINT = ("f0", "q0_l_min", "t0_c")
_MONTH_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def _given(table: "Table", *keys: str) -> "list[str]":
    return [key for key in keys if table.get(key) is not None]


def require(table: "Table", path: "Path", *keys: str) -> None:
    for key in keys:
        if table[key] is None:
            raise fault(path + (key,), "missing. Add it.")


def forbid(table: "Table", path: "Path", beside: str, *keys: str) -> None:
    for key in _given(table, *keys):
        raise fault(path + (key,), "does not go with %s. Remove one of them." % beside)


def _calibration(table: "Table", path: "Path", read_key: str, true_key: str) -> None:
    if not _given(table, read_key, true_key):
        return
    require(table, path, read_key, true_key)
    read, true = ([float(each) for each in table[key]] for key in (read_key, true_key))
    if len(read) != len(true):
        raise fault(path + (true_key,), "needs as many values as %s." % read_key)
    if any(abs(a - b) > 0.05 * b for a, b in zip(read, true)):
        raise fault(path + (read_key,), "is over 5 %% from %s. Check both." % true_key)
    if len(read) == 2 and min(abs(each[1] - each[0]) for each in (read, true)) < 0.03 * true[0]:
        raise fault(path + (true_key,), "has its two points too close to give a slope.")


def temperature(table: "Table", path: "Path") -> None:
    if table["fixed_c"] is not None:
        forbid(table, path, "fixed_c", "r0_ohm", "read_ohm", "fallback_c")
        return
    require(table, path, "r0_ohm")
    _calibration(table, path, "read_ohm", "true_ohm")
    r0_ohm = float(table["r0_ohm"])
    # The usual breakout boards; a probe's own R0 from its certificate does not change them.
    table["reference_ohm"] = table["reference_ohm"] or ("430" if r0_ohm < 250 else "4300")
    if float(table["reference_ohm"]) < 1.5 * r0_ohm:
        raise fault(path + ("reference_ohm",), "is too small for this probe. Use 4.3 times R0.")


def loop(table: "Table", path: "Path") -> None:
    roles = ("low_", "high_", "fixed_", "fallback_")
    absolute = _given(table, *[role + "kpa_abs" for role in roles])
    if absolute:
        forbid(table, path, absolute[0], *[role + "kpa" for role in roles])
    low, high, fixed, fallback = (role + ("kpa_abs" if absolute else "kpa") for role in roles)
    if table[fixed] is not None:
        forbid(table, path, fixed, low, high, fallback, "read_ma")
        return
    require(table, path, low, high)
    _calibration(table, path, "read_ma", "true_ma")
    if float(table[high]) <= float(table[low]):
        raise fault(path + (high,), "%s must be above %s, %s." % (table[high], low, table[low]))
    if table.get("square_root") and float(table[low]):
        raise fault(path + (low,), "must be 0 for a square-root transmitter.")


def date(value: str, path: "Path") -> None:
    parts = value.split("-")
    if [len(part) for part in parts if part.isdigit()] == [4, 2, 2]:
        month, day = int(parts[1]), int(parts[2])
        if 1 <= month <= 12 and 1 <= day <= _MONTH_DAYS[month - 1]:
            return
    raise fault(path, '%r is not a date. Write it as "2026-03-31".' % value)


def meter(table: "Table", path: "Path") -> None:
    if table["pulses"] and table["k_factor"] is None:
        raise fault(path + ("k_factor",), "missing. Add it, or set pulses = false.")
    if not table["pulses"]:
        forbid(table, path, "pulses = false", "k_factor")
    if table["water"]:
        forbid(table, path, "water", "limit")
    if table["factor_applied"] is None:
        table["factor_applied"] = not table["pulses"]


def points(table: "list[list[str]]", path: "Path") -> None:
    table.sort(key=lambda point: float(point[0]))
    for index, (flow_l_min, factor) in enumerate(table):
        if not 0.8 <= float(factor) <= 1.2:
            problem = "%s is no factor. Give [L/min, factor], with a factor from 0.8 to 1.2."
            raise fault(path, problem % factor)
        if index and float(flow_l_min) == float(table[index - 1][0]):
            raise fault(path, "has two factors at %s L/min. Remove one." % flow_l_min)


def _factors_by_product(meter: "Table", path: "Path", products: "Table") -> None:
    """A misspelt product would silently get the meter's other factor."""
    given, meter["factors"] = meter["factors"], {}
    for name, factors in given.items():
        known = match(name, products)
        if not known or known in meter["factors"]:
            problem = "is given twice." if known else "has no [products] section."
            raise fault(path + ("factors", name), problem, None if known else name, products)
        meter["factors"][known] = factors


def proving(table: "Table", path: "Path") -> None:
    if table["runs"] < 3 and not table["range_pct"]:
        raise fault(path + ("runs",), "2 is not possible. Give 3 to 20, or set range_pct.")


def factor(table: "Table", path: "Path") -> None:
    if table["points"]:
        from caudal.storage.points_schema import settle_points

        settle_points(table, path)
    elif _given(table, *_REFERENCE_POINT):
        forbid(table, path, "f0, q0_l_min and t0_c", "a")
        require(table, path, *_REFERENCE_POINT)
    else:
        require(table, path, "a")
    plane = MeterFactor(table)
    for flow_l_min in table["flow_l_min"] or ("0",):
        for temperature_c in table["temperature_c"] or ("20",):
            f = 1 + plane.less_one(float(flow_l_min), float(temperature_c))
            if not 0.8 <= f <= 1.2:
                problem = "gives %.4f at %s L/min and %s C. Check the powers of ten of b and c."
                raise fault(path, problem % (f, flow_l_min, temperature_c))
    if abs(float(table["b"])) > 1e-4:
        require(table, path, "flow_l_min")  # so steep a line is absurd beyond its range
    rows = table["covariance"]
    for index, row in enumerate(rows or ()):
        if len(row) != len(rows) or float(row[index]) < 0:
            raise fault(path + ("covariance",), "is not a covariance matrix. Fit it again.")


def product(table: "Table", path: "Path", base: str) -> None:
    if "k_per_c" in table:
        from caudal.storage.product_schema import settle_method

        settle_method(table, path, base)
    if table["commodity"] == "special":
        require(table, path, "alpha_per_f")
    else:
        forbid(table, path, 'commodity = "%s"' % table["commodity"], "alpha_per_f")
    if table["commodity"] != "water":
        require(table, path, "density_kg_m3")
    elif not 990 <= float(table["density_kg_m3"] or 999) <= 1050:
        raise fault(path + ("density_kg_m3",), "is not water's. Leave it out.")
    try:
        liquid_of(table, base)
    except ValueError as error:
        key = "table_density_kg_m3" if table.get("table_density_kg_m3") else "density_kg_m3"
        raise fault(path + (key,), "%s. Check it, and the commodity." % error)


def properties(value: "Any", path: "Path", _spell: "Spelling") -> "Any":
    if value is not None and not is_usable_fit(value):
        raise fault(path, "is malformed. Remove the key; `caudal push` makes it.")
    return value


def is_usable_fit(fit: "Any") -> bool:
    from caudal.metrology.fluid import FittedFluid

    try:
        fluid = FittedFluid(fit)
        low_kpa, high_kpa, low_c, high_c = fluid.range
        return 0 < low_kpa < high_kpa and low_c < high_c and 0 < fluid.density_kg_m3 < 1e5
    except Exception:
        return False


def orifice(table: "Table", path: "Path") -> None:
    if float(table["bore_mm"]) >= 0.95 * float(table["pipe_mm"]):
        problem = "%s must be well below pipe_mm, %s." % (table["bore_mm"], table["pipe_mm"])
        raise fault(path + ("bore_mm",), problem)
    fluid = table["fluid"]
    if isinstance(fluid, dict) and "density_kg_m3" in fluid:
        if fluid["kappa"]:
            require(table, path, "pressure")
        if fluid["pressure_kpa_abs"] or fluid["temperature_c"]:
            require(fluid, path + ("fluid",), "kappa")
        if fluid["temperature_c"]:
            require(table, path, "temperature")
        return
    require(table, path, "pressure")
    if not (isinstance(fluid, str) and "satura" in fluid.lower()):  # in either language
        require(table, path, "temperature")


def document(table: "Table", _path: "Path") -> None:
    rig, master, products = table["rig"], table["master"], table["products"]
    if rig["base_temperature_c"]:
        forbid(rig, ("rig",), "base_temperature_c", "base_temperature_f")
    if rig["units"] == "us":  # from here on, us_volume alone tells the units
        rig["us_volume"] = rig["us_volume"] or "gal"
    else:
        forbid(rig, ("rig",), 'units = "metric"', "us_volume")
    modbus = table["modbus"]
    # The specification's character has 11 bits. Format 1 had one stop bit whatever the parity.
    has_two = modbus["parity"] == "none" and table["format"] > 1
    modbus["stop_bits"] = modbus["stop_bits"] or (2 if has_two else 1)
    if table["meters"] and not table["meter"]:
        raise fault(("meter",), "missing. It holds the sensors that [meters] share.")
    if table["meter"] and table["meter"]["serial"] in table["meters"]:
        raise fault(("meters", table["meter"]["serial"]), "is also the serial of [meter].")
    if not master and (table["meter"] or not table["orifice"]):
        raise fault(("master",), "missing. A rig needs a [master], or an [orifice] alone.")
    if table["proving"]["method"] == "direct" and not table["prover"]:
        raise fault(("prover",), 'missing. It is what method = "direct" proves against.')
    if master and not products:
        raise fault(("products",), "missing. Add a [products.NAME] section.")
    for name, each in products.items():
        product(each, ("products", name), base_of(rig))
        flows = each["factor"] and each["factor"]["flow_l_min"]
        if master and flows:
            _pulse_rate(master, float(flows[1]))
    if table["meter"]:
        _factors_by_product(table["meter"], ("meter",), products)
    for serial, each in table["meters"].items():
        _factors_by_product(each, ("meters", serial), products)
    if rig["product"] is None and len(products) == 1:
        rig["product"] = next(iter(products))
    if products:
        require(rig, ("rig",), "product")
    if rig["product"] is not None and rig["product"] not in products:
        problem = "%r has no [products] section." % rig["product"]
        raise fault(("rig", "product"), problem, rig["product"], products)


def _pulse_rate(master: "Table", flow_l_min: float) -> None:
    """Pulses shorter than the filter vanish without a trace, so this cannot wait for an alarm."""
    rate_hz = flow_l_min * float(master["k_factor"]) / 60
    if rate_hz > filter_ceiling_hz(float(master["filter_us"])):
        problem = "%s would swallow the %.0f Hz that k_factor gives at %g L/min. Check both."
        raise fault(("master", "filter_us"), problem % (master["filter_us"], rate_hz, flow_l_min))
