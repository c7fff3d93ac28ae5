import json
import os
import random
import time

import pytest

from boltwright.core.errors import InputError
from boltwright.drivers.lines import LineFramer
from boltwright.drivers.link import LinkError, PortSettings, open_link
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice
from boltwright.drivers.session import Session
from boltwright.drivers.sim.server import PtyServer, SocketServer
from support import PATIENCE, Scripted, outside_data

PROFILE = """
name = "Test gauge"
quantity = "length"
temperature_unit = "F"
pattern = 'L=(?P<value>[\\d.,]+) ?(?P<unit>\\w+)(?: T=(?P<temperature>\\S+))?'
ignore = 'HELLO.*'
[errors]
'E1' = "No echo."
"""


def heard(driver, count, *chunks):
    samples, deadline = [], time.monotonic() + PATIENCE
    with (
        SocketServer(Scripted(*chunks)) as server,
        Session(make_driver(driver), server.port) as session,
    ):
        while len(samples) < count and time.monotonic() < deadline:
            samples += session.poll()
    assert len(samples) == count
    return samples


@pytest.fixture
def profile(tmp_path):
    path = tmp_path / "gauge.toml"
    path.write_text(PROFILE)
    return path


def test_a_profile_gives_values_in_si_and_nothing_else_becomes_one(profile):
    first, error, cut, second, wrong = heard(
        str(profile), 5, b"HELLO 12\r\nL=9.5", b"in T=68\rE1\n40.1mm\r\nL=240,25 mm\r\nL=3 kN\rL=2"
    )
    assert (first.value, first.temperature) == pytest.approx((0.2413, 20))
    assert second.value == pytest.approx(0.24025)
    assert (error.text, cut.garbled) == ("No echo.", True)
    assert "a unit of force" in wrong.text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_reads_however_notepad_saved_it(profile, encoding):
    profile.write_bytes(PROFILE.replace("Test", "Müller").replace("\n", "\r\n").encode(encoding))
    assert make_driver(str(profile)).name == "Müller gauge"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("quantity", "quantiy", "unknown field `quantiy`"),
        ('"length"', '"weight"', "weight"),
        ("?P<value>", "", "group named value"),
        ("?P<unit>", "", "needs a unit"),
        ("L=(", "L=((", "not a valid regular expression"),
        ('temperature_unit = "F"', "", "temperature_unit"),
        ("name =", "format = 99\nname =", "newer Boltwright"),
        ("name =", "name", "line 2"),
    ],
)
def test_a_bad_profile_says_what_is_wrong(profile, old, new, cause):
    profile.write_text(PROFILE.replace(old, new))
    with pytest.raises(InputError, match=cause):
        make_driver(str(profile))


def test_nortronic_converts_from_the_unit_it_names_and_never_guesses_one():
    unknown, live, final, back = heard(
        "nortronic",
        4,
        b"RE:F:85.4,C,OK,64,OK,4,NOK\r\nOK:2\r\nRE:T:UNT6,SNG0,ANG0,TRQ85.0,ADT0,NUM8\r\n",
        b"RE:D:61.2,C,17\r\nRE:F:100.0,C,OK,64,OK,4,NOK\r\nRE:F:20.0,A,NOK,9,OK,4,NOK\r\n",
    )
    assert "not named its unit" in unknown.text
    assert (live.final, final.final, back.loosening) == (False, True, True)
    assert (final.torque, final.angle) == pytest.approx((135.5818, 64))


def test_nortronic_on_the_lines_built_from_its_manual():
    frames = json.loads(outside_data("frames/torque-tools.json").read_text())["ascii_lines"]
    lines = [frame for frame in frames if frame["id"].startswith("nortronic")]
    samples = heard("nortronic", 2, *(bytes.fromhex(line["hex"]) + b"\r\n" for line in lines))
    assert [(s.torque, s.angle) for s in samples] == [
        (line["decoded"]["torque"], line["decoded"]["angle"]) for line in lines[1:]
    ]


def test_framing_does_not_depend_on_how_the_bytes_are_cut():
    rng = random.Random(5)
    lines = [rng.randbytes(rng.randint(1, 30)).hex().encode() for _ in range(200)]
    stream = b"".join(line + rng.choice([b"\r", b"\n", b"\r\n"]) for line in lines)
    cuts = sorted(rng.sample(range(len(stream)), 900))
    framer = LineFramer()
    chunks = (stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))
    assert [line for chunk in chunks for line in framer.feed(chunk)] == lines


def test_an_endless_line_is_dropped_whole():
    framer = LineFramer()
    notices = [item for _ in range(500) for item in framer.feed(b"7" * 10_000)]
    assert [type(item) for item in notices] == [Notice]
    assert list(framer.feed(b"77\r81.5\r")) == [b"81.5"]


def test_each_reason_a_port_will_not_open_is_told_apart(tmp_path):
    def refusal(port):
        with pytest.raises(LinkError) as error:
            open_link(str(port), PortSettings())
        return str(error.value)

    (tmp_path / "file").touch()
    with SocketServer(Scripted()) as gone:
        pass
    assert "There is no port" in refusal(tmp_path / "ttyUSB9")
    assert "not a serial port" in refusal(tmp_path / "file")
    assert "Nothing answers" in refusal(gone.port)
    assert "not an address" in refusal("socket://127.0.0.1")
    assert "not known" in refusal("pigeon://loft")
    if os.name == "posix":
        with PtyServer(Scripted()) as server, Session(make_driver("nortronic"), server.port):
            assert "in use" in refusal(server.port)
