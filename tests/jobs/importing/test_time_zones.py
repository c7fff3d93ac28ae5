"""A time in a table gets the zone that was written, or is refused."""

import time
from pathlib import Path

import pytest

from boltwright.core.errors import InputError
from boltwright.drivers.files.times import parse_time
from support import json_lines

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def computer_in_china(monkeypatch):
    """Names the computer's own zone CST, which must not make that name understood."""
    with monkeypatch.context() as changed:
        changed.setenv("TZ", "CST-8")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    ("written", "offset"),
    [
        ("", "+08:00"),
        ("UTC+3", "+03:00"),
        ("UTC +3", "+03:00"),
        ("UTC + 03", "+03:00"),
        ("utc+3", "+03:00"),
        ("(UTC+3)", "+03:00"),
        ("[gmt-3]", "-03:00"),
        ("GMT+0100", "+01:00"),
        ("GMT+530", "+05:30"),
        ("UTC-05:30", "-05:30"),
        ("UTC−5", "-05:00"),
        ("UTC–5", "-05:00"),
        ("−05:00", "-05:00"),
        ("+0545", "+05:45"),
        ("(-03:00)", "-03:00"),
        ("-0600 (CST)", "-06:00"),
        ("+01:00 CET", "+01:00"),
        ("GMT+0100 (Central European Standard Time)", "+01:00"),
        ("Z", "+00:00"),
        ("GMT", "+00:00"),
        ("CET", "+01:00"),
        ("cest", "+02:00"),
        ("(EST)", "-05:00"),
        ("EDT", "-04:00"),
        ("ACST", "+09:30"),
    ],
)
@pytest.mark.parametrize("clock", ["2026-03-14 21:26", "14.03.2026 21:26:00", "3/14/2026 9:26 PM"])
def test_a_zone_is_read_as_people_mean_it(clock, written, offset):
    found = parse_time(f"{clock} {written}".strip(), None)
    assert found.isoformat() == f"2026-03-14T21:26:00{offset}"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2026-03-14T09:26:00Z", "09:26:00+00:00"),
        ("2026-03-14T09:26:00.5-05:00", "09:26:00.500000-05:00"),
        ("20260314T092600-0500", "09:26:00-05:00"),
        ("2026-03-14T09-05", "09:00:00-05:00"),
        ("2026-03-14T09:26+01:00[Europe/Paris]", "09:26:00+01:00"),
        ("Sat Mar 14 09:26:00 CET 2026", "09:26:00+01:00"),
        ("Sat, 14 Mar 2026 09:26:00 -0500", "09:26:00-05:00"),
        ("2026-03-14 CET 09:26", "09:26:00+01:00"),
        ("2026-03-14 UTC+3", "00:00:00+03:00"),
        ("14 March 2026 at 9 p.m. EST", "21:00:00-05:00"),
        ("2026-03-14 9:26 P.M.", "21:26:00+08:00"),
        ("14-Mar-2026 12:05am", "00:05:00+08:00"),
        ("09:26 14-03-2026", "09:26:00+08:00"),
        ("09:26 on Saturday 14th March 2026", "09:26:00+08:00"),
        ("14.03.2026 9h26", "09:26:00+08:00"),
        ("2026-03-14-09:26", "09:26:00+08:00"),
    ],
)
def test_other_layouts(written, meant):
    assert parse_time(written, None).isoformat() == f"2026-03-14T{meant}"


@pytest.mark.parametrize(
    "written",
    [
        *("CST", "IST", "bst", "(PST)", "ET", "AT", "XYZT", "Europe/Berlin", "GMT Daylight Time"),
        *("UTC+15", "UTC+5.5", "UTC+3:70", "Etc/GMT+3", "EST+5", "CST-6", "EST5EDT"),
        *("+02:00 CET", "CET EST", "UTC 03:00", "UTC+1 UTC+2"),
    ],
)
def test_an_unclear_zone_is_refused(written):
    with pytest.raises(InputError, match="offset"):
        parse_time(f"2026-03-14 09:26 {written}", None)


def table(titles, cells):
    Path("in.csv").write_text(
        f"bolt,stage,tof (us),temp (C),{titles}\n1,reference,81.494,20,{cells}\n"
    )


@pytest.mark.parametrize(
    ("titles", "cells", "offset"),
    [
        ("time (UTC)", "2026-03-14 09:26", "+00:00"),
        ("Time [cet]", "2026-03-14 09:26", "+01:00"),
        ("time (UTC-5)", "2026-03-14 09:26", "-05:00"),
        ("time (-05:00)", "2026-03-14 09:26", "-05:00"),
        ("timestamp_utc", "2026-03-14 09:26", "+00:00"),
        ("UTC time", "2026-03-14 09:26", "+00:00"),
        ("time GMT+2", "2026-03-14 09:26", "+02:00"),
        ("time (UTC)", "46095.39305556", "+00:00"),
        ("date (dd.mm.yyyy),time (hh:mm EST)", "14.03.2026,09:26", "-05:00"),
        ("date (UTC),time", "2026-03-14,09:26", "+00:00"),
        ("time,time zone", "2026-03-14 09:26,UTC+3", "+03:00"),
        ("time\n,,us,C,UTC", "2026-03-14 09:26", "+00:00"),
        ("time (CST)", "2026-03-14 09:26-06:00", "-06:00"),
        ("time (local)", "2026-03-14 09:26", "+08:00"),
        ("time (ISO 8601)", "2026-03-14 09:26", "+08:00"),
        ("time (YYYY-MM-DD hh:mm 24h)", "2026-03-14 09:26", "+08:00"),
        ("time UTC,time", "2026-03-14 01:26,2026-03-14 09:26", "+08:00"),
    ],
)
def test_a_zone_may_stand_in_the_title_or_in_a_column(run, group, titles, cells, offset):
    table(titles, cells)
    json_lines(run("import", "Pump", "in.csv", "--json"))
    (reading,) = json_lines(run("history", "Pump", "--json"))
    assert reading["time"] == f"2026-03-14T09:26:00{offset}"


@pytest.mark.parametrize("title", ["time (CST)", "time IST", "time (Berlin)", "time (UTC+30)"])
def test_an_unclear_zone_in_a_title_is_refused_until_the_user_gives_one(run, group, title):
    table(title, "2026-03-14 09:26")
    refused = run("import", "Pump", "in.csv")
    assert refused.exit_code == 1
    assert "offset" in refused.stderr
    assert run("import", "Pump", "in.csv", "--column", f"{title}=time (UTC-6)").exit_code == 0
    (reading,) = json_lines(run("history", "Pump", "--json"))
    assert reading["time"] == "2026-03-14T09:26:00-06:00"


def test_a_plain_word_in_a_title_is_no_zone(run, group):
    table("time (start)", "2026-03-14 09:26")
    assert json_lines(run("import", "Pump", "in.csv", "--json"))[0]["added"] == 1


def test_a_title_in_another_language_keeps_its_zone(run, group):
    table("Zeit MEZ", "14.03.2026 09:26")
    run("import", "Pump", "in.csv", "--column", "Zeit MEZ=time")
    (reading,) = json_lines(run("history", "Pump", "--json"))
    assert reading["time"] == "2026-03-14T09:26:00+01:00"
