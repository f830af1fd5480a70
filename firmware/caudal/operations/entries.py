"""Entering the day's data, sealed too, within the bounds that the rig file's [day] gives."""

from caudal.loading import Job
from caudal.metrology.decimals import PARTS, divide, scaled, to_text
from caudal.metrology.products import liquid_of
from caudal.proving.details import HOLDS_FOR, detail, job, occasion
from caudal.refusal import Refused, plain_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.state import State
    from caudal.storage.in_force import InForce

    Table = dict[str, Any]

_CHECKS = ("thermometer", "net_volume")
_OUTPUTS = ("raw", "applied", "register")


class Entries:
    """Numbers are decimal text."""

    def __init__(self, state: "State", in_force: "InForce", source: str) -> None:
        self._state, self.in_force, self._source = state, in_force, source
        self.bounds = in_force.configuration.section("day")

    def summary(self) -> "Table":
        """The selected product and meter as they stand, and the next record's details."""
        metering, in_force = self._state.metering, self.in_force
        product: "Any" = in_force.product(metering.product)
        meter = in_force.meter(metering.meter, product["name"])
        return {
            "product": product["name"],
            "density_kg_m3": product["density_kg_m3"],
            "observed": product.get("observed"),
            "meter": meter,
            "last": meter and in_force.last_result(meter["serial"], product["name"])[0],
            "job": job(in_force.day, self._occasion()),
        }

    def set_density(self, density_kg_m3: str, temperature_c: str, instrument: str) -> str:
        """For the selected product, from a "hydrometer" or a "digital" meter. Gives it at base."""
        state, in_force = self._state, self.in_force
        metering, configuration = state.metering, in_force.configuration
        state.provings.refuse_if_proving()
        if instrument not in ("hydrometer", "digital"):
            raise Refused("invalid", "%r is not hydrometer or digital" % (instrument,))
        observed = _number("density", density_kg_m3, 0, 1300)
        if observed < 300:
            problem = "density: %s is too low for kg/m3. Is it in g/cm3, or in degrees API?"
            raise Refused("bad_reading", problem % density_kg_m3)
        sample_c = _number("temperature", temperature_c, -30, 100)
        before: "Any" = in_force.product(metering.product)
        listed = configuration.product(before["name"])
        with Job():
            state.scheduler.make_room_to_load()
            from caudal.metrology.density import base_density_kg_m3, glass_corrected

            if instrument == "hydrometer":
                observed = glass_corrected(observed, sample_c, configuration.base)
            try:
                state.scheduler.make_room_to_load()
                base = "%.2f" % base_density_kg_m3(listed, configuration.base, observed, sample_c)
                liquid_of(dict(listed, density_kg_m3=base), configuration.base)  # as it is rounded
            except ValueError as error:
                raise Refused("outside_band", str(error))
            band, usual = self.bounds["density_band_kg_m3"], listed["density_kg_m3"] or "999"
            if abs(scaled(base, 3) - scaled(usual, 3)) > scaled(band, 3):
                problem = (
                    "that is %s kg/m3 at base, over %s from the %s of %s. Check it, and the product"
                )
                raise Refused("outside_band", problem % (base, band, usual, before["name"]))
            entry = {
                "base_density_kg_m3": base,
                "density_kg_m3": density_kg_m3,
                "temperature_c": temperature_c,
                "instrument": instrument,
                "time": state.clock.time,
                "over": in_force.density_setting(listed),
            }
            in_force.day.enter(
                "density", [before["name"]], before["density_kg_m3"], entry, self._source
            )
            self._select_again()
        return base

    def add_meter(
        self,
        serial: str,
        output: str,
        k_factor: "str | None",
        factor: "str | None",
        compensated: str = "no",
    ) -> None:
        """`output` is "raw" or "applied" pulses, or a "register". It may replace an added one."""
        in_force = self.in_force
        self._state.provings.refuse_if_proving()
        if not in_force.configuration.meter:
            raise Refused("no_meter", "the rig file has no [meter], whose sensors the others share")
        known = in_force.meter(plain_text("serial", serial, 24))
        if known and not known.get("added"):
            raise Refused("listed", "%s is in the rig file already. Select it" % known["serial"])
        if not known and in_force.day.count("meter_added") >= self.bounds["added_meters"]:
            problem = "the rig file allows %d added meters. Pull them into it, and push"
            raise Refused("too_many", problem % self.bounds["added_meters"])
        if output not in _OUTPUTS or compensated not in ("no", "temperature", "both"):
            problem = "give raw, applied or register; and for compensated no, temperature or both"
            raise Refused("invalid", problem)
        meter: "Table" = {
            "added": True,
            "factor_applied": output != "raw",
            "compensated": compensated,
        }
        if output == "register":
            meter["pulses"] = False
        else:
            _number("k_factor", k_factor, 1e-4, 1e5)
            meter["k_factor"] = k_factor
        if factor is not None:
            band = float(self.bounds["factor_band"])
            _number("factor", factor, 1 - band, 1 + band)
            meter["factor"] = factor
        serial = known["serial"] if known else serial
        old = in_force.day.get("meter_added", serial)
        in_force.day.enter("meter_added", [serial], old, meter, self._source)
        if known and factor is not None:  # the latest word on what the preset holds
            for product in in_force.configuration.product_names:
                keyed = in_force.day.get("factors_keyed", serial, product)
                if keyed:
                    in_force.day.enter(
                        "factors_keyed", [serial, product], keyed, None, self._source
                    )
        if serial == self._state.metering.meter:
            with Job():
                self._select_again()

    def detail(self, key: str) -> "Any":
        """As the next record would have it."""
        return detail(self.in_force.day, key, self._occasion())

    def set_detail(self, key: str, text: str, record: "int | None" = None) -> "Any":
        """For the proving under way or the next; or as an addition to a `record` that is filed.

        The rack's "thermometer" and "net_volume" are checked against the rig's, here and now,
        and the comparison is given back. An empty text clears a detail.
        """
        if key not in HOLDS_FOR:
            raise Refused("invalid", "%r is not one of: %s" % (key, ", ".join(sorted(HOLDS_FOR))))
        provings = self._state.provings
        value: "Any" = None
        if record is not None:
            self._require_record(record)
        elif provings.session and provings.session.record["ending"]:
            raise Refused("proving", "the proving is being filed. Add this to its record")
        if text != "" or record:
            value = self._check(key, text, record) if key in _CHECKS else plain_text(key, text, 120)
        if record is None:
            entry = dict(self._occasion(), value=value)
            self.in_force.day.enter("detail", [key], self.detail(key), entry, self._source)
        else:
            details = {"record": record, "key": key, "new": value, "source": self._source}
            self._state.scheduler.make_room()
            self._state.archive.log(("addition", details))
        return value if key in _CHECKS else None

    def withdraw(self, record: int, reason: str) -> None:
        """The record stays. The rig goes back to what it knew of the meter before it."""
        self._require_record(record)
        day = self.in_force.day
        if day.get("withdrawn", str(record)):
            raise Refused("withdrawn", "proving %d is withdrawn already" % record)
        session = self._state.provings.session
        previous = session and session.record.get("previous")
        if previous and previous["number"] == record:
            problem = "the proving under way is compared with proving %d. Abort it first"
            raise Refused("proving", problem % record)
        entry = {"reason": plain_text("reason", reason, 120), "time": self._state.clock.time}
        day.enter("withdrawn", [str(record)], None, entry, self._source)

    def _check(self, key: str, reading: str, record: "int | None") -> "Table":
        metering, last = self._state.metering, self._state.provings.last
        streams: "Any" = metering.streams
        now = record, metering.meter, metering.product
        if record and not (last and (last["number"], last["meter"], last["product"]) == now):
            problem = (
                "%s is compared now, so it goes only with the last proving, its meter selected"
            )
            raise Refused("not_last", problem % key)
        if key == "thermometer":
            sensor = (streams.meter or streams.master).temperature
            if not (sensor.measured and sensor.ready) or sensor.alarms:
                raise Refused("no_sensor", "the rig has no working thermometer to compare with")
            _number(key, reading, -50, 150)
            rig, limit = "%.2f" % sensor.value, self.bounds["thermometer_limit_c"]
            difference = scaled(reading, 3) - scaled(rig, 3)
        else:
            standard_pl = self._state.memory.batch("master")[3]
            if streams.master.flow_l_min or standard_pl < PARTS:
                raise Refused("no_load", "reset the batch before the load, and compare after it")
            _number(key, reading, 0, 1e9)
            rig, limit = to_text(divide(standard_pl, 10**10), 2), self.bounds["net_limit_pct"]
            difference = divide((scaled(reading, 12) - standard_pl) * 10**5, standard_pl)
        return {
            "rack": reading,
            "rig": rig,
            "difference": to_text(difference, 3),
            "limit": limit,
            "within": abs(difference) <= scaled(limit, 3),
        }

    def _occasion(self) -> "Table":
        state = self._state
        session = state.provings.session
        time = session.record["started"] if session else state.clock.time
        return occasion(time, state.metering.meter, state.archive.chains["records"].count + 1)

    def _require_record(self, record: int) -> None:
        count = self._state.archive.chains["records"].count
        if type(record) is not int or not 0 < record <= count:
            raise Refused(
                "no_record", "there is no record %r: the rig has made %d" % (record, count)
            )

    def _select_again(self) -> None:
        metering, in_force = self._state.metering, self.in_force
        product = in_force.product(metering.product)
        meter = in_force.meter(metering.meter, metering.product)
        self._state.scheduler.make_room_to_load()
        metering.select(product, meter)


def _number(name: str, text: "Any", low: float, high: float) -> float:
    try:
        scaled(text if isinstance(text, str) else "", 0)
    except ValueError:
        raise Refused("bad_reading", "%s: %r is not a number" % (name, text))
    if not low <= float(text) <= high:
        raise Refused(
            "bad_reading", "%s: %s is not possible. Give %g to %g" % (name, text, low, high)
        )
    return float(text)
