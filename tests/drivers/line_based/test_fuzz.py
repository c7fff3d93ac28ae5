"""Seeded random input for everything that reads lines. It gives a value or a clear refusal."""

import math
import random
import re
from pathlib import Path

import pytest

from boltwright.core.errors import InputError
from boltwright.core.text import escape_controls
from boltwright.core.units.quantities import Quantity
from boltwright.drivers import registry
from boltwright.drivers.line_based.heard import HeardLines
from boltwright.drivers.line_based.lines import LONGEST_LINE, LineFramer
from boltwright.drivers.line_based.profile import load_profile, profile_text
from boltwright.drivers.line_based.profiled import LONGEST_READING, ProfiledDriver
from boltwright.drivers.line_based.shapes import Meanings, shape_of
from boltwright.drivers.line_based.sniffer import judge_bytes
from boltwright.drivers.line_based.teaching import Lesson
from boltwright.drivers.samples import Notice, Torque
from support import MM

PROFILES = sorted(Path(registry.__file__).with_name("profiles").glob("*.toml"))
LINES = {
    "and": "ST,NT,+0012.34kg",
    "cdi": "+  2.1380, MM",
    "digimatic": "01A-000.0018",
    "mark10": "-42.35 lbFin",
    "mark10-force": "-18.78 lbF",
    "nortronic": "RE:F:85.4,C,OK,64,OK,4,NOK",
    "scpi-resistance": "+2.34500000E+01",
    "sim-gauge": "SIM TOF 81.4940 us, +20.00 C",
    "sim-load-cell": "SIM LOAD +120.000 kN",
    "sim-two-wave": "SIM L 81.4940 T 148.0000 us, +20.00 C",
    "sylvac": "+012.345",
    "tohnichi-m3": "RE,042,+085.4,nm ,+064,deg ,OO, 700123B,25/03/14,09:26:53",
}
SCRAPS = [
    *"0179+-.,;:=*/\\()[]{}|?\"' \t\x00\x02\x1bEeHmCµ°²٣½\xa0",
    *["", "mm", "IN", "CH", "No", "MAR", "e+999", "nan", "1.5", "-.5", "12:30", "9" * 330],
]


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 6])):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(SCRAPS) + text[at + rng.choice([0, 1, 1, 5]) :]
    return text


def assert_value_or_refusal(sample):
    if isinstance(sample, Notice):
        assert re.fullmatch(r".{10,300}\.", sample.text)
        assert escape_controls(sample.text) == sample.text
    elif sample is not None:
        assert math.isfinite(sample.torque if isinstance(sample, Torque) else sample.value)


def test_splitting_gives_the_whole_lines_and_keeps_little():
    rng = random.Random(1)
    for _ in range(40):
        sizes = rng.choices([0, 1, 30, LONGEST_LINE, LONGEST_LINE + 1], [5, 5, 20, 1, 1], k=20)
        lines = [rng.randbytes(size).replace(b"\r", b"7").replace(b"\n", b"7") for size in sizes]
        stream = b"".join(line + rng.choice([b"\r", b"\n", b"\r\n"]) for line in lines)
        framer, found, at = LineFramer(), [], 0
        while at < len(stream):
            chunk = stream[at : at + rng.choice([1, 7, 5000, 70_000])]
            found += framer.cut(chunk)
            at += len(chunk)
            assert len(framer._pending) <= LONGEST_LINE
            judge_bytes(chunk[:100], 9600)
        wanted = [line if len(line) <= LONGEST_LINE else None for line in lines if line.strip()]
        assert [None if isinstance(one, Notice) else one for one in found] == wanted


@pytest.mark.parametrize("path", PROFILES, ids=lambda path: path.stem)
def test_a_shipped_profile_reads_or_refuses_any_line(path):
    rng, driver, line = random.Random(path.stem), registry.make_driver(path.stem), LINES[path.stem]
    if choices := driver.profile.unit_choices:
        driver.configure({"unit": choices[0]})
    driver.decode(b"RE:T:UNT0,SNG0")
    assert not isinstance(driver.decode(line.encode()), Notice | None)
    for _ in range(300):
        assert_value_or_refusal(driver.decode(mutated(line, rng).encode()))
        assert_value_or_refusal(driver.decode(rng.randbytes(rng.randrange(40))))
    for filler in " 7,.":
        for at in range(len(line)):
            padded = line[:at] + filler * (LONGEST_READING - len(line)) + line[at:]
            assert_value_or_refusal(driver.decode(padded.encode()))


def test_a_damaged_profile_file_loads_or_says_why_not(tmp_path):
    rng, path, loaded = random.Random(2), tmp_path / "gauge.toml", 0
    texts = [(mutated(one.read_text("utf-8"), rng), LINES[one.stem]) for one in PROFILES * 30]
    texts += [("a = " + "[" * 5000, ""), ("a = " + "9" * 5000, ""), ("#" * 70_000, ""), ("", "")]
    for text, line in texts:
        path.write_text(text, "utf-8")
        try:
            driver, refusal = ProfiledDriver(load_profile(path)), ""
        except InputError as error:
            refusal = str(error)
        if refusal:
            assert "gauge.toml" in refusal
        else:
            loaded += 1
            assert_value_or_refusal(driver.decode(line.encode()))
    assert loaded > 50


def teach(lines, meanings):
    heard = HeardLines()
    for count, line in enumerate(lines):
        heard.add(line, count)
    heard.candidates()
    lesson = Lesson(heard, shape_of(lines[0]), meanings, {})
    lesson.mixes_channels(on_key=False)
    return lesson.profile("Fuzz", Quantity.ELONGATION, "mm", "°C")


def test_any_line_can_be_taught_and_reads_as_the_number_pointed_at(tmp_path):
    rng, path, read = random.Random(3), tmp_path / "gauge.toml", 0
    for _ in range(150):
        line = mutated(rng.choice(list(LINES.values())), rng).strip("\x00").strip()
        numbers = shape_of(line).numbers
        if not numbers or len(line) > LONGEST_READING:
            continue
        index = rng.randrange(len(numbers))
        others = [mutated(line, rng).strip() for _ in range(2)]
        profile = teach([line, *others], Meanings(index))
        path.write_text(profile_text(profile), "utf-8")
        assert load_profile(path) == profile
        driver = ProfiledDriver(profile)
        sample = driver.decode(line.encode())
        if isinstance(sample, Notice):
            assert re.match("A line was not used|The unit has changed", sample.text), line
        else:
            read += 1
            written = float(numbers[index].text.replace(" ", "").replace(",", "."))
            assert (sample.value, sample.doubt) == (pytest.approx(written * MM), ""), line
        for _ in range(10):
            assert_value_or_refusal(driver.decode(mutated(line, rng).encode()))
    assert read > 100


@pytest.mark.parametrize("between", [" ", ",", " - ", " H ", " mm "])
def test_no_line_makes_a_taught_pattern_search_for_long(between):
    # A pattern that could share these characters out among its 40 numbers would never finish.
    line = between.join(["1"] * 40)
    driver = ProfiledDriver(teach([line, f"CH2 {line}", f"{line} 1"], Meanings(39)))
    for filler in ("1", " ", "1 ", f"1{between}", f"11  {between}  ", "-", "H"):
        for length in (200, LONGEST_READING - 20):
            hostile = (filler * length)[:length] + "x" * 20
            assert isinstance(driver.decode(hostile.encode()), Notice)


def test_teaching_keeps_few_of_endless_lines():
    rng, heard = random.Random(4), HeardLines()
    for count in range(500):
        heard.add(mutated("1.924 MM - m", rng), count)
    assert len(heard.shapes) <= 100
    assert len(Lesson(heard, shape_of("1.924 MM - m"), Meanings(0), {}).others) <= 12
