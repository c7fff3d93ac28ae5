"""The bench against a gauge whose every reply the test chooses, over a real socket."""

import pytest

from boltwright.core.errors import InputError
from boltwright.core.records import BoltState, Source, Stage
from boltwright.core.units.display import Units
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.sim.server import Device, SocketServer
from boltwright.jobs.forms.typed_reading import parse_typed
from boltwright.jobs.instruments.connected import Role, Station
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.live.intake import Bench
from boltwright.jobs.live.session import Tone
from boltwright.jobs.methods.live_source import Signal
from support import EXAMPLE_LOAD, Scripted, record, round_trip, wait_for


class Gauge(Device):
    def __init__(self):
        self.microseconds = 81.494

    def exchange(self, received):
        if not received or self.microseconds is None:
            return b""
        return f"SIM TOF {self.microseconds:.4f} us, +20.00 C\r\n".encode()


@pytest.fixture
def station(workspace):
    station = Station(workspace)
    yield station
    station.stop()


@pytest.fixture
def server():
    with SocketServer(Gauge()) as server:
        yield server


@pytest.fixture
def bench(workspace, station, group, server):
    station.assign(Role.GAUGE, Assignment("sim-gauge", server.port))
    return Bench(workspace, station, group.id)


def signal(bench, wanted):
    wait_for(lambda: bench.view().live.signal is wanted)


def save_when_steady(bench):
    """A stall of the computer can unsettle the value between a look and a key."""
    before = bench.position
    wait_for(lambda: bench.capture() or bench.position != before)


def stored(workspace, group):
    return workspace.store.evidence.readings(group.id)


def test_a_capture_keeps_what_the_gauge_sent(workspace, group, bench):
    save_when_steady(bench)
    (reading,) = stored(workspace, group)
    assert reading.raw == b"SIM TOF 81.4940 us, +20.00 C"
    assert (reading.source, reading.instrument) == (Source.SIMULATED, "Simulated gauge")
    assert bench.position == 2


def test_a_second_press_does_not_give_the_next_bolt_the_same_value(workspace, group, bench):
    save_when_steady(bench)
    signal(bench, Signal.NOT_MOVED)
    bench.capture()
    assert "move the transducer" in bench.message.text
    assert len(stored(workspace, group)) == 1


def test_a_value_that_stops_arriving_cannot_be_captured(workspace, group, bench, server):
    signal(bench, Signal.STEADY)
    server.device.microseconds = None
    signal(bench, Signal.STALE)
    bench.capture()
    bench.confirm()
    assert stored(workspace, group) == []


def test_a_lost_port_blocks_capture_and_comes_back_by_itself(workspace, group, bench, server):
    signal(bench, Signal.STEADY)
    server.close()
    signal(bench, Signal.STALE)
    bench.capture()
    assert bench.message.tone is Tone.REFUSED
    with SocketServer(Gauge(), server.number):
        save_when_steady(bench)
    assert len(stored(workspace, group)) == 1


def test_a_gauge_that_sends_on_its_key_is_saved_with_no_screen_at_all(
    workspace, group, station, tmp_path
):
    profile = tmp_path / "keyed.toml"
    profile.write_text(
        'name = "Keyed"\nquantity = "elongation"\nunit = "mm"\nsends_on_key = true\n'
        "pattern = '(?P<value>[0-9.]+)'\n"
    )
    bench = Bench(workspace, station, group.id)
    bench.set_stage(Stage.TIGHTEN)
    with SocketServer(Scripted(b"0.471755\r0.3\r")) as server:
        station.assign(Role.GAUGE, Assignment(str(profile), server.port))
        wait_for(lambda: len(stored(workspace, group)) == 2)
    assert bench.joint.status(1).result.estimate.load == EXAMPLE_LOAD
    assert stored(workspace, group)[1].source is Source.MEASURED


def test_pulls_are_stored_at_once_and_go_with_the_next_reading(workspace, group, station):
    bench = Bench(workspace, station, group.id)
    bench.enter("81.494 20")
    bench.set_stage(Stage.TIGHTEN)
    lines = b"RE:T:UNT0,SNG0,ANG0,TRQ85.0,ADT0,NUM8\r\nRE:F:300.0,C,OK,60,OK,1,OK\r\n"
    with SocketServer(Scripted(lines, b"RE:F:410.5,C,OK,25,OK,2,OK\r\n")) as server:
        station.assign(Role.WRENCH, Assignment("nortronic", server.port))
        wait_for(lambda: bench.view().torque == 410.5)
    assert [pull.torque for pull in workspace.store.evidence.pulls(group.id, 1)] == [300, 410.5]
    bench.enter("82.1 23")
    reading = stored(workspace, group)[-1]
    assert (reading.torque, reading.angle) == (410.5, 85)


def test_a_reference_on_a_bolt_that_still_reads_tight_is_questioned(workspace, group, station):
    bench = Bench(workspace, station, group.id)
    bench.set_stage(Stage.AUDIT)
    bench.enter("82.1 23")
    bench.set_stage(Stage.REFERENCE)
    bench.enter("82.09 23")
    assert "needs it loose" in bench.message.text
    bench.enter("81.494 20")
    assert bench.joint.status(1).result.estimate.load == EXAMPLE_LOAD
    bench.undo()
    assert (bench.position, bench.status.state) == (1, BoltState.NEEDS_REFERENCE)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("82.1", (82.1e-6, None, None, None)),
        ("82,100 23,5", (82.1e-6, 23.5, None, None)),
        ("82.1, -5", (82.1e-6, -5, None, None)),
        ("82100 ns 73.4 F 410 60", (82.1e-6, 23, 410, 60)),
        ("82.1 60deg 410Nm", (82.1e-6, None, 410, 60)),
    ],
)
def test_typed_lines(line, expected):
    typed = parse_typed(line, Quantity.ROUND_TRIP, Units.METRIC)
    assert (typed.value, typed.temperature, typed.torque, typed.angle) == pytest.approx(expected)


@pytest.mark.parametrize("line", ["", "118kN", "82.1 23 23C", "82.1 900", "1 2 3 4 5"])
def test_typed_lines_that_are_refused(line):
    with pytest.raises(InputError):
        parse_typed(line, Quantity.ROUND_TRIP, Units.METRIC)


@pytest.mark.parametrize(
    ("bolt", "line", "cause"),
    [
        (1, "82.11 73", "jumped from 20.0 °C to 73.0 °C"),
        (1, "81.495", "no load yet"),
        (2, "41", "shorter"),
    ],
)
def test_a_likely_slip_is_questioned(workspace, group, station, bolt, line, cause):
    bench = Bench(workspace, station, group.id)
    bench.enter("81.494 20")
    bench.set_stage(Stage.TIGHTEN)
    bench.select(bolt)
    bench.enter(line)
    assert cause in bench.message.text
    assert (len(stored(workspace, group)), bench.view().held_temperature) == (1, 20)


def test_a_bolt_tightened_since_its_audit_is_due_another(workspace, group, station):
    for stage in ("reference", "tighten", "audit", "tighten"):
        record(
            workspace, group, 1, Stage(stage), round_trip(82.1 if stage != "reference" else 81.5)
        )
    bench = Bench(workspace, station, group.id)
    bench.set_stage(Stage.AUDIT)
    assert bench.position == 1
