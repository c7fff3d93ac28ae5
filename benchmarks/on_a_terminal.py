"""First paint, delays and traffic of the real program on a pty at 80×24.

python benchmarks/on_a_terminal.py LARGE.db [paint] [delay] [traffic] [stream]
"""

import random
import re
import statistics
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from large_database import add_job

from alarm_rig import STREAMS, Pushed
from boltwright.core.records import JobSettings, Stage
from boltwright.jobs import planning
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.workspace import Place, Workspace
from real_terminal import PROGRAM, RealTerminal
from support import SENDS_ON_KEY, microseconds_at, plan, record, round_trip

EMPTY_APP = """
from textual.app import App
from textual.widgets import Label
class Empty(App):
    def compose(self):
        yield Label("painted")
Empty().run()
"""
DOWN, ESCAPE = "\x1b[B", "\x1b"


def first_paint(folder, large):
    with closing(Workspace(folder / "small.db")) as small:
        planning.add_group(small, planning.create_job(small, JobSettings("Pump")), plan())
    programs = {
        "empty Textual app": ([sys.executable, "-c", EMPTY_APP], b"painted"),
        "one small job": ([PROGRAM, "--db", folder / "small.db"], b"Pump"),
        "large database": ([PROGRAM, "--db", large], b"Tower"),
    }
    times = {name: [] for name in programs}
    for _ in range(15):
        for name, (command, marker) in programs.items():
            with RealTerminal(*command, controlling=False) as screen:
                times[name].append(screen.arrival(marker, screen.began) - screen.began)
    empty = statistics.median(times["empty Textual app"])
    for name, found in times.items():
        middle = statistics.median(found)
        print(f"first paint, {name}: {middle * 1e3:.0f} ms, {middle / empty:.2f}×")


def spread(name, seconds):
    middle, high = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
    print(f"{name}: median {middle * 1e3:.0f} ms, 95th percentile {high * 1e3:.0f} ms")


@contextmanager
def tightening(folder, name, bolts, profile):
    """The app on the first bolt of a referenced joint, with a gauge connected."""
    (folder / "gauge.toml").write_text(profile)
    with Pushed() as gauge, closing(Workspace(folder / f"{name}.db")) as workspace:
        job = planning.create_job(workspace, JobSettings("Pump"))
        group = planning.add_group(workspace, job, plan(bolts=bolts))
        with workspace.store.transaction():
            for bolt in group.plan.positions:
                record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
        chosen = {"gauge": Assignment(str(folder / "gauge.toml"), gauge.port)}
        workspace.store.save_setting("instruments", chosen)
        with RealTerminal(PROGRAM, "--db", workspace.path) as screen:
            screen.see("Pump")
            screen.press("\r\r", "gauge ●")
            yield screen, gauge


def shown_at(screen, since, phrase):
    """When the chunk came that put the phrase on the screen."""
    while True:
        if (at := screen.draw_until(phrase)) is not None:
            return at - since
        assert time.perf_counter() - since < 10, screen.text
        time.sleep(0.1)


def delays(folder, large):
    draw = random.Random(1)
    with tightening(folder, "live", 24, STREAMS) as (screen, gauge):
        found = []
        for n in range(300):
            celsius = 20 + (n % 9 + 1) / 10
            sent = gauge.send(n % 100, celsius)
            time.sleep(draw.uniform(0.09, 0.11))
            found.append(shown_at(screen, sent, f"{celsius:.1f} °C"))
        spread("gauge to screen", found)
    for bolts in (24, 1000):
        with closing(Workspace(folder / f"keys{bolts}.db")) as workspace:
            (group,) = workspace.groups(add_job(workspace, "Pump", 1, bolts, draw))
            workspace.remember_place(Place(group.id, Stage.AUDIT, 1))
        with RealTerminal(PROGRAM, "--db", workspace.path) as screen:
            screen.see("Pump")
            screen.press("c", "Audit")
            found = []
            for n in range(200):
                bolt = n % 24 + 1
                screen.press(f"g{bolt}\r{microseconds_at(118.8):.3f} 20", "not saved yet")
                time.sleep(0.1)
                sent = time.perf_counter()
                screen.send("\r")
                time.sleep(0.1)
                found.append(shown_at(screen, sent, f"Saved bolt {bolt}:"))
            spread(f"key to saved, {bolts} bolts with ten readings each", found)
    with RealTerminal(PROGRAM, "demo") as screen:
        screen.see("Pump")
        screen.press("\r" + DOWN * 2 + "\r", "signal")
        found = []
        while len(found) < 60:
            time.sleep(1)
            screen.see("● steady")
            bolt = re.search(r"─ Bolt (\d+)", screen.text)[1]
            sent = time.perf_counter()
            screen.send("\r")
            time.sleep(0.1)
            found.append(shown_at(screen, sent, f"reference of bolt {bolt}."))
            time.sleep(0.2)
            if "[Tighten]" in screen.text:
                screen.send(f"\x1b[Zg{int(bolt) % 4 + 1}\r")
        spread("key to saved, a live waveform", found)


def rate(screen, name, act, seconds=20):
    """`act` is called twice a second."""
    began = time.perf_counter()
    for step in range(2 * seconds):
        act(step)
        time.sleep(0.5)
    sent = sum(len(data) for at, data in screen.chunks if at > began)
    print(f"{name}: {sent / (time.perf_counter() - began) / 1e3:.2f} kB/s")


def traffic(folder, large):
    for flags in ([], ["--low-bandwidth"]):
        mode = ", low bandwidth" * bool(flags)
        with RealTerminal(PROGRAM, *flags, "demo") as screen:
            screen.see("Pump")
            screen.press("c", "● steady")
            for bolt in range(1, 9):
                screen.see("● steady")
                screen.press("\r", f"reference of bolt {bolt}")

            def tighten(step):
                done = "■ STOP" in screen.prose or "OVER" in screen.prose
                screen.send(" " if not done else "\r" if "● steady" in screen.prose else "")

            rate(screen, f"tightening{mode}", tighten, 60)
        with RealTerminal(PROGRAM, *flags, "demo") as screen:
            screen.see("Pump")
            screen.press("\r" + DOWN * 2 + "\r", "signal")
            screen.press("a", "Waveform and gate")
            time.sleep(2)
            rate(screen, f"live A-scan{mode}", lambda step: None)
    with tightening(folder, "idle", 24, SENDS_ON_KEY) as (screen, _):
        time.sleep(1)
        rate(screen, "idle", lambda step: None, 5)


def resident(screen, key="VmRSS"):
    lines = Path(f"/proc/{screen.process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) * 1024 / 1e6


def stream(folder, large):
    draw = random.Random(1)
    with tightening(folder, "stream", 24, STREAMS) as (screen, gauge):
        for sent in range(1, 200_001):
            gauge.send(draw.uniform(0, 100))
            if sent % 1000 == 0:
                gauge.send(50, celsius := 21 + sent // 1000 % 9)
                screen.see(f"{celsius:.1f} °C")
            if sent % 40_000 == 0:
                print(f"after {sent:,} samples: {resident(screen):.1f} MB")


PARTS = {"paint": first_paint, "delay": delays, "traffic": traffic, "stream": stream}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or PARTS:
            PARTS[part](Path(scratch), Path(sys.argv[1]))
