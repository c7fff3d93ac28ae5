"""Pasted lines, a gauge that types, and alarms on other screens."""

import pytest

from boltwright.core.records import BoltState, Stage
from boltwright.jobs.review.history import group_history
from boltwright.jobs.status import group_status
from hand_fed import HandFed
from support import US, microseconds_at, record, round_trip, terminal


def counted_values(workspace, group):
    readings = (entry.assessed.reading for entry in group_history(workspace, group))
    return [
        (one.bolt, round(one.observation.value / US, 3), one.observation.temperature)
        for one in readings
        if one.void is None
    ]


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
async def test_each_pasted_line_needs_its_own_enter(workspace, group, end):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.paste(end.join(["81.494", "81.502\t21", "81.510", ""]))
        await screen.see("Waiting to be entered: 2 pasted lines")
        await screen.press("enter")
        await screen.see("Saved the reference of bolt 1", "81.502 21")
        await screen.press("enter", "escape")
    assert counted_values(workspace, group) == [(1, 81.494, None), (2, 81.502, 21)]


async def test_pasted_lines_never_move_up_to_another_bolt(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.paste("81.494 68\n81.502 20\n81.510 20")
        await screen.press("enter")
        await screen.see("very hot")
        await screen.press("right")
        await screen.see("Not entered: 2 pasted lines")
    assert counted_values(workspace, group) == []


async def test_paste_works_in_the_search_and_in_lists_but_never_joins_lines(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("/")
        await screen.paste("Casing\n")
        await screen.see("Search: Casing", "Pump")
        await screen.press("escape")
        await screen.type("n")
        await screen.paste("Tower 1\nTower 2")
        await screen.see("Nothing was pasted. That is 2 lines")
        await screen.paste("Tower 1")
        await screen.press("enter", "enter")
        await screen.paste("guard band")
        await screen.press("enter")
    assert workspace.job_named("Tower 1").settings.guard_band


@pytest.mark.parametrize(
    "line", ["UL 82.1\r", "ERR\r", "err\r\n", "ul 82.1\n", "E\r", "  UL 82.1\r", "ERR\t", "ey\r"]
)
async def test_the_letters_of_a_gauges_line_are_not_commands(workspace, group, line):
    async with terminal(workspace) as screen:
        await screen.type("\n\n81.494 20\ng1\n")
        await screen.burst(line)
        await screen.see(line.strip())
        await screen.burst("81.496 20\r\n")
        await screen.see("Saved the reference of bolt 1")
    assert counted_values(workspace, group) == [(1, 81.494, 20), (1, 81.496, 20)]
    assert group_status(workspace, group)[0].events == ()


async def test_lines_that_end_in_a_line_feed_are_not_joined(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.burst("81.494\n81.502\r\n")
    assert counted_values(workspace, group) == [(1, 81.494, None), (2, 81.502, None)]


async def test_a_gauge_that_types_on_another_screen_does_nothing_there(workspace, group):
    async with terminal(workspace) as screen:
        for line in ("AVG 81.494\r", "81.494\r", "81.494\r", "81.494\r"):
            await screen.burst(line)
            await screen.see("was not used", "Jobs")
    assert not workspace.job_named("Pump").settings.archived
    assert counted_values(workspace, group) == []


async def test_a_gauges_line_voids_nothing_in_the_history(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n81.494 20\nh")
        await screen.burst("vel 5920 tof 82.101\r")
        await screen.see("was not used")
    assert counted_values(workspace, group) == [(1, 81.494, 20)]


async def test_a_gauges_line_is_not_joined_to_a_half_typed_one(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n81.507 ")
        await screen.burst("21.508\r", after=60)
        await screen.see("This line came while you typed another")
    assert counted_values(workspace, group) == []


async def test_a_persons_keys_still_work_when_a_slow_link_bunches_them(workspace, group):
    async with terminal(workspace) as screen:
        await screen.burst("\r\rg3\r81.494 20\rc25\r")
        await screen.see("Using 25.0 °C")
        await screen.type("U")
        await screen.see("Undone: bolt 3")


async def test_undo_survives_leaving_the_screen(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n81.494 20\n")
        await screen.press("escape", "escape", "c", "u")
        await screen.see("Undone: bolt 1")
    assert counted_values(workspace, group) == []


async def test_replacing_a_bolt_asks_first(workspace, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    async with terminal(workspace) as screen:
        await screen.type("\n\ng1\ne")
        await screen.see("Is there a new bolt in place of bolt 1?")
        await screen.press("escape", "y")
    assert group_status(workspace, group)[0].state is BoltState.REFERENCED


@pytest.mark.parametrize("keys", [["question_mark"], ["h"], ["s"], ["i"], ["escape", "escape"]])
async def test_over_and_its_bell_come_on_any_screen(workspace, group, keys):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    hands, bells = HandFed(workspace, gauge="sim-gauge"), []
    async with terminal(workspace, instruments=hands.instruments) as screen:
        screen.app.bell = lambda: bells.append(True)
        await screen.press("enter", "enter", *keys)
        hands.gauge(microseconds_at(140))
        await screen.see("OVER: bolt 1 is too tight")
        assert len(bells) == 1
        hands.gauge(microseconds_at(120))
        await screen.until(lambda: "OVER" not in screen.text)
