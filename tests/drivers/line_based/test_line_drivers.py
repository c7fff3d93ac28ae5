import json
import os
import random
from contextlib import closing

import pytest

from boltwright.core.errors import InputError
from boltwright.drivers.line_based.lines import LineFramer
from boltwright.drivers.link import LinkError, PortSettings, open_link
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice, Torque, Value
from boltwright.drivers.sim.server import Device, PtyServer, SocketServer
from support import PATIENCE, Listening, Scripted, outside_data, wait_for

PROFILE = """
name = "Test gauge"
quantity = "length"
temperature_unit = "F"
pattern = 'L=(?P<value>[\\d.,]+) ?(?P<unit>\\w+)(?: T=(?P<temperature>\\S+))?'
ignore = 'HELLO.*'
[errors]
'E1' = "No echo."
"""


def heard(driver, count, *chunks, **settings):
    with (
        SocketServer(Scripted(*chunks)) as server,
        Listening(make_driver(driver, settings), server.port) as listening,
    ):
        samples = listening.wait(object, count)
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


@pytest.mark.parametrize(
    ("prefix", "driver", "newton_metres"),
    [
        ("nortronic", "nortronic", [61.2, 85.4]),
        ("tohnichi", "tohnichi-m3", [85.4, 85.4]),
        ("mark10", "mark10", [8.54, -42.35 * 0.1129848, 8.54, None]),
    ],
)
def test_the_example_lines_built_from_the_manuals(prefix, driver, newton_metres):
    frames = json.loads(outside_data("frames/torque-tools.json").read_text())["ascii_lines"]
    lines = [bytes.fromhex(f["hex"]) + b"\r\n" for f in frames if f["id"].startswith(prefix)]
    settings = {} if driver == "nortronic" else {"unit": "Nm"}
    samples = heard(driver, len(newton_metres), *lines, **settings)
    assert [getattr(s, "torque", None) for s in samples] == pytest.approx(newton_metres)


@pytest.mark.parametrize(
    ("driver", "unit", "line", "si"),
    [
        ("tohnichi-m3", "kgf·m", b"RE,042,012.5,25/03/14,09:26:53\r\n", 122.583),
        (
            "tohnichi-m3",
            "lbf·ft",
            b"RE,042,+085.4,nm ,+064,deg ,OO, 700123B,25/03/14,09:26:53\r\n",
            85.4,
        ),
        ("mark10", "", b"-42.35 lbFin\r\n", -4.78491),
        ("mark10-force", "", b"1.724 N\r\n", 1.724),
        ("mark10-force", "", b"100.0 lbF\r\n", 444.822),
        ("mark10-force", "", b"-18.78 lbF\r\n", 83.5376),
        ("digimatic", "in", b"01A-000.0018\r", -45.72e-6),
        ("digimatic", "mm", b"01A+0000.1234\r", 123.4e-6),
        ("sylvac", "mm", b" 012.345\r", 12.345e-3),
        ("cdi", "", b"+  2.1380, MM\r\n", 2.138e-3),
        ("cdi", "", b"- 0.00150, IN\r\n", -38.1e-6),
        ("and", "", b"ST,NT,+0012.34kg\r\n", 121.014),
        ("and", "", b"US,G ,+0012,34 t\r\n", 121014),
        ("scpi-resistance", "", b"+2.34500000E+01\r\n", 23.45),
    ],
)
def test_published_lines(driver, unit, line, si):
    (sample,) = heard(driver, 1, line, unit=unit)
    assert (sample.torque if isinstance(sample, Torque) else sample.value) == pytest.approx(
        si, rel=1e-5
    )


@pytest.mark.parametrize(
    ("driver", "lines"),
    [
        (
            "digimatic",
            [b"911", b"912", b"1IT-007R V2", b"01A-000.0", b"01A+00001234", b"02A+001.2345"],
        ),
        ("sylvac", [b"ERR3", b"SY233.1.1", b"12.345", b"+012."]),
        ("cdi", [b"2.1380, MM", b"+  2.1380, M", b"+  2.1380"]),
        ("mark10", [b"*10", b"1.724 N", b"8.540 N", b"8.5 8.540 Nm"]),
        ("mark10-force", [b"*10", b"8.540 Nm"]),
        ("and", [b"OL,GS,+9999999kg", b"ST,TR,+0012.34kg", b"ST,GS,+0012.3", b"+0012.34kg"]),
        ("scpi-resistance", [b"+9.90000000E+37", b"HEWLETT-PACKARD,34401A,0,11-5-2", b"+2.345000"]),
        (
            "tohnichi-m3",
            [
                b"RE,042,085.4,25/03/14",
                b"RE,042,08540,25/03/14,09:26:53",
                b"042,085.4,25/03/14,09:26:53",
            ],
        ),
        (
            "nortronic",
            [b"RE:T:UNT0,SNG0", b"RE:F:85.4,C,OK,6", b"RE:T:UNT12,SNG0", b"RE:D:6.1,C,1"],
        ),
    ],
)
def test_errors_identities_and_half_lines_are_never_readings(driver, lines):
    found = make_driver(driver)
    if choices := found.profile.unit_choices:
        found.configure({"unit": choices[0]})
    assert not any(isinstance(found.decode(line), Value | Torque) for line in lines)


@pytest.mark.parametrize(
    ("driver", "line", "cause"),
    [
        ("and", b"LO,GS,+    .  kg", "out of the indicator's range"),
        ("and", b"HD,GS,+0012.34kg", "holding an old value"),
        ("and", b"ST,GS,+0012.34 g", "Set it to kg"),
        ("mark10-force", b"150 mN", "Set it to N"),
        ("mark10-force", b"-12.5 ozF", "Set it to N"),
        ("mark10-force", b"*10", "does not know the request"),
        ("mark10", b"85 Nmm", "too small"),
        ("mark10", b"1.724 N", "a unit of force"),
        ("cdi", b"ST,NT,+0012.34kg", "does not know this line"),
    ],
)
def test_a_fault_names_its_cause_and_not_the_baud_rate(driver, line, cause):
    text = make_driver(driver).decode(line).text
    assert (cause in text, "baud" in text) == (True, False)


class Repeating(Device):
    def __init__(self, line=b""):
        self.line = line

    def exchange(self, received):
        return self.line + received


@pytest.mark.parametrize(
    ("driver", "line", "cause"),
    [
        ("and", b"ST,PT,+0012.34kg\r\n", "Only lines like 'ST,PT,+0012.34kg' arrive"),
        ("cdi", b"", "Only the request comes back"),
    ],
)
def test_lines_that_are_all_passed_over_are_not_called_silence(driver, line, cause, monkeypatch):
    monkeypatch.setattr("boltwright.drivers.ports.session.SILENCE_SECONDS", 0.2)
    with SocketServer(Repeating(line)) as server, Listening(driver, server.port) as listening:
        listening.notice(cause)


@pytest.mark.parametrize(
    ("driver", "line", "remark"),
    [
        ("nortronic", "RE:F:85.4,C,OK,64,OK,4,NOK", "torque OK. It judged the angle OK."),
        ("nortronic", "RE:F:85.4,C,NOK,64,OK,4,OK", "torque NOT OK. It judged the angle OK."),
        ("nortronic", "RE:F:85.4,C,OK,64,NOK,4,OK", "torque OK. It judged the angle NOT OK."),
        ("tohnichi-m3", "OO", "torque OK. It judged the angle OK."),
        ("tohnichi-m3", "H-", "torque too high."),
        ("tohnichi-m3", "LH", "torque too low. It judged the angle too large."),
        ("tohnichi-m3", "OD", "torque OK. It judged that the bolt was already tight."),
        ("tohnichi-m3", "DN", "that it was pulled the wrong way."),
        ("tohnichi-m3", "--", ""),
    ],
)
def test_a_wrench_keeps_its_own_verdict(driver, line, remark):
    found = make_driver(driver)
    found.decode(b"RE:T:UNT0,SNG0")
    if driver == "tohnichi-m3":
        line = f"RE,001,+100.0,nm,+090,deg,{line},123456A,16/12/31,12:59:59"
    said = found.decode(line.encode()).remark
    assert said.removeprefix("The wrench judged ").removeprefix("the ") == remark


def test_the_meter_is_sent_nothing_while_it_measures_and_is_left_in_local():
    meter, driver = Scripted(), make_driver("scpi-resistance")
    assert (driver.port_settings.dtr, driver.reply_seconds) == (True, 3)
    driver.reply_seconds = PATIENCE
    asked = b"SYST:REM\nMEAS:RES? DEF,DEF\n"
    with PtyServer(meter) as server:
        with Listening(driver, server.port) as listening:
            wait_for(lambda: meter.received == asked)
            listening.instrument._session.stopping.set()
            meter.chunks.append(b"+2.34500000E+01\r\n")
        assert [sample.value for sample in listening.of(Value)] == [23.45]
        wait_for(lambda: meter.received == asked + b"SYST:LOC\n")


def test_a_profile_of_format_1_names_no_bolt_but_does_name_a_changed_unit(profile):
    text = """name = "Old"
quantity = "elongation"
unit = "mm"
pattern = 'B(?P<bolt>\\d+) (?P<value>[\\d.]+) MM'
"""
    for version, bolt in ((1, None), (2, 3)):
        profile.write_text(f"format = {version}\n{text}")
        driver = make_driver(str(profile))
        assert driver.decode(b"B03 0.471 MM").bolt == bolt
        assert "from 'mm' to 'in'" in driver.decode(b"B03 0.018 IN").text


def test_a_tail_that_begins_with_its_decimal_mark_is_not_a_reading(profile):
    profile.write_text(PROFILE.replace("L=", ""))
    tail, whole = heard(str(profile), 2, b".25 mm\r\n.25 mm\r\n")
    assert ("lost its start" in tail.text, whole.value) == (True, 0.00025)


def test_a_line_with_no_unit_is_no_reading_until_one_is_chosen():
    (notice,) = heard("digimatic", 1, b"01A+001.2340\r")
    assert (type(notice), notice.bare_number) == (Notice, 1.234)
    with pytest.raises(InputError, match="a unit of force"):
        make_driver("digimatic", {"unit": "kN"})


def test_a_line_that_broke_off_does_not_join_the_next():
    device = Scripted(b"8")
    with SocketServer(device) as server, Listening("mark10", server.port) as listening:
        wait_for(lambda: device.received.count(b"?") > 1)
        device.chunks += [b"8.540 Nm\r\n", b"8.541 Nm\r\n"]
        assert [sample.torque for sample in listening.wait(Torque)] == [8.541]


def test_the_tail_of_a_line_met_on_connecting_is_not_a_reading():
    tail, whole = heard("mark10", 2, b"40 Nm\r\n8.540 Nm\r\n")
    assert ("lost its start" in tail.text, whole.torque) == (True, 8.54)


def test_a_stray_byte_does_not_cost_a_wrench_its_next_result():
    device = Scripted(b"\xff")
    driver = make_driver("tohnichi-m3", {"unit": "Nm"})
    with SocketServer(device) as server, Listening(driver, server.port) as listening:
        wait_for(lambda: getattr(driver, "_framer", None) and driver._framer._pending)
        # As if the byte had come a while ago.
        driver._heard_at -= 1.2
        device.chunks.append(b"\x00RE,042,082.0,25/03/14,09:26:53\r\n")
        assert listening.wait(Torque)[0].torque == 82


def test_the_sylvac_cable_is_powered_as_it_needs():
    with closing(open_link("loop://", make_driver("sylvac").port_settings)) as link:
        port = link._serial
        assert (port.dtr, port.rts) == (True, False)
        assert (port.bytesize, port.parity, port.stopbits) == (7, "E", 2)


def test_silence_and_garbage_are_told_apart():
    with (
        SocketServer(Scripted(b"\xf8\x80\xfe\r")) as server,
        Listening("cdi", server.port) as listening,
    ):
        assert "baud rate" in listening.notice("Cannot read").text
        assert not listening.notice("nothing whole arrives").garbled


def test_a_port_without_permission(tmp_path, monkeypatch):
    # The tests may run as root, whom no mode bits stop.
    def denied(*arguments):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("serial.serialposix.os.open", denied)
    with pytest.raises(LinkError, match=r"no permission.*dialout"):
        open_link("/dev/ttyUSB0", PortSettings())


def test_framing_does_not_depend_on_how_the_bytes_are_cut():
    rng = random.Random(5)
    lines = [rng.randbytes(rng.randint(1, 30)).hex().encode() for _ in range(200)]
    stream = b"".join(line + rng.choice([b"\r", b"\n", b"\r\n"]) for line in lines)
    cuts = sorted(rng.sample(range(len(stream)), 900))
    framer = LineFramer()
    chunks = (stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))
    assert [line for chunk in chunks for line in framer.cut(chunk)] == lines


def test_an_endless_line_is_dropped_whole():
    framer = LineFramer()
    notices = [item for _ in range(500) for item in framer.cut(b"7" * 10_000)]
    assert [type(item) for item in notices] == [Notice]
    assert list(framer.cut(b"77\r81.5\r")) == [b"81.5"]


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
        with PtyServer(Scripted()) as server, closing(open_link(server.port, PortSettings())):
            assert "in use" in refusal(server.port)
