"""Ports that are written as URLs."""

import socket
import threading
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from serial.rfc2217 import PortManager

from boltwright.drivers.link import LinkError, PortSettings
from boltwright.drivers.ports.address import Address
from boltwright.drivers.sim.server import SocketServer
from support import PATIENCE, Scripted, wait_for


def first_bytes(port, send=b""):
    with closing(Address(port).open(PortSettings())) as link:
        link.write(send)
        return wait_for(link.read)


def echo_over_rfc2217(listener):
    with listener.accept()[0] as client, serial.serial_for_url("loop://") as line:
        manager = PortManager(line, SimpleNamespace(write=client.sendall))
        while data := client.recv(1024):
            client.sendall(b"".join(manager.filter(data)))


def test_rfc2217_in_capitals():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        server = threading.Thread(target=echo_over_rfc2217, args=[listener], daemon=True)
        server.start()
        assert first_bytes(f"RFC2217://127.0.0.1:{listener.getsockname()[1]}", b"7") == b"7"
        server.join(PATIENCE)


def test_other_schemes_in_capitals():
    assert first_bytes("LOOP://", b"7") == b"7"
    with SocketServer(Scripted(b"7")) as server:
        assert first_bytes(server.port.upper()) == b"7"
    Path("Raw.jsonl").write_text('{"seconds": 0, "received": "7"}\n')
    assert first_bytes("REPLAY:Raw.jsonl") == b"7"
    assert Address("Replay:Raw.jsonl").is_replay


@pytest.mark.parametrize(
    ("port", "cause"),
    [
        ("rfc2217://", "like rfc2217://HOST:4545"),
        ("RFC2217://127.0.0.1", "like rfc2217://HOST:4545"),
        ("rfc2217://127.0.0.1:99999", "like rfc2217://HOST:4545"),
        ("socket://[", "like socket://HOST:4545"),
        ("loop://?logging=loud", "Check how it is written"),
        ("loop://?colour=red", "Check how it is written"),
        ("hwgrep://(", "Check how it is written"),
        ("alt://x?class=VERSION", "Check how it is written"),
        ("gauge://x", "not known"),
        ("://", "not known"),
        ("a\0b", "cannot be opened"),
        ("replay:a\0b", "cannot be read"),
    ],
)
def test_an_odd_port_is_refused_in_words(port, cause):
    with pytest.raises(LinkError, match=cause):
        Address(port).open(PortSettings())


def test_a_quiet_socket_is_probed_so_that_a_lost_wrench_is_noticed():
    with (
        SocketServer(Scripted()) as server,
        closing(Address(server.port).open(PortSettings())) as link,
    ):
        assert link._socket.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        if hasattr(socket, "TCP_KEEPIDLE"):
            assert link._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) == 5
