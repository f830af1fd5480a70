"""Starts, resumes and files provings, and remembers the last one."""

from caudal.metrology.decimals import ratio
from caudal.proving.session import Session, forget_progress, interrupted
from caudal.refusal import Refused
from caudal.storage import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.computer import Computer

    Table = dict[str, Any]


class Prover:
    def __init__(self, computer: "Computer") -> None:
        self._computer = computer
        self.session: "Session | None" = None
        # The last record's number, method, meter, product, runs' factors and result.
        self.last: "Table | None" = None
        chain = computer.archive.chains["records"]
        stored, chain.last = chain.last, None
        filed = stored and records.unpack(stored[1:])
        if stored and filed:
            self._remember(stored[0], filed)
        self._resume(filed["event"] if filed else None)

    def start(self, options: "Table") -> None:
        """`options` may have runs, volume_l, flows and method; the rig file gives the rest."""
        computer = self._computer
        if self.session:
            raise Refused("proving", "a proving is under way. Let it end, or abort it")
        if "records_full" in computer.archive.alarms:
            raise Refused("records_full", "the records are full. Save them: caudal records")
        session = Session(self._setup(options))
        computer.archive.log(("proving_started", {"method": session.record["method"]}))
        session.record["event"] = computer.archive.chains["events"].count
        session.save_setup()
        self._attach(session)

    def abort(self) -> None:
        record = self._current().record
        record["ending"] = record["ending"] or "aborted"

    def enter(self, reading: str) -> None:
        method = self._current().method
        if method:
            method.enter(reading)

    def run(self) -> "Iterator[int]":
        while True:
            session = self.session
            if session:
                yield from session.work()
                yield from session.finish()
                yield 0
                self._file(session.record)
            yield 100_000

    def _current(self) -> Session:
        if not self.session:
            raise Refused("not_proving", "no proving is under way")
        return self.session

    def _attach(self, session: Session) -> None:
        streams = self._computer.streams
        if streams and streams.master:
            is_tank = session.record["method"] == "tank"
            session.attach(streams.master, (None if is_tank else streams.meter) or streams.master)
        self.session = session

    def _setup(self, options: "Table") -> "Table":
        computer = self._computer
        configuration, streams = computer.configuration, computer.streams
        if not (configuration and configuration.master and streams and computer.product):
            raise Refused("no_master", "the rig has no master meter. Push a rig file with one")
        rules = configuration.section("proving")
        rules.update({key: value for key, value in options.items() if value is not None})
        rules["max_runs"] = max(rules["max_runs"], rules["runs"])
        product = configuration.product(computer.product)
        product["name"] = computer.product
        method, meter = rules["method"], None
        if method != "tank":
            if not computer.meter:
                raise Refused("no_meter", "the rig file has no [meter] to prove. Add one")
            if not product["factor"]:
                raise Refused("uncalibrated", "the master has no factor for this product. Fit one")
            meter = configuration.meter_named(computer.meter)
            if meter["water"] and product["commodity"] != "water":
                raise Refused("not_water", "a water meter is proved with water. Select it")
            method = method if meter["pulses"] else "register"
            rules["limit"] = meter["limit"] or rules["limit"]
        _check(rules, 1 if method == "tank" else 3)
        sections = (configuration.master, configuration.meter if meter else configuration.master)
        rig = dict(configuration.rig)
        rig.update(
            id=computer.hardware.unique_id,
            firmware=computer.firmware_checksum,
            configuration=configuration.checksum,
        )
        setup = {
            "format": records.FORMAT,
            "started": computer.time,
            "rig": rig,
            "base": configuration.base,
            "method": method,
            "temperatures_measured": all(each and each["temperature"] for each in sections),
            "product": product,
            "master": configuration.master,
            "meter": meter,
            "rules": rules,
            "uncertainty": configuration.section("uncertainty"),
        }
        # Through the layout and back, so that the proving uses nothing that its record lacks.
        return records.unpack(records.pack(setup, records.SETUP), records.SETUP)

    def _resume(self, last_filed_event: "int | None") -> None:
        computer = self._computer
        try:
            record = interrupted()
        except ValueError:
            computer.memory.report_damage("records_damaged")
            record = None
        if not record or record["event"] == last_filed_event:
            forget_progress()
            return
        session = Session(record)
        if not record["ending"]:
            session.save_run({"void": "power_cut"})
        configuration = computer.configuration
        same_rig = configuration and configuration.checksum == record["rig"]["configuration"]
        if not same_rig:
            record["ending"] = record["ending"] or "aborted"
        self._attach(session)

    def _file(self, record: "Table") -> None:
        computer = self._computer
        archive = computer.archive
        record["finished"] = computer.time
        record["rig"]["firmware"] = record["rig"]["firmware"] or computer.firmware_checksum
        number = archive.add_record(records.pack(record))
        self.session = None
        self._remember(number, record)
        archive.log(("proving", {"number": number, "checksum": archive.chains["records"].checksum}))
        forget_progress()

    def _remember(self, number: int, record: "Table") -> None:
        self.last = summary(record)
        self.last.update(record["result"])
        self.last["number"] = number


def summary(record: "Table") -> "Table":
    """What the panel, the console and Modbus show of a proving, finished or not."""
    return {
        "method": record["method"],
        "meter": (record["meter"] or record["master"])["serial"],
        "product": record["product"]["name"],
        "runs": [(run["flow"], run.get("factor"), run["void"]) for run in record["runs"]],
    }


def _check(rules: "Table", fewest_runs: int) -> None:
    for key, low, high in (("runs", fewest_runs, 20), ("flows", 1, 5)):
        if type(rules[key]) is not int or not low <= rules[key] <= high:
            problem = "%s: %r is not possible. Give %d to %d" % (key, rules[key], low, high)
            raise Refused("invalid", problem)
    if rules["method"] not in ("fly", "standing", "tank"):
        raise Refused("invalid", "method: %r is not fly, standing or tank" % (rules["method"],))
    volume = rules["volume_l"] = str(rules["volume_l"])
    try:
        litres, per = ratio(volume)
    except ValueError as error:
        raise Refused("invalid", "volume_l: %s" % error)
    if not per <= litres * 10 <= per * 10**7:
        raise Refused("invalid", "volume_l: %s is not possible. Give 0.1 to 1000000" % volume)
