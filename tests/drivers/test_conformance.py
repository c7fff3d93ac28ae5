"""What every driver must do, against its simulator, over a pty and a socket."""

import os
import random
import tracemalloc
from contextlib import ExitStack, contextmanager

import pytest

from boltwright.core.errors import BoltwrightError
from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.link import Link
from boltwright.drivers.registry import driver_names, make_driver
from boltwright.drivers.samples import Torque, Value, Waveform
from boltwright.drivers.sim.devices import DEVICES, make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import Device, PtyServer, SocketServer
from support import KN, Listening, joint, wait_for

UNITS = {"digimatic": "mm", "sylvac": "mm", "tohnichi-m3": "Nm"}
each_simulator = pytest.mark.parametrize("name", DEVICES)


def driver_of(name):
    driver = make_driver(name.removesuffix("-binary"), {"unit": UNITS.get(name, "")})
    driver.interval = min(driver.interval, 0.1)
    driver.reply_seconds = 2
    return driver


class Mangled(Device):
    """Puts a device behind a line that cuts up, bunches or dirties what it sends."""

    def __init__(self, device):
        self.device, self.way, self.held = device, "clean", b""
        self.rng, self.ticks = random.Random(1), 0

    def connected(self):
        self.held = b""
        self.device.connected()

    def exchange(self, received):
        self.ticks += 1
        self.held += self.device.exchange(received)
        cut = len(self.held)
        if self.way == "split":
            cut = self.rng.randint(1, max(cut * 3 // 4, 4))
        elif self.way == "merged" and self.ticks % 12 != 0:
            cut = 0
        sent, self.held = self.held[:cut], self.held[cut:]
        if self.way == "noise" and sent and self.rng.random() < 0.6:
            noise = bytes(self.rng.choices(range(128, 256), k=self.rng.randint(1, 30)))
            sent = noise + b"\r\n" + sent
        return sent


class LoadedBolt:
    """Holds one bolt at 100 kN, and knows what an instrument on it should find."""

    def __init__(self, name):
        self.joint = SimulatedJoint(joint(clamp=30, length=90), 1, seed=2)
        self.rig = Rig(self.joint)
        self.rig.turn(100 * KN / self.joint.load_per_degree)
        self.line = Mangled(make_device(name, self.rig))

    def readings(self, listening, count):
        """Waits for that many more readings, and keeps pulling if the instrument is a wrench."""

        def found():
            samples = listening.of(Value | Waveform | Torque)
            return [s for s in samples if listening.driver.continuous or s.final]

        wanted = len(found()) + count

        def enough():
            if self.rig.pulls_after(0)[-1].finished and not listening.driver.continuous:
                self.rig.turn(0.001)
            return len(found()) >= wanted

        wait_for(enough)
        return found()

    def assert_true(self, sample):
        bolt, trip = self.joint.bolt, self.joint.true_round_trip(1)
        if isinstance(sample, Waveform):
            found = Scan(sample.trace, Gate(trip)).round_trip().time
            assert found == pytest.approx(trip, abs=5e-9)
        elif isinstance(sample, Torque):
            assert sample.torque == pytest.approx(bolt.nut_factor * 0.02 * 100 * KN, abs=0.3)
        else:
            true, within = {
                Quantity.ROUND_TRIP: (trip, 5e-9),
                Quantity.TWO_WAVES: (trip, 5e-9),
                Quantity.LOAD: (100 * KN, 200),
                Quantity.TEMPERATURE: (21, 0.2),
                Quantity.RESISTANCE: (2, 0.02),
                Quantity.DISPLACEMENT: (self.joint.measured_travel(), 2.5e-6),
            }[sample.quantity]
            assert sample.value == pytest.approx(true, abs=within)


@pytest.fixture(params=["pty", "socket"])
def plug(request, tmp_path):
    """Serves a device, and each time under the same name, as a replugged instrument is."""
    number = 0

    @contextmanager
    def plugged(device):
        nonlocal number
        if request.param == "socket":
            with SocketServer(device, number) as server:
                number = server.number
                yield server.port
        else:
            with PtyServer(device) as server:
                (tmp_path / "tty").symlink_to(server.port)
                try:
                    yield str(tmp_path / "tty")
                finally:
                    (tmp_path / "tty").unlink()

    if request.param == "pty" and os.name != "posix":
        pytest.skip("ptys are POSIX only")
    return plugged


def test_every_driver_has_a_simulator():
    assert {name.removesuffix("-binary") for name in DEVICES} == set(driver_names())


@each_simulator
def test_split_merged_and_noisy_frames_and_a_disconnect(name, plug):
    loaded = LoadedBolt(name)
    with ExitStack() as stack:
        with plug(loaded.line) as port:
            listening = stack.enter_context(Listening(driver_of(name), port))
            for way in ("split", "merged", "noise", "clean"):
                loaded.line.way = way
                loaded.readings(listening, 2)
        listening.notice("was lost")
        assert listening.instrument.fresh_value is None
        with plug(loaded.line):
            readings = loaded.readings(listening, 1)
    for sample in readings:
        loaded.assert_true(sample)


class Wire(Link):
    """Links straight to a function, for tests that need speed more than a real port."""

    def __init__(self, reply):
        super().__init__("wire")
        self.reply, self.sent = reply, b""

    def read(self):
        sent, self.sent = self.sent, b""
        return self.reply(sent)

    def write(self, data):
        self.sent += data

    def close(self):
        pass


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([0, 0, 1, 1, 3, 10])):
        at = rng.randrange(min(len(data), rng.choice([80, 500, len(data)])) + 1)
        data[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
            [b"", b"9", b"0", b" ", b"-", b".", b",", b"\x00", b"e99", rng.randbytes(3)]
        )
    return bytes(data)


@each_simulator
def test_arbitrary_bytes_never_raise_past_the_driver(name, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    rng, loaded, driver = random.Random(name), LoadedBolt(name), driver_of(name)

    def reply(sent):
        if rng.random() < 0.1:
            return rng.randbytes(rng.randrange(200))
        if rng.random() < 0.1:
            loaded.rig.turn(0.001)
        return mutated(loaded.line.device.exchange(sent), rng)

    link, heard = Wire(reply), 0
    driver.start(link)
    for _ in range(1500):
        clock[0] += 0.15
        try:
            heard += len(list(driver.poll(link)))
        except BoltwrightError:
            loaded.line.connected()
            driver.start(link)
    assert heard > 20


@each_simulator
@pytest.mark.parametrize("filler", [b"7", b"\xaa"])
def test_memory_stays_flat_under_endless_input_with_no_line_end(name, filler, monkeypatch):
    # The clock stands still, so no timeout empties a buffer or ends the link on a slow machine.
    monkeypatch.setattr("time.monotonic", lambda: 1000.0)
    driver, link = driver_of(name), Wire(lambda sent: filler * 20_000)
    driver.start(link)
    tracemalloc.start()
    try:
        for _ in range(300):
            assert not any(isinstance(s, Value | Torque | Waveform) for s in driver.poll(link))
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()


@each_simulator
def test_logged_traffic_plays_back_to_the_same_readings(name, tmp_path):
    loaded, log = LoadedBolt(name), tmp_path / "traffic.jsonl"
    with (
        SocketServer(loaded.line) as server,
        Listening(driver_of(name), server.port, log=log) as live,
    ):
        loaded.readings(live, 2)
    with Listening(driver_of(name), f"replay:{log}") as replayed:
        replayed.notice("played to its end")

    def figures(listening):
        samples = listening.of(Value | Waveform | Torque)
        return [s.trace.samples.tolist() if isinstance(s, Waveform) else s for s in samples]

    assert figures(replayed) == figures(live)
    assert replayed.instrument.simulated
