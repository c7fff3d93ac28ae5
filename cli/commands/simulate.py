import signal
import threading
from contextlib import suppress

import click

from boltwright.cli.common import Command, print_answer
from boltwright.drivers.ports.simulated_ports import announced
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig, sample_bolt, work_unattended
from boltwright.drivers.sim.server import PtyServer, SocketServer


@click.command("simulate", cls=Command)
@click.argument("driver")
@click.option("--pty", is_flag=True, help="Serve on a pty instead of a loopback socket.")
def command(driver: str, pty: bool, as_json: bool) -> None:
    """Serve a simulated instrument and print its port.

    It watches eight M20 studs being tightened to 120 kN, over and over, until Ctrl+C.
    """
    # A pic0rick records too briefly for the usual bolt.
    geometry = sample_bolt(0.030) if driver.lower().startswith("pic0rick") else sample_bolt()
    rig = Rig(SimulatedJoint(geometry, bolts=8))
    device = make_device(driver, rig)
    # So that being terminated also takes the port's marker away.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    serving = PtyServer if pty else SocketServer
    with suppress(KeyboardInterrupt), serving(device) as server, announced(server.port):
        print_answer(as_json, {"port": server.port}, server.port)
        work_unattended(rig, threading.Event())
