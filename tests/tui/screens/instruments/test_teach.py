"""Teaching, by keys, a gauge with extra lines, flags and a bolt number. Its lines are invented."""

from types import SimpleNamespace

import pytest

from boltwright.core.units.quantities import Quantity
from boltwright.drivers.sim.server import Device, PtyServer
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.teaching import TaughtFormat, Teaching
from support import terminal, wait_for


class Talkative(Device):
    """Sends its line, and then OK, every fifth tick."""

    def __init__(self, line):
        self.line, self.ticks = line, 0

    def exchange(self, received):
        self.ticks += 1
        return b"" if self.ticks % 5 else f"{self.line}\r\nOK\r\n".encode()


async def go_to(screen, key):
    form = screen.app.screen.form
    await screen.until(lambda: any(one.startswith(key) for one in form.values), key)
    while not form.current.startswith(key):
        await screen.press("down")


async def choose(screen, key, label):
    await go_to(screen, key)
    while screen.app.screen.form.control.label != label:
        await screen.press("right")


async def test_a_gauge_with_flags_and_bolt_numbers_from_teaching_to_a_reading(workspace, group):
    good = "G1 B01 +9.4488 IN M"
    gauge = Talkative(good)
    with PtyServer(gauge) as server:
        async with terminal(workspace) as screen:
            await screen.type(f"it{server.port}\n")
            await screen.see(good, "OK")
            gauge.line = "G1 B01 +9.4488 IN L"
            await screen.see("The line choose one")
            gauge.line = good
            await choose(screen, "line", good)
            await choose(screen, "number", "number 3")
            await choose(screen, "quantity", "compensated length")
            await screen.see("G1 B{01} [+9.4488] IN M", "Reads as 9.4488 in, bolt 1")
            await screen.see("Other line 1: OK", "Other line 2: G1 B01 +9.4488 IN L")
            await go_to(screen, "other")
            await screen.type("\nno\nMine\n")
            await screen.see("connected as the gauge", "● on")
            await screen.press("escape", "enter", "enter")
            for line, words in [
                ("G1 B01 +9.4488 IN L", "The gauge has no signal."),
                ("G1 B01 +240.00 MM M", "The unit has changed from 'in' to 'mm'."),
                ("BATTERY", "Cannot read 'BATTERY'"),
                ("G1 B01 +9.4488 IN H", "is not as it was taught"),
                ("G2 B03 +9.4488 IN M", "The gauge is on bolt 3, but this is bolt 1."),
            ]:
                gauge.line = line
                await screen.see(words)
            await screen.save_when_steady("Not saved. The gauge is on bolt 3")
            gauge.line = "G2 B01 +9.44880 IN M"
            instrument = screen.app.instruments.by_role[Role.GAUGE]
            await screen.until(lambda: instrument.latest[1].raw == gauge.line.encode())
            await screen.save_when_steady("Saved the reference of bolt 1")
    (reading,) = workspace.store.readings.of(group.id)
    assert (reading.raw, round(reading.observation.value, 5)) == (gauge.line.encode(), 0.24)


async def test_no_port_is_opened_until_one_is_chosen(workspace, monkeypatch):
    with PtyServer(Talkative("0.471 mm")) as server:
        found = [SimpleNamespace(device=server.port, description="")]
        monkeypatch.setattr(
            "boltwright.tui.screens.instruments.instrument_form.find_ports", lambda: found
        )
        async with terminal(workspace) as screen:
            await screen.type("i\nsimulated gauge")
            await screen.press("ctrl+s")
            await screen.see("choose one", "Give the port")
        async with terminal(workspace) as screen:
            await screen.type("it\n")
            await screen.see("Choose the port")
            await screen.press("up", "right", "enter")
            await screen.see("0.471 mm")
            # Leaving closes the port, which the next test's pty may be given.
            await screen.press("escape", "escape")
            await screen.see("t teaches it")


def test_a_screen_that_is_closing_cannot_take_the_port_back(workspace):
    instruments = ConnectedInstruments(workspace)
    teaching = Teaching(workspace, instruments)
    with PtyServer(Talkative("0.471 mm")) as server:
        teaching.listen(server.port, None, "")
        (line,) = wait_for(lambda: teaching.candidates)
        teaching.finish(TaughtFormat("Mine", 1, Quantity.ELONGATION, "mm", None, "", False, line))
        teaching.listen(server.port, None, "")
        assert wait_for(lambda: instruments.fresh_value(Role.GAUGE)) == pytest.approx(0.471e-3)
        instruments.stop()
