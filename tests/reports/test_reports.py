import csv
from html.parser import HTMLParser

import pytest

from boltwright.core.errors import InputError
from boltwright.core.records import JobSettings, Stage
from boltwright.core.units.display import Units
from boltwright.jobs import planning, recording
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.status import group_status
from boltwright.reports.saving import save_report
from support import EXAMPLE_LOAD, microseconds_at, plan, record, round_trip

HOSTILE = '=1+1 <script>"Żółć"</script> [/]'


@pytest.fixture
def job(workspace):
    job = planning.create_job(workspace, JobSettings(HOSTILE))
    group = planning.add_group(workspace, job, plan(HOSTILE, bolts=3))
    workspace.set_operator("@AK")
    for bolt in (1, 2):
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(82.1, 23))
    record(workspace, group, 2, Stage.TIGHTEN, round_trip(microseconds_at(90)))
    slip = record(workspace, group, 1, Stage.TIGHTEN, round_trip(81.7))
    recording.void(workspace, slip, "<b>wrong bolt")
    return job


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.attributes = set(), "", set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_csv_has_every_reading_and_every_bolt_and_no_formula(workspace, job, tmp_path):
    save_report(workspace, job, tmp_path / "r.csv")
    rows = table(tmp_path / "r.csv")
    current = [row for row in rows if row["current"]]
    assert float(current[0]["load (kN)"]) * 1e3 == EXAMPLE_LOAD
    assert [row["verdict"] for row in current] == ["ok", "low"]
    assert (rows[2]["voided"], rows[2]["load (kN)"]) == ("voided: <b>wrong bolt", "")
    assert (rows[-1]["bolt"], rows[-1]["bolt state"]) == ("3", "unread")
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())


@pytest.mark.parametrize("units", Units)
def test_csv_reads_back_in_any_units(workspace, job, tmp_path, units):
    job = planning.change_job(workspace, job, JobSettings(job.name, units))
    save_report(workspace, job, tmp_path / "r.csv")
    assert import_readings(workspace, job, tmp_path / "r.csv").added == 0
    copy = planning.copy_job(workspace, job, JobSettings("Copy"))
    assert import_readings(workspace, copy, tmp_path / "r.csv").added == 5
    first = group_status(workspace, workspace.groups(copy)[0])[0]
    assert first.result.estimate.load == EXAMPLE_LOAD
    assert first.current.reading.stamp.operator == "@AK"


def test_html_answers_first_and_keeps_text_as_text(workspace, job, tmp_path):
    save_report(workspace, job, tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert "1 of 3 bolts measured within the band; 1 needs attention; 1 not yet read" in page.text
    for expected in (HOSTILE, "118.4 ± 20.6 kN", "interval crosses a limit", "<b>wrong bolt"):
        assert expected in page.text
    assert "script" not in page.tags
    assert not {"src", "href"} & page.attributes
    assert "SIMULATED" not in page.text


def test_simulated_readings_are_marked(workspace, job, tmp_path):
    workspace.is_demo = True
    record(workspace, workspace.groups(job)[0], 3, Stage.REFERENCE, round_trip(81.5))
    for name in ("r.html", "r.csv"):
        save_report(workspace, job, tmp_path / name)
    assert "SIMULATED" in Page(tmp_path / "r.html").text
    assert table(tmp_path / "r.csv")[-1]["source"] == "simulated"


@pytest.mark.parametrize(("name", "cause"), [("r.docx", "must end in"), ("no/r.csv", "no folder")])
def test_a_report_that_cannot_be_written_says_why(workspace, job, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        save_report(workspace, job, tmp_path / name)
