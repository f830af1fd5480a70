"""What a proving is opened and filed with."""

from types import SimpleNamespace
from unittest.mock import Mock

from tests.firmware.by_cycle.stand_ins import Stream, load, new_board, refusal
from tests.rigs import rig_file

NOON = "2030-06-15T12:00:00"


class Office:
    """A rig file, the day's data and the flash are real. The rest only takes notes."""

    def __init__(self, **changes):
        new_board()
        self.logged, self.time, self.scheduler = [], NOON, Mock()
        self.scheduler.room = self.scheduler.room_to_load = lambda *_: ()
        archive = self.archive = load("storage.archive").Archive(Mock(), lambda: self.time)
        archive.alarms, archive.log, archive.chains["events"].count = [], self.logged.append, 7
        archive.check_ends, archive.note_ends, archive.free_room = Mock(), Mock(), Mock()
        self.records = archive.chains["records"]
        load("storage.flash").os.mkdir(self.records.folder)
        self.identity = SimpleNamespace(heap_bytes=200_000, unique_id="id", firmware="sum")
        self.push(**changes)

    def push(self, **changes):
        rig = rig_file(**changes)
        configuration = load("storage.configuration").Configuration(rig.settings, rig.checksum, 0)
        configuration.inline_meters = load("storage.checked").line_of(["OTHER", {}])
        master, meter = Stream("100"), Stream("10")
        master.liquid = load("metrology.products").liquid_of(configuration.product("GOA"), "15C")
        meter.select_rack_meter = Mock()
        master.input.counter.gate = meter.input.counter.gate = Mock()
        self.streams = SimpleNamespace(
            configuration=configuration, master=master, meter=meter, rod=None
        )
        self.metering = SimpleNamespace(
            configuration=configuration, streams=self.streams, product="GOA", meter="ARM-07"
        )
        self.in_force = load("storage.lookup").look_up(configuration, self.archive, self.scheduler)

    def open(self, **options):
        parts = self.metering, self.archive, self.identity, self.scheduler
        self.session = load("proving.opening").open_session(options, "panel", *parts)
        return self.session.record

    def refusal(self, **options):
        return refusal(lambda: self.open(**options))

    def resume(self):
        return load("proving.resuming").resume_session(self.archive, self.metering, self.scheduler)

    def remember(self, number, *points, **options):
        """As if a proving had found these factors at these flows. Gives what is remembered."""
        record = self.open(**options)
        record["finished"] = NOON
        record["flows"] = [{"flow_l_min": at, "new_factor": factor} for at, factor in points]
        proposal = sorted(map(list, points), key=lambda point: float(point[0]))
        record["result"] = {"verdict": "fail", "proposal": proposal, "mean_factor": "1.0050"}
        list(load("proving.remembering").remember(self.in_force, record, number))
        return self.last()

    def last(self):
        return self.in_force.last_result("ARM-07", "GOA")[0]
