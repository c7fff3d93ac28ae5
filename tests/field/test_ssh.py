"""Over a real sshd on loopback, through a relay that can be stalled and cut."""

import getpass
import os
import select
import shutil
import socket
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

import pytest
import serial

from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import Stage
from boltwright.drivers.sim.server import PtyServer
from boltwright.jobs import planning
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.upkeep.verifying import verify
from real_terminal import PROGRAM, RealTerminal
from support import SENDS_ON_KEY, Scripted, microseconds_at, plan, record, round_trip, wait_for

SSHD = shutil.which("sshd", path=os.environ["PATH"] + ":/usr/sbin")
pytestmark = pytest.mark.skipif(not (SSHD and shutil.which("ssh")), reason="needs OpenSSH's server")


class Relay:
    """Carries one connection."""

    def __init__(self, port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.stalled = self.cut = False
        threading.Thread(target=self._carry, args=[port], daemon=True).start()

    def _carry(self, port):
        with (
            suppress(OSError),
            self._listener,
            self._listener.accept()[0] as near,
            socket.create_connection(("127.0.0.1", port)) as far,
        ):
            while not self.cut:
                for ready in select.select([near, far] * (not self.stalled), [], [], 0.02)[0]:
                    if not (data := ready.recv(65536)):
                        return
                    (far if ready is near else near).sendall(data)


@pytest.fixture
def connect(tmp_path, workspace):
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", name], check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    Path("sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nPidFile none\nStrictModes no\n"
        f"AuthorizedKeysFile {tmp_path}/user.pub\nPasswordAuthentication no\nUsePAM no\n"
    )
    Path("known").write_text("test " + Path("host.pub").read_text())
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    relays = []

    def open_app():
        relays.append(relay := Relay(port))
        options = ["-F", "none", "-tt", "-i", "user", "-p", relay.port, "-o", "HostKeyAlias=test"]
        options += ["-o", "UserKnownHostsFile=known", "-o", "IdentitiesOnly=yes"]
        command = (
            f"echo $$ >{tmp_path}/pid; exec env LANG=C.UTF-8 XDG_STATE_HOME={tmp_path} "
            f"{PROGRAM} --db {workspace.path}"
        )
        return RealTerminal("ssh", *options, f"{getpass.getuser()}@127.0.0.1", command), relay

    command = [SSHD, "-D", "-e", "-f", tmp_path / "sshd_config"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as server:
        try:
            assert b"listening" in server.stderr.readline()
            yield open_app
        finally:
            for relay in relays:
                relay.cut = True
            server.kill()


@pytest.fixture
def flange(workspace, job):
    """A gauge that sends on its key, and a joint of 24 bolts with their references."""
    group = planning.add_group(workspace, job, plan(bolts=24, bolt_up=BoltUp(passes=(0.3, 0.7, 1))))
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    (profile := Path("gauge.toml").absolute()).write_text(SENDS_ON_KEY)
    with PtyServer(Scripted()) as gauge:
        workspace.store.save_setting("instruments", {"gauge": Assignment(str(profile), gauge.port)})
        yield group, gauge


def send(workspace, flange, kilonewtons):
    group, gauge = flange
    before = len(workspace.store.readings.of(group.id))
    gauge.device.chunks.append(
        f"{microseconds_at(kilonewtons + before % 2 / 10):.4f} 20.0\r\n".encode()
    )
    wait_for(lambda: len(workspace.store.readings.of(group.id)) > before)


def back_up_the_link():
    """Fills the buffers on the way, as a long stall would, so that the app's writes block."""
    pid = int(Path("pid").read_text())
    terminal = os.open(f"/proc/{pid}/fd/1", os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
    while select.select([], [terminal], [], 1)[1]:
        with suppress(BlockingIOError):
            os.write(terminal, b"\r" * 4096)
    os.close(terminal)
    return pid


def has_ended(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    return True


def test_a_link_that_stalls_and_is_cut_in_mid_pass(workspace, flange, connect):
    screen, relay = connect()
    with screen:
        screen.see("Pump")
        screen.press("\r\r", "Pass 1 of 3", "gauge ●")
        send(workspace, flange, 36)
        screen.see("Saved bolt 1")
        relay.stalled = True
        pid = back_up_the_link()
        for kilonewtons in [36] * 23 + [84] * 19:
            send(workspace, flange, kilonewtons)
        relay.cut = True
        wait_for(lambda: has_ended(pid))
    serial.Serial(flange[1].port, exclusive=True).close()

    screen, _ = connect()
    with screen:
        screen.see("Pump")
        screen.press("c", "Pass 2 of 3", f"Bolt {flange[0].plan.order[19]} to 84.0 kN", "gauge ●")
    assert verify(workspace).problems == []


def test_the_gauge_is_taken_over_from_a_link_that_died_in_silence(workspace, flange, connect):
    old, relay = connect()
    with old:
        old.see("Pump")
        old.press("\r\r", "gauge ●")
        relay.stalled = True
        back_up_the_link()
        new, _ = connect()
        with new:
            new.see("Pump")
            new.press("c", "Another Boltwright has the instruments")
            new.press("io", "● on")
            new.press("\x1b", "Pass 1 of 3")
            send(workspace, flange, 36)
            new.see("Saved bolt 1")
