from pathlib import Path

import pytest

from boltwright.core.records import Stage
from boltwright.jobs import planning, recording
from boltwright.jobs.upkeep.verifying import verify
from boltwright.reports.model import build_report
from support import carry, json_lines, plan, record, round_trip, tamper


@pytest.fixture
def readings(workspace, group):
    made = [record(workspace, group, at, Stage.REFERENCE, round_trip(81.494)) for at in (1, 2, 3)]
    workspace.store.traces.add_columns(made[0].id, {"angle": [1.0]})
    recording.void(workspace, made[2], "slip")
    planning.revise_group(workspace, group, plan(tolerance=0.2))
    return made


def test_a_sound_database_passes(run, readings):
    (found,) = json_lines(run("verify", "--json"))
    # The job, two setups, three readings, a trace and a voiding.
    assert (found["ok"], found["records"], found["problems"]) == (True, 8, [])


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        (
            "UPDATE reading SET observation = replace(observation, '20.0', '21.0') WHERE bolt = 2",
            "The reading {1} of Pump › Casing, bolt 2, was altered.",
        ),
        (
            "DELETE FROM reading WHERE bolt = 2",
            "The reading {1} of Pump › Casing, bolt 2, was removed.",
        ),
        (
            "DELETE FROM reading WHERE bolt = 2; DELETE FROM chain WHERE bolt = 2",
            "Link 4 was removed",
        ),
        ("DELETE FROM void", "of Pump › Casing was removed"),
        ("UPDATE trace SET content = x'00'", "The waveform {0} was altered."),
        ("UPDATE group_revision SET plan = 'x'", "The setup"),
        ("DELETE FROM chain WHERE position > 6", "Links 7 to 8 were removed"),
        ("DELETE FROM chain_end", "The end of the chain was altered."),
        ("UPDATE chain SET bolt = 4 WHERE bolt = 2", "was altered"),
        (
            "CREATE TEMP TABLE t AS SELECT * FROM reading WHERE bolt = 1; UPDATE t SET id = 'new', "
            "bolt = 4; INSERT INTO reading SELECT * FROM t",
            "The reading new of Pump › Casing, bolt 4, was added by something other",
        ),
        (
            "UPDATE bolt_group SET revision_id = "
            "(SELECT id FROM group_revision WHERE parents = '')",
            "The choice of setup",
        ),
        ("DELETE FROM bolt_group", "refer to a missing bolt_group"),
        ("DROP INDEX reading_by_bolt", "The index reading_by_bolt was removed"),
    ],
)
def test_what_was_altered_or_removed_is_named(run, workspace, readings, sql, said):
    tamper(workspace.path, *sql.split("; "))
    result = run("verify")
    assert said.format(*(reading.id for reading in readings)) in result.stdout
    assert (result.exit_code, "failed its check" in result.stderr) == (1, True)


def test_a_report_says_that_a_record_was_altered(workspace, job, readings):
    tamper(workspace.path, "UPDATE reading SET operator = 'someone' WHERE bolt = 1")
    assert build_report(workspace, job).objections[0].startswith("NOT AS SAVED: 1 record")


def test_a_seal_shows_a_chain_that_was_written_anew(workspace, job, group, readings, laptop):
    seal = verify(workspace).seal
    record(workspace, group, 4, Stage.REFERENCE, round_trip(81.494))
    assert verify(workspace, seal).problems == []
    carry(workspace, job, rebuilt := laptop("rebuilt"))
    assert verify(rebuilt).problems == []
    assert "seal does not fit" in verify(rebuilt, seal).problems[0].text


def test_a_damaged_page_is_found_and_a_backup_restored(run, workspace, readings):
    assert run("backup", "safe.bak").exit_code == 0
    assert "Quit Boltwright" in run("restore", "safe.bak").stderr
    workspace.close()
    damaged = bytearray(workspace.path.read_bytes())
    at = damaged.index(b'"quantity"') // 4096 * 4096
    damaged[at : at + 4096] = b"\xff" * 4096
    workspace.path.write_bytes(damaged)
    result = run("verify")
    assert (result.exit_code, "damaged" in result.output) == (1, True)

    (restored,) = json_lines(run("restore", "safe.bak", "--json"))
    assert Path(restored["kept"]).read_bytes() == damaged
    assert run("verify").exit_code == 0
    assert len(json_lines(run("history", "Pump", "--json"))) == 3


def test_what_is_no_backup_replaces_nothing(run, workspace, readings):
    workspace.close()
    before = workspace.path.read_bytes()
    Path("notes.txt").write_text("shopping list\n" * 50)
    assert "Nothing was restored" in run("restore", "notes.txt").stderr
    assert workspace.path.read_bytes() == before
