"""No result is lost or stored twice, from the controller all the way to the database.

Byte positions are those of the specification's tables, which count from 1.
"""

from contextlib import ExitStack

import pytest

from boltwright.core.records import Source
from boltwright.drivers.base import Role
from boltwright.drivers.open_protocol.frames import encode
from boltwright.drivers.samples import Notice, ToolResult, Torque
from boltwright.drivers.sim.controller import Controller
from boltwright.drivers.sim.server import PtyServer, SocketServer
from boltwright.jobs.instruments import pulls
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.instruments.result_writer import ResultWriter
from quirky import TIME, Quirky, result
from support import wait_for

LATER = "2026-03-14:09:27:10"


def put(message, position, value):
    return message[: position - 1] + value + message[position - 1 + len(value) :]


def resized(message, first, last, value):
    return encode(61, message[20 : first - 1] + value + message[last:-1], 3)


class Station:
    """Holds the app's instruments on a database, connected to a controller."""

    def __init__(self, workspace, controller, port):
        self.workspace, self.controller = workspace, controller
        workspace.store.save_setting("instruments", {"wrench": Assignment("open-protocol", port)})
        self.instruments = None

    def start(self):
        self.stop()
        self.instruments = ConnectedInstruments(self.workspace)
        self._connect(self.instruments.start)

    def stop(self):
        if self.instruments:
            self.instruments.stop()

    def drop_link(self):
        self._connect(setattr, self.controller, "hang_up", True)

    def _connect(self, action, *arguments):
        before = len([m for m in self.controller.asked(64) if not int(m.body)])
        action(*arguments)
        self.controller.ready(before + 1)

    def send(self, *messages):
        """Sends each as a controller does: only when the one before is acknowledged."""
        for message in messages:
            before = len(self.controller.asked(62))
            self.controller.outgoing.append(message)
            wait_for(lambda before=before: len(self.controller.asked(62)) > before)

    def stored(self, count=0):
        wait_for(lambda: len(pulls.unassigned(self.workspace)) >= count)
        return pulls.unassigned(self.workspace)[::-1]

    def torques(self, count=0):
        return [pull.torque for pull in self.stored(count)]


@pytest.fixture
def station(workspace, monkeypatch):
    # A slow disk would hold a result back, and these controllers do not send it again unasked.
    monkeypatch.setattr("boltwright.jobs.instruments.result_writer._WAIT_SECONDS", 60)
    with ExitStack() as stack:

        def station(**replies):
            controller = Quirky(**replies)
            made = Station(
                workspace, controller, stack.enter_context(SocketServer(controller)).port
            )
            stack.callback(made.stop)
            made.start()
            return made

        yield station


def test_nothing_in_a_field_that_is_not_needed_costs_a_result(station):
    # The header's spare bytes, VIN, program, verdict, error bits, limit, ID, tool, time and name.
    places = [(17, 4), (60, 25), (93, 3), (121, 1), (148, 10), (160, 6), (304, 10), (330, 14)]
    places += [(346, 19), (388, 25)]
    flaws = [
        (at, fill * width) for at, width in places[1:] for fill in (b" ", b"\0", b"\xff", b"|")
    ]
    # A field's own number may be wrong as well.
    flaws += [(17, b"\0" * 4), (58, b"??"), (328, b"00")]
    messages = [put(result(1, torque=100 * n), *flaw) for n, flaw in enumerate(flaws, 1)]
    messages += [resized(result(1, torque=9000 + n), 60, 84, b"V" * n) for n in (17, 40)]
    messages.append(put(put(result(1, torque=9100), 58, b"??"), 328, b"??"))
    crew = station()
    crew.send(*messages)
    assert crew.torques() == [*range(1, len(flaws) + 1), 90.17, 90.4, 91]
    assert {pull.angle for pull in crew.stored()} == {64}
    assert [pull.raw for pull in crew.stored()] == [message[:-1] for message in messages]


@pytest.mark.parametrize(
    ("position", "value", "torque", "angle", "loosening", "words"),
    [
        (184, b"+08537", 85.37, 64, False, ""),
        (184, b"-08537", 85.37, 64, True, "counts as a loosening"),
        (213, b"+0064", 85.37, 64, False, ""),
        (213, b"-0003", 85.37, None, False, "Its angle is -3°"),
        (213, b"6.4e1", 85.37, None, False, "Its angle cannot be read."),
        (304, b" " * 10, 85.37, 64, False, f"A result of {TIME}. It has no tightening ID"),
        (418, b"00", 85.37, 64, False, "result type (00) is not known"),
        (
            184,
            b"85,37 ",
            0,
            64,
            False,
            f"cannot be read, so it was not used. It gives: time {TIME}",
        ),
        (184, b"0085\0\0", 0, 64, False, "a torque that cannot be read"),
        (415, b"?", 0, 64, False, "unknown unit"),
        (415, b"7", 0, 64, False, "torque figure 85.37, angle 64°. Set the program"),
    ],
)
def test_what_can_be_read_is_stored_and_the_rest_is_told(
    station, position, value, torque, angle, loosening, words
):
    crew = station()
    crew.send(put(result(7), position, value))
    (pull,) = crew.stored()
    assert (pull.torque, pull.angle, pull.loosening) == (torque, angle, loosening)
    assert words in pull.remarks
    assert torque or words in crew.instruments.problem(Role.WRENCH)


@pytest.mark.parametrize(("real", "named"), [(1, 3), (2, 3), (3, 1), (3, 2), (1, 2)])
def test_a_result_is_read_by_the_layout_that_it_really_has(station, real, named):
    crew = station()
    crew.send(put(result(7, revision=real, torque=10000, unit=2), 9, b"%03d" % named))
    (pull,) = crew.stored()
    assert pull.torque == pytest.approx(135.582 if real == 3 else 100, abs=1e-3)
    assert ("is assumed" in pull.remarks) == (real < 3)


@pytest.mark.parametrize("number", ["", 0, 7])
def test_results_with_blank_or_equal_ids_are_each_stored_once(station, number):
    messages = [
        result(number),
        put(result(number), 15, b"02"),
        result(number, tool_serial="B"),
        result(number, torque=9000),
        result(number, time=LATER),
    ]
    crew = station()
    crew.send(result(number, type=3), *messages, *messages)
    crew.drop_link()
    crew.send(*messages)
    crew.start()
    crew.send(*messages)
    assert crew.torques() == [85.37, 85.37, 85.37, 90, 85.37]


def test_with_no_id_and_no_time_only_a_lost_acknowledgement_makes_a_repeat(station):
    crew, same = station(), result("", time="")
    crew.send(same, same)
    crew.drop_link()
    crew.send(same)
    crew.start()
    crew.send(same)
    assert crew.torques() == [85.37] * 2
    crew.send(same)
    assert crew.torques() == [85.37] * 3


def test_a_result_that_an_earlier_release_stored_is_known_when_it_comes_again(station, workspace):
    said = ToolResult(f"SIMULATED/0000/00|1|7|{TIME}", 7, TIME)
    pulls.store_pull(workspace, Torque(85.37, 64, b"", result=said), None, Source.MEASURED, "")
    crew = station()
    crew.send(result(7), result(8, torque=9000))
    assert crew.torques() == [85.37, 90]


def test_a_result_that_came_without_its_id_is_not_fetched_a_second_time(station):
    held = {3: result(3, 65, torque=300, time=LATER), 2: result(2, 65, torque=200)}
    crew = station(mid64=lambda m: [held[int(m.body)]] if int(m.body) in held else None)
    crew.send(result(1, torque=100), result("", torque=300, time=LATER), result(4, torque=400))
    assert crew.torques(4) == [1, 3, 4, 2]


@pytest.mark.parametrize("restart", [False, True])
def test_with_no_ids_the_newest_missed_result_is_fetched_and_the_gap_is_told(station, restart):
    newest = [result("", 65, time="2026-03-13:08:00:00")]
    crew = station(mid64=lambda message: list(newest))
    crew.send(result("", torque=100))
    newest[0] = result("", 65, torque=200, time=LATER)
    crew.start() if restart else crew.drop_link()
    assert crew.torques(2) == [1, 2]
    wait_for(lambda: "could not be asked for" in crew.instruments.problem(Role.WRENCH))


def test_a_result_that_was_held_back_has_the_same_key_when_it_is_fetched(connect):
    def old(message):
        return [result(1, 65)] if controller.connections > 1 else Controller.refuse(64, 15)

    def hold_back(sample):
        if isinstance(sample, Torque) and not sample.result.recovered:
            listening.driver.hold_back()
            controller.hang_up = True

    controller = Quirky(mid64=old)
    listening = connect(controller, on_sample=hold_back)
    controller.ready()
    controller.outgoing.append(result(1))
    live, fetched = listening.wait(Torque, 2)
    assert (live.result.key, controller.asked(62)) == (fetched.result.key, [])


def test_on_a_serial_line_a_garbled_torque_gets_a_second_chance(connect):
    controller, garbled = Quirky(), put(result(8), 186, b"\xb8")
    listening = connect(controller, PtyServer)
    controller.ready()
    controller.outgoing += [put(result(7), 186, b"\xb8"), result(7), garbled, garbled]
    wait_for(lambda: len(controller.asked(62)) == 2)
    assert [sample.torque for sample in listening.of(Torque)] == [85.37, 0]
    assert "Result 8 has a torque that cannot be read" in listening.of(Notice)[-1].text


def test_something_that_cannot_be_stored_does_not_hold_up_the_next_result():
    writer, stored = ResultWriter(), []
    assert not writer.store("curve", lambda: 1 / 0)
    writer.store("result", lambda: stored.append(1))
    wait_for(lambda: stored)
    writer.finish()
    assert "1 wrench result could not be saved" in writer.problem
