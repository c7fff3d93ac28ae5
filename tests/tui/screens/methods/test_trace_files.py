"""Scans and curves from files, by keys."""

import json
from pathlib import Path

import numpy as np
import pytest

from boltwright.core.bolt.geometry import JointType
from boltwright.core.records import Source
from boltwright.jobs import planning
from boltwright.jobs.status import bolt_status
from support import joint, plan, terminal
from wave_model.shots import kept, seated

TRACES = Path(__file__).parents[3] / "cli" / "commands" / "traces"


def save_scans(name, header="time (us),amplitude"):
    bolt = kept(name)
    for state, trace in zip(
        ("loose", "loaded"), seated(np.random.default_rng(1), bolt), strict=True
    ):
        rows = np.c_[np.arange(len(trace.samples)) / 100, trace.samples]
        np.savetxt(f"{state}.csv", rows, "%.4f", ",", header=header, comments="")
    return bolt


def stud(workspace, job, length):
    bolt = joint("M16", kind=JointType.STUD, clamp=length - 48, length=length)
    return planning.add_group(workspace, job, plan(bolts=1, bolt=bolt))


def turned(workspace, job):
    setup = plan(bolts=1, method="torque-angle", coefficients={"coefficient": 2000.0})
    return planning.add_group(workspace, job, setup)


async def read(screen, name, *then):
    await screen.press("f")
    await screen.type(f"{name}\n")
    await screen.see(*then)


async def test_a_bolt_is_measured_from_two_files_with_no_gauge(workspace, job):
    group, bolt = stud(workspace, job, 150), save_scans("stud")
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.see("[Reference]")
        await read(screen, "loose.csv", "not saved yet", "Waveform and gate")
        await screen.press("enter")
        await screen.see("Saved the reference of bolt 1")
        await screen.press("a")
        await screen.see("Tighten", "f opens a scan")
        await read(screen, "loaded.csv", "Echo 1, reference in dots", "kN")
        await screen.press("enter")
        await screen.see("Saved bolt 1")
    status = bolt_status(workspace, group, 1)
    change = status.current.seen.value - status.reference.observation.value
    assert change * 1e9 == pytest.approx(bolt.change, rel=0.05)
    assert (status.reference.source, status.reference.instrument) == (Source.IMPORTED, "loose.csv")
    assert not status.result.holds


async def test_a_scan_with_no_unit_is_asked_about_and_a_guided_one_is_not_saved(workspace, job):
    group = stud(workspace, job, 120)
    save_scans("guided", header="time,amplitude")
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await read(screen, "loose.csv", "Unit of time")
        await screen.press("right", "enter")
        await screen.see("REFUSED", "higher frequency")
        await screen.press("enter")
        await screen.see("Not saved")
    assert bolt_status(workspace, group, 1).reference is None


async def test_the_spindle_is_chosen_and_the_controllers_verdict_holds_the_bolt(workspace, job):
    group = turned(workspace, job)
    result = json.loads((TRACES / "curve-rexroth-two-spindles.json").read_text())
    result["channels"][1]["result"] = "NOK"
    Path("two.json").write_text(json.dumps(result))
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await read(screen, "two.json", "has 2 curves")
        await screen.press("right", "right", "enter")
        await screen.see("not saved yet")
        await screen.press("enter")
        await screen.see("Saved bolt 1")
    status = bolt_status(workspace, group, 1)
    assert status.current.reading.instrument == "two.json, spindle 2"
    assert [hold.code for hold in status.result.holds] == ["rejected-by-tool"]


async def test_a_broken_bolt_is_saved_with_no_load(workspace, job):
    group = turned(workspace, job)
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await read(screen, TRACES / "curve-bolt-breaks.csv", "not saved yet")
        await screen.press("enter")
        await screen.see("Saved bolt 1", "has broken")
    status = bolt_status(workspace, group, 1)
    assert (status.result.estimate, status.current.seen.curve.collapsed) == (None, True)


async def test_a_trace_that_is_already_saved_is_questioned_until_that_reading_is_voided(
    workspace, job
):
    bolt = joint("M16", kind=JointType.STUD, clamp=102, length=150)
    planning.add_group(workspace, job, plan(bolts=2, bolt=bolt))
    save_scans("stud")
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        for outcome in ("Saved the reference of bolt 1", "already saved, for bolt 1 of Casing"):
            await read(screen, "loose.csv", "not saved yet")
            await screen.press("enter")
            await screen.see(outcome)
        await screen.press("escape", "u")
        await screen.see("Bolt 1 ─")
        await read(screen, "loose.csv", "not saved yet")
        await screen.press("enter")
        await screen.see("Saved the reference of bolt 1")
