from datetime import datetime

import openpyxl
import pytest

from boltwright.core.errors import InputError
from boltwright.core.records import Stage
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.times import DateOrder
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.status import bolt_status
from support import EXAMPLE, EXAMPLE_LOAD, HEADER, microseconds_at, record, round_trip

SEMICOLONS = EXAMPLE.replace(",", ";").replace(".", ",")
SAME = {
    "clean": EXAMPLE.encode(),
    "mark": EXAMPLE.encode("utf-8-sig"),
    "utf-16": EXAMPLE.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": EXAMPLE.encode("utf-16-be"),
    "windows": EXAMPLE.replace("us", "µs")
    .replace("(C)", "(°C)")
    .replace("\n", "\r\n")
    .encode("cp1252"),
    "stray byte": EXAMPLE.replace("AK", "Żółć").encode().replace(b"(C)", b"(\xb0C)"),
    "full width": EXAMPLE.replace("Casing", "Ｃａｓｉｎｇ").replace("(us)", "（us）").encode(),
    "old mac": EXAMPLE.replace("\n", "\r").encode(),
    "decimal commas": SEMICOLONS.encode(),
    "upper case": EXAMPLE.upper().encode(),
    "titled": f"sep=;\nPump report;;\n\n{SEMICOLONS};;;\n".encode(),
    "spaced": EXAMPLE.replace(",", "   ").encode(),
    "unit row": (
        b"Bolt No.,Stage,TOF,Temp,Date,Time\n,,ns,F,,\n"
        b"1,Ref,81494,68,14.03.2026,09:26:53\n1.0,Tightened,82100,73.4,3/14/26,10:02:11 AM\n"
    ).replace(b"14.03.2026", b"Mar 14 2026"),
    "units in cells": (
        b"bolt|stage|one-way time|temperature|time\n"
        b"1|reference|40.747 us|20 C|46095.39\n1|tighten|41050 ns|23 C|46095.418183\n"
    ),
}


@pytest.fixture
def load(workspace, job, group, tmp_path):
    def import_(content, **options):
        path = tmp_path / "readings.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_readings(workspace, job, path, Choices(**options))

    return import_


@pytest.mark.parametrize("form", SAME)
def test_however_it_was_saved_it_reads_the_same(workspace, group, load, form):
    assert load(SAME[form]).added == 2
    current = bolt_status(workspace, group, 1).current
    assert current.result.estimate.load == EXAMPLE_LOAD
    assert f"{current.reading.stamp.time:%F %T}" == "2026-03-14 10:02:11"


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Jörg Müller", "cp1252"),
        ("Paweł Kuśmider", "cp1250"),
        ("김철수", "cp949"),
        ("Сергей Иванов", "cp1251"),
    ],
)
def test_names_in_windows_code_pages(workspace, group, load, name, page):
    summary = load(EXAMPLE.replace("AK", name).encode(page))
    assert bolt_status(workspace, group, 1).current.reading.stamp.operator == name
    assert page in summary.words


def test_a_workbook(workspace, job, group, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet()
    sheet.append(HEADER.strip().split(","))
    sheet.append(["Casing", 1.0, "reference", 81.494, 20, datetime.fromisoformat("2026-03-14")])
    sheet.append(["Casing", 1, "tighten", 82.1, "23,0", datetime.fromisoformat("2026-03-15")])
    book.save(tmp_path / "book.xlsx")
    import_readings(workspace, job, tmp_path / "book.xlsx")
    assert bolt_status(workspace, group, 1).result.estimate.load == EXAMPLE_LOAD
    sheet["E3"] = "=20+3"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r"line 3.*'=20\+3' is not a number"):
        import_readings(workspace, job, tmp_path / "book.xlsx")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Casing,2,reference,8l.5,20,,AK", "'l.5' is not a known unit"),
        ("Casing,9,reference,81.5,20,,AK", "no bolt '9'"),
        ("Casign,2,reference,81.5,20,,AK", "Did you mean 'Casing'"),
        ("Casing,2,polish,81.5,20,,AK", "'polish' is not a stage"),
        ("Casing,2,reference,81,5,20,,AK", "8 cells"),
        ("Casing,2,reference,81.5,2000,,AK", "not a believable bolt temperature"),
        ("Casing,2,reference,81500,20,,AK", "ten times longer"),
        ("Casing,1,audit,92.1,20,,AK", "no bolt can hold"),
        ("Casing,2,reference,81.5,20,soon,AK", "'soon' is not a date"),
        ("Casing,2,reference,81.5,20,09:30,AK", "'09:30' is not a date"),
        ("Casing,2,reference,81.5,20,03/04/2026,AK", "day/month or month/day"),
        ('Casing,2,reference,81.5,20,,"AK\nCasing,3,reference,81.5,20,,AK', "never closed"),
    ],
)
def test_a_broken_row_is_named_and_nothing_is_stored(workspace, group, load, row, cause):
    with pytest.raises(InputError, match=f"line 4: .*{cause}"):
        load(f"{EXAMPLE}{row}\n")
    assert workspace.store.readings.of(group.id) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no readings"),
        (EXAMPLE.replace(" (us)", ""), "has no unit"),
        (EXAMPLE.replace("(us)", "(kN)"), "a unit of force, not time"),
        (EXAMPLE.replace("bolt,", "thing,"), "lacks a bolt column"),
        (EXAMPLE.replace("operator", "TOF (ns)"), "two columns"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file|not valid"),
        (b"PK\x03\x04 cut short", "not a readable XLSX"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(load, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content)


def test_an_ambiguous_date_is_settled_by_the_option(workspace, group, load):
    load(EXAMPLE.replace("2026-03-14", "03/04/2026"), date_order=DateOrder.DAY_FIRST)
    assert bolt_status(workspace, group, 1).current.reading.stamp.time.month == 4


def test_importing_twice_adds_nothing_but_a_longer_file_adds_its_new_rows(load):
    load(EXAMPLE)
    assert load(SEMICOLONS).added == 0
    assert load(f"{EXAMPLE}Casing,2,reference,81.5,20,,AK\n").added == 1


def test_rows_count_in_the_order_of_their_times(workspace, group, load):
    header, reference, tight = EXAMPLE.splitlines(keepends=True)
    load(header + tight + "Casing,1,tighten,81.7,20,2026-03-14 09:40,AK\n" + reference)
    assert bolt_status(workspace, group, 1).result.estimate.load == EXAMPLE_LOAD


def test_an_old_file_does_not_replace_a_later_reading(workspace, group, load):
    later = record(workspace, group, 1, Stage.AUDIT, round_trip(microseconds_at(90)))
    assert "are older than a stored reading" in load(EXAMPLE).words
    assert bolt_status(workspace, group, 1).current.reading == later


def test_an_audit_dated_only_by_its_day_follows_that_days_tightening(workspace, group, load):
    load(f"{EXAMPLE}Casing,1,audit,81.7,23,2026-03-14,AK\n")
    assert bolt_status(workspace, group, 1).current.reading.stage is Stage.AUDIT


def test_an_untimed_reading_equal_to_an_earlier_one_is_still_new(load):
    first = "bolt,stage,load (kN)\n1,audit,90\n"
    assert load(f"{first}1,tighten,120\n").added == 2
    assert [load(first).added, load(first).added] == [1, 0]
