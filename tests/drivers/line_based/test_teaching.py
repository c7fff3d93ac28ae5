"""What a taught profile takes, asks about, passes over and refuses.

The lines with MM and two flags are in the format of the Panametrics 8500's manual. The rest are
invented.
"""

import msgspec
import pytest

from boltwright.core.units.quantities import Quantity
from boltwright.drivers.line_based.heard import HeardLines
from boltwright.drivers.line_based.profiled import ProfiledDriver
from boltwright.drivers.line_based.shapes import Meanings, shape_of
from boltwright.drivers.line_based.sniffer import judge_bytes
from boltwright.drivers.line_based.teaching import Lesson, LineUse
from boltwright.drivers.samples import Notice, Value
from boltwright.drivers.sim.server import PtyServer
from support import MM, Listening, Scripted, wait_for


def lesson_of(lines, value=0, said=None, pause=0.5, **more):
    """The first line is picked. `said` has what the user says of other lines."""
    heard, picked = HeardLines(), shape_of(lines[0])
    for count, line in enumerate(lines):
        heard.add(line, count * pause)
    meanings = Meanings(value, **{"fixed": heard.likely_fixed(picked)} | more)
    others = Lesson(heard, picked, meanings, {}).others
    uses = {other.pattern: (said or {}).get(other.example) for other in others}
    return Lesson(heard, picked, meanings, uses)


def taught(lines, value=0, unit="mm", **more):
    profile = lesson_of(lines, value, **more).profile("Test", Quantity.ELONGATION, unit, "°C")
    driver = ProfiledDriver(profile)
    return lambda line: driver.decode(line.encode())


@pytest.mark.parametrize(
    ("line", "index", "later", "millimetres", "other"),
    [
        ("B01 L= 81.494mm 20.0C", 1, "B12 L=181.500mm -3.5C", 181.5, "B01 V= 81.494mm 20.0C"),
        ("13,81.494,20.0", 1, "14,82.100,23.5", 82.1, "13,81.4"),
        ("0,471 mm;20,0", 0, "-0,002 mm;19,5", -0.002, "0,471 mm"),
        ("0,471 mm", 0, "-,002 mm", -0.002, "0,471"),
        ("2026-03-14 [+0.4712]", 3, "2026-04-01 [-0.0010]", -0.001, "2026-03-14 []"),
        ("01.03.2026 09:05 0,471 mm", 5, "02.04.2026 10:00 0,5 mm", 0.5, "01.03.2026 09:05"),
        ("14-MAR-26 9:05 AM 0.47 mm", 4, "01-APR-26 1:00 PM 0.5 mm", 0.5, "14-MAR-26 9:05 AM"),
        ("L(1) 1.2E+02 *", 1, "L(1) 9.9E-01 *", 0.99, "L(1) ERR *"),
        ("\x02  81494", 0, "\x03\x02 182100", 182100, "E01"),
        ("1.924 MM - m", 0, "-.0001 MM - m", -0.0001, "LOS"),
        ("1.924 MM - m", 0, "1.9305 MM - m", 1.9305, "1.9305 1.9305 MM - m"),
        ("-.0001", 0, "+1.9240", 1.924, "V2.1000"),
        ("A-00.002", 0, "A+00.471", 0.471, "BATTERY LOW 3.1"),
        ("CH1-0.002 mm", 1, "CH1+0.471 mm", 0.471, "CH2+0.471 mm"),
        ("0.471  20.5", 0, "-  0.002 -3.5", -0.002, "0.471"),
        ("0 mm", 0, "0.25 mm", 0.25, "-- mm"),
    ],
)
def test_signs_decimals_and_dates_may_change(line, index, later, millimetres, other):
    read = taught([line], index)
    assert read(line).doubt == read(later).doubt == ""
    assert read(later).value == pytest.approx(millimetres * MM)
    assert isinstance(read(other), Notice)


def test_other_lines_seen_are_passed_over_and_an_unknown_one_interrupts():
    read = taught(["0.471 mm", "OK", "TEMP 20.5", "118.2 kN"] * 3)
    assert [read(line) for line in ("OK", "TEMP -3.25", "0.0 kN")] == [None] * 3
    assert read("0.480 mm").value == pytest.approx(0.48 * MM)
    unknown = read("NO ECHO")
    assert ("does not know this line" in unknown.text, "baud" in unknown.text) == (True, False)


@pytest.mark.parametrize(
    ("first", "second", "index"),
    [
        ("CH1 0.471 mm", "CH2 0.250 mm", 1),
        ("A+00.471", "B+00.250", 0),
        ("1,0.471", "2,0.250", 1),
        ("01A+000.471", "02A+000.250", 1),
        ("0.471", "20.5", 0),
        ("0.471 mm", "0.0185 in", 0),
    ],
)
def test_a_second_channel_is_never_a_silent_reading(first, second, index):
    read = taught([first, second] * 3, index)
    assert (read(first).value, read(second)) == (pytest.approx(0.471 * MM), None)
    unseen = taught([first] * 3, index)(second)
    assert isinstance(unseen, Notice) or unseen.doubt


@pytest.mark.parametrize("label", ["CH", ""])
def test_a_second_channel_is_passed_over_whatever_its_flags(label):
    read = taught([f"{label}1 0.471 MM - m", f"{label}2 0.250 MM - m"] * 3, 1)
    assert read(f"{label}2 0.900 MM H m") is None
    assert read(f"{label}1 0.900 MM H m").doubt


def test_channels_that_look_the_same_are_noticed_and_a_flicker_is_not():
    assert lesson_of(["0.471", "0.250", "0.472", "0.250", "0.471", "0.251"]).mixes_channels(False)
    assert lesson_of(["0.471", "0.250", "0.100"] * 3).mixes_channels(False)
    assert lesson_of(["0.471", "0.250"], pause=0.02).mixes_channels(on_key=True)
    assert not lesson_of(["0.471", "0.250"]).mixes_channels(on_key=True)
    assert not lesson_of(["0.471", "0.472"] * 6).mixes_channels(False)
    assert not lesson_of([f"0.{n}00" for n in range(10)]).mixes_channels(False)


@pytest.mark.parametrize(
    ("good", "flagged", "index"),
    [
        ("1.924 MM - m", "1.930 MM H m", 0),
        ("1.924 MM", "1.930 MM *", 0),
        ("1.924 MM OK", "1.930 MM HOLD", 0),
        ("M+1.924", "L+1.930", 0),
        ("0,1.924", "1,1.930", 1),
        ("1.92", "1.930", 0),
    ],
)
def test_a_flag_is_asked_about_until_the_user_says_what_it_means(good, flagged, index):
    lines = [good] * 3 + [flagged] * 3
    for read in (taught([good], index), taught(lines, index)):
        assert read(flagged).value == pytest.approx(1.93 * MM)
        assert (read(good).doubt, flagged in read(flagged).doubt) == ("", True)
    assert taught(lines, index, said={flagged: LineUse.READING})(flagged).doubt == ""
    held = taught(lines, index, said={flagged: LineUse.NO_SIGNAL})(flagged)
    assert ("no signal" in held.text, held.garbled) == (True, False)


def test_a_counter_may_change():
    assert taught(["1,0.471", "2,0.471", "3,0.472"], 1)("40,0.471").doubt == ""
    assert taught(["1,0.471"], 1, fixed=frozenset())("2,0.471").doubt == ""


@pytest.mark.parametrize(
    ("lines", "later", "words"),
    [
        (["1.924 MM - m"], "0.0758 IN - m", "from 'mm' to 'in'"),
        (["1.924 MM", "1.924 MM", "0.0758 IN"], "0.0758 IN", "from 'mm' to 'in'"),
        (["1.924"], "0.076 in", "from 'mm' to 'in'"),
        (["L(mm)=1.924"], "L(in)=0.076", "from 'mm' to 'in'"),
    ],
)
def test_a_changed_unit_is_named(lines, later, words):
    assert words in taught(lines)(later).text


def test_a_changed_unit_of_temperature_is_named():
    assert "from '°C' to '°F'" in taught(["1.924mm 20.0C"], temperature=1)("1.924mm 68.0F").text


def test_a_bolt_number_is_read():
    sample = taught(["G1 B03 +0.0123 IN"], 2, "in", bolt=1)("G2 B12 +0.0100 IN")
    assert (sample.bolt, sample.value, sample.doubt) == (12, pytest.approx(0.254 * MM), "")
    assert taught(["BOLT-3 0.471"], 1, bolt=0)("BOLT-14 0.471").bolt == 14


def test_the_pace_is_that_of_the_reading_and_a_rare_line_is_not_forgotten():
    assert lesson_of(["0.471 mm", "OK"] * 4).interval == 1.0
    assert taught(["0.471 mm", "READY", *["0.471 mm"] * 500])("READY") is None


def test_seven_bits_with_parity_are_recognised_and_garbage_is_not():
    line = b"+012.345 mm\r\n"
    even = bytes(byte | (byte.bit_count() % 2) << 7 for byte in line)
    settings, text = judge_bytes(even, 4800)
    assert (settings.data_bits, settings.parity, text) == (7, "E", line)
    assert judge_bytes(line, 4800).settings.data_bits == 8
    assert judge_bytes(b"\xf8\x80\x00\xfe\x98\xe6\r", 4800) is None


@pytest.mark.parametrize("heard_lifted", [True, False])
def test_a_signal_figure_that_falls_to_zero_is_never_a_silent_reading(heard_lifted):
    read = taught(["0.472 mm Q=85", "0.472 mm Q=82", *["0.472 mm Q=0"] * heard_lifted])
    assert [read(f"0.475 mm Q={strength}").doubt for strength in (7, 100)] == ["", ""]
    assert read("0.475 mm Q=0").doubt


def test_a_signal_figure_on_a_line_of_its_own_can_be_taught_as_no_signal():
    lines = ["0.472 mm", "AMP 78", "0.472 mm", "AMP 0"]
    read = taught(lines, said={"AMP 0": LineUse.NO_SIGNAL})
    assert read("AMP 51") is None
    assert "no signal" in read("AMP 0").text


def test_an_idle_second_channel_is_passed_over():
    assert taught(["CH1 0.471 mm L", "CH2 0.250 mm L"] * 3, 1)("CH2 --.--- mm -") is None


def test_a_gauge_that_now_shows_another_kind_of_value_is_named():
    assert "from 'mm' to 'µs'" in taught(["0.471 mm 20.0 C"])("81.550 us 20.0 C").text


RECORD = ["ELONG 0.000 mm", "SIGNAL OK", "BOLT 01", "ELONG 0.001 mm", "SIGNAL LOST", "BOLT 02"]


@pytest.mark.parametrize(
    ("on_key", "burst", "wanted"),
    [
        (True, "BOLT 07|ELONG 0.460 mm|SIGNAL OK", [7]),
        (True, "ELONG 0.460 mm|BOLT 07", [7]),
        (True, "BOLT 07|ELONG 0.460 mm|BOLT 08|ELONG 0.470 mm", [7, 8]),
        (True, "BOLT 07|ELONG 0.460 mm|SIGNAL LOST", []),
        (True, "SIGNAL LOST|ELONG 0.460 mm", []),
        (True, "E 05|ELONG 0.460 mm|SIGNAL OK", []),
        (False, "BOLT 07|ELONG 0.460 mm|SIGNAL OK", [7]),
        (False, "SIGNAL LOST|ELONG 0.460 mm", []),
    ],
)
def test_the_other_lines_of_a_burst_speak_for_its_value(on_key, burst, wanted):
    profile = lesson_of(RECORD).profile("Test", Quantity.ELONGATION, "mm", "°C")
    driver = ProfiledDriver(msgspec.structs.replace(profile, sends_on_key=on_key))
    gauge = Scripted()
    with PtyServer(gauge) as server, Listening(driver, server.port) as heard:
        wait_for(lambda: heard.instrument.connected)
        gauge.chunks.append(f"{burst}|".replace("|", "\r\n").encode())
        heard.wait(Value, len(wanted)) if wanted else heard.wait(Notice)
        wait_for(lambda: driver.quiet_seconds > 3 * profile.record_seconds)
        # A good record after the pause is not spoilt by the one before.
        gauge.chunks.append(b"BOLT 09\r\nELONG 0.500 mm\r\n")
        wait_for(lambda: any(value.bolt == 9 for value in heard.of(Value)))
    assert [value.bolt for value in heard.of(Value)] == [*wanted, 9]
    assert any(notice.spoils_press for notice in heard.of(Notice)) == (on_key and not wanted)


def test_the_pause_within_a_record_is_learned_from_a_gauge_on_its_key():
    slow = lesson_of(["0.471 mm", "BOLT 1", "ECHO OK"], pause=0.3)
    assert (slow.record_seconds(on_key=True), slow.record_seconds(on_key=False)) == (0.6, 0.15)
    assert lesson_of(["0.471 mm"] * 3, pause=0.5).record_seconds(on_key=True) == 0.15


def test_what_other_lines_most_likely_mean():
    lines = ["0.471 mm", "STATE 1", "ERR 0", "STATE 2", "ERR 7", "HOLD", "-.--- mm", "SIG 88 %"]
    lost = [one.example for one in lesson_of(lines).others if one.use is LineUse.NO_SIGNAL]
    assert lost == ["STATE 2", "ERR 7", "HOLD", "-.--- mm"]
    assert isinstance(taught(lines[:2])("STATE 3"), Notice)


@pytest.mark.parametrize("burst", ["TEMP 68.0 F|0.460 mm|", "0.460 mm|TEMP 68.0 F|"])
def test_a_temperature_on_a_line_of_its_own(burst):
    lesson = lesson_of(["0.471 mm", "TEMP 70.5 F"], said={"TEMP 70.5 F": LineUse.TEMPERATURE})
    profile = lesson.profile("Test", Quantity.ELONGATION, "mm", "°C")
    driver, gauge = ProfiledDriver(msgspec.structs.replace(profile, sends_on_key=True)), Scripted()
    with PtyServer(gauge) as server, Listening(driver, server.port) as heard:
        wait_for(lambda: heard.instrument.connected)
        gauge.chunks.append(burst.replace("|", "\r\n").encode())
        assert heard.wait(Value)[0].temperature == pytest.approx(20)
