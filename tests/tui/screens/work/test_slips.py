"""What a newcomer does that must not end in a wrong figure or state."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import BoltState, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.sim.server import Device, SocketServer
from boltwright.jobs import planning
from boltwright.jobs.review.history import group_history
from boltwright.jobs.review.lists import judge_group
from boltwright.jobs.status import group_status
from support import EXAMPLE, KN, plan, record, round_trip, terminal


async def test_a_finished_stage_asks_before_reading_the_same_bolt_again(workspace, job):
    group = planning.add_group(workspace, job, plan(bolts=2, gauge_shows=Quantity.LOAD))
    async with terminal(workspace) as screen:
        await screen.type("\n\n120\n121\n122\n")
        await screen.see("Not saved. No bolt is due, so this would be bolt 2 again")
        assert len(group_history(workspace, group)) == 2
        await screen.type("y")
        await screen.see("Saved bolt 2: 122.0")


async def test_no_stage_is_ticked_while_the_bolts_have_no_load(workspace, group):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.AUDIT, round_trip(82.08))
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.see("[Reference] Tighten Audit r Report")


async def test_a_new_setup_invents_no_turn_of_a_nut(workspace, job):
    before = plan(bolts=3, gauge_shows=Quantity.LOAD, bolt_up=BoltUp(passes=(1,)))
    group = planning.add_group(workspace, job, before)
    async with terminal(workspace) as screen:
        await screen.type("\n\n120\n130\n120\n119\n126\n")
        await screen.see("Complete")
    lower = replace(before, target=replace(before.target, value=116 * KN))
    group = planning.revise_group(workspace, group, lower, "New gasket")
    assert {status.state for status in group_status(workspace, group)} == {BoltState.OK}


async def test_backing_a_bolt_off_in_a_check_pass_is_a_turn(workspace, job):
    flange = plan(bolts=3, gauge_shows=Quantity.LOAD, bolt_up=BoltUp(passes=(1,)))
    group = planning.add_group(workspace, job, flange)
    async with terminal(workspace) as screen:
        await screen.type("\n\n120\n120\n120\n119\n134\n")
        assert judge_group(workspace, group).words.startswith("1 high")
        await screen.type("g1\n119\ng2\n122\n")
    assert group_status(workspace, group)[0].state is BoltState.RECHECK


async def test_a_file_changed_behind_its_preview_is_shown_again(workspace, group):
    Path("in.csv").write_text(EXAMPLE)
    async with terminal(workspace) as screen:
        await screen.type("\nmin.csv\n")
        await screen.see("82.1 µs")
        Path("in.csv").write_text(EXAMPLE.replace("82.100", "81.8"))
        await screen.type("\n")
        await screen.see("The file has changed", "81.8 µs")
        assert group_history(workspace, group) == []
        await screen.type("\n")
        await screen.see("Imported 2 readings")


class TwoChannels(Device):
    channel = 1

    def exchange(self, received):
        return f"CH{self.channel};RT=81,494us;T=68,0F\r\n".encode()


async def test_teaching_takes_a_typed_port_the_lines_units_and_one_channel(
    workspace, group, monkeypatch
):
    found = [SimpleNamespace(device="no-such-port", description="")]
    monkeypatch.setattr(
        "boltwright.tui.screens.instruments.instrument_form.find_ports", lambda: found
    )
    with SocketServer(TwoChannels()) as gauge:
        async with terminal(workspace) as screen:
            await screen.type(f"it{gauge.port}\n")
            await screen.see("RT=81,494us")
            await screen.type("\n\n\n2\n\n\n3\n")
            await screen.see("Reads as 81.494 µs at 68.0 °F")
            await screen.type("\nMine\n")
            await screen.see("● on")
            gauge.device.channel = 2
            await screen.see("Cannot read 'CH2")
