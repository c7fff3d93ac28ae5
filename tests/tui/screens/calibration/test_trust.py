"""Waveforms, calibration and the working, by keys."""

import pytest

from boltwright.core.records import BoltState, Stage
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import SocketServer
from boltwright.jobs.demo.simulation import open_demo
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.review.history import group_history
from boltwright.jobs.status import bolt_status
from support import KN, joint, microseconds_at, record, round_trip, terminal


@pytest.fixture
def simulated(workspace):
    simulated = SimulatedJoint(joint(), 4, seed=3)
    with SocketServer(make_device("sim-scan", Rig(simulated))) as server:
        workspace.store.save_setting(
            "instruments", {Role.GAUGE: Assignment("sim-scan", server.port)}
        )
        yield simulated


async def capture(screen, simulated, bolt, outcome, *phrases):
    simulated.lift()
    await screen.see("REFUSED")
    simulated.move_to(bolt)
    await screen.see("● steady", *phrases)
    await screen.save_when_steady(outcome)


async def test_a_job_on_waveforms_with_a_wrong_bolt_caught(workspace, group, simulated):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.see("dB good")
        for bolt in (1, 2, 3, 4):
            await capture(screen, simulated, bolt, f"reference of bolt {bolt}", f"Bolt {bolt} ─")
        simulated.bolts[1].load = simulated.bolts[3].load = 120 * KN
        await capture(
            screen, simulated, 3, "Not saved. The waveform looks like bolt 3's", "Bolt 1 ─"
        )
        await screen.press("escape")
        await capture(screen, simulated, 1, "Saved bolt 1", "■ STOP")
        await screen.type("w")
        await screen.see("timed on two echoes", "material constants")
        await screen.press("escape", "left", "a")
        await screen.see("Waveform and gate", "Echo 2, reference in dots", "signal")
    status = bolt_status(workspace, group, 1)
    assert status.result.estimate.load == pytest.approx(120 * KN, rel=0.005)
    assert len(workspace.waveforms.load(status.reference.id)[0].samples) > 9000


async def test_a_waveform_read_tight_is_timed_against_the_reference_taken_afterwards(
    workspace, group, simulated
):
    simulated.bolts[1].load = 115 * KN
    async with terminal(workspace) as screen:
        await screen.type("\n\n\t\t")
        await screen.see("NO REFERENCE")
        await capture(screen, simulated, 1, "Saved bolt 1")
        simulated.bolts[1].load = 0
        await screen.type("\tg1\n")
        await screen.see("[Reference]", "dB good")
        await capture(screen, simulated, 1, "Saved bolt 1")
    status = bolt_status(workspace, group, 1)
    assert status.state is BoltState.LOOSENED
    assert status.current.seen.echo.against == status.reference.id
    assert status.result.estimate.load == pytest.approx(115 * KN, rel=0.005)


async def test_a_typed_calibration_survives_leaving_and_re_evaluates_the_group(workspace, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(microseconds_at(100)))
    points = "".join(
        f"{1.1 * load:g} {microseconds_at(load):.4f} 20\n" for load in (0, 40, 80, 120)
    )
    async with terminal(workspace) as screen:
        await screen.type("\nkn")
        await screen.see("Choose regression for")
        await screen.type(f"\n{points}")
        await screen.see("slope 1.0999", "Only 1 bolt", "Residuals, kN")
    async with terminal(workspace) as screen:
        await screen.type("\nkn\n")
        for _ in range(2):
            await screen.press("right")
            await screen.type(points)
        await screen.see("That is enough")
        await screen.type("sLot 7\n\n\n")
        await screen.see("applied Lot 7", "9 points on 3 × M20 8.8")
        await screen.type("v")
        await screen.see("Known load, kN")
    entry = group_history(workspace, workspace.group(group.id))[-1]
    assert entry.assessed.result.estimate.load / KN == pytest.approx(110, abs=0.05)
    assert entry.earlier[0].result.estimate.load / KN == pytest.approx(100, abs=0.05)


async def test_a_calibration_from_a_file(workspace, group, tmp_path):
    rows = [
        f"{b};{t};{200 * (1 + 110e-6 * t):.4f}".replace(".", ",")
        for b in "ABC"
        for t in (0, 20, 40, 60)
    ]
    (tmp_path / "bath.csv").write_text("\n".join(["Bolt;Temp (C);Ultrasonic length (mm)", *rows]))
    async with terminal(workspace) as screen:
        await screen.type("\nkntemp\nfbath.csv\n")
        await screen.see("Result: 109.5 ±", "Read 12 points")


async def test_in_the_demo_instruments_feed_the_calibration_and_the_placing_routine():
    with open_demo() as demo:
        async with terminal(demo.workspace, demo) as screen:
            await screen.type("\nkn\nm")
            for number, load in enumerate(("0.0", "43."), 1):
                await screen.see(f"now {load}", "steady ")
                await screen.save_when_steady(f"Point {number} is kept", "steady ")
                await screen.press("space")
            await screen.see("Result: slope")
            await screen.press("escape", "escape", "down", "down", "enter", "a", "p")
            for number in (1, 2, 3):
                await screen.see("now")
                await screen.save_when_steady(f"Point {number} is kept", "steady ")
            await screen.see("ns a placing")


async def test_a_guard_band_is_a_job_option(workspace, job, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(microseconds_at(118)))
    async with terminal(workspace) as screen:
        await screen.type("\ne\n\nguard\n")
        await screen.see("1 low")
        await screen.type("s")
        await screen.see("leaves no")
