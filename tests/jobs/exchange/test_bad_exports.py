import gzip
import json
import sqlite3
import zlib
from contextlib import closing, suppress
from pathlib import Path

import msgspec
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.records import EventKind, Stage
from boltwright.db.job_file.packing import Header, JobFile, pack
from boltwright.db.ledger import digest_of
from boltwright.jobs import recording
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.review import signing
from boltwright.jobs.upkeep.verifying import verify
from boltwright.reports.saving import save_report
from support import carry, record, round_trip, tamper

many = settings(
    max_examples=300, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
FILE = Path("job.bwjob")
# It holds every kind of record.
RELEASED = Path(__file__).parents[2] / "formats" / "1" / "job.bwjob"


@pytest.fixture
def sound(workspace, job, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    recording.void(workspace, record(workspace, group, 1, Stage.TIGHTEN, round_trip(82)), "slip")
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(82.1, 23))
    recording.add_event(workspace, group.id, 2, EventKind.SKIPPED, "1")
    signing.sign_off(workspace, job, "AK")
    exporting.export_job(workspace, job, FILE)
    return FILE.read_bytes()


@pytest.fixture
def office(laptop):
    return laptop("office")


def dump(workspace):
    with closing(sqlite3.connect(workspace.path)) as raw:
        return list(raw.iterdump())


def refused(office, data):
    FILE.write_bytes(data)
    before = dump(office)
    with pytest.raises(BoltwrightError) as refusal:
        merging.merge_file(office, FILE)
    assert dump(office) == before
    return str(refusal.value)


def repacked(data, change):
    """Returns the changed file, with every digest and checksum made right again."""
    job_file = JobFile(data, FILE)
    records = list(job_file.records())
    change(records)
    for kind, row in records:
        row["digest"] = digest_of(kind, row)
    return pack(Header(job_file.header.job_id, len(records)), records)


@many
@given(st.data())
def test_any_cut_or_changed_byte_is_refused(sound, office, data):
    # gzip's first ten bytes hold a date and the like, and the last byte of its data has spare bits.
    at = data.draw(st.integers(10, len(sound) - 1).filter(lambda at: at != len(sound) - 9))
    assert "damaged" in refused(office, sound[:at])
    plain = bytearray(gzip.decompress(sound))
    at = data.draw(st.integers(plain.index(b"\n"), len(plain) - 1))
    plain[at] ^= data.draw(st.integers(1, 255))
    assert "damaged" in refused(office, gzip.compress(plain))


@many
@given(st.data())
def test_a_forged_value_is_refused_or_leaves_a_database_that_works(sound, laptop, office, data):
    odd = st.sampled_from(
        [0, -1, 5000, 2**62, 1e308, "", "x", "0" * 32, "{}", "\x1b[2J", b"", None]
    )

    def change(records):
        row = data.draw(st.sampled_from(records))[1]
        row[data.draw(st.sampled_from(sorted(row)))] = data.draw(odd)

    FILE.write_bytes(repacked(sound, change))
    with suppress(InputError):
        checked = merging.open_job_file(FILE)
        target = laptop(f"target{len(list(Path().glob('target*.db')))}")
        job = merging.merge(target, checked).job
        save_report(target, job, Path("report.csv"))
        assert "\x1b" not in Path("report.csv").read_text()
        assert verify(target).problems == []


def test_a_missing_setup_is_refused(sound, office):
    assert "no bolt of the job" in refused(office, repacked(sound, lambda records: records.pop(1)))


def test_a_newer_file_is_refused(sound, office):
    header, rest = gzip.decompress(sound).split(b"\n", 1)
    newer = json.dumps(json.loads(header) | {"version": 3}).encode()
    assert "newer Boltwright" in refused(office, gzip.compress(newer + b"\n" + rest))


def refused_as_newer(office, change):
    said = refused(office, repacked(RELEASED.read_bytes(), change))
    assert "newer Boltwright" in said
    assert "damaged" not in said
    return said


@pytest.mark.parametrize(
    ("column", "known", "unknown"),
    [
        ("settings", '"units":', '"novel":null,"units":'),
        ("settings", '"metric"', '"novel"'),
        ("plan", '"bolts":', '"novel":1,"bolts":'),
        ("plan", '"pitch":', '"novel":1,"pitch":'),
        ("plan", '"simulated":', '"novel":1,"simulated":'),
        ("plan", '"constants":{"', '"constants":{"novel":1,"'),
        ("plan", '"wrench"', '"novel"'),
        ("plan", '"ultrasonic"', '"novel"'),
        ("plan", '"snug_force":', '"novel":"1","snug_force":'),
        ("plan", '"compliance":', '"novel":1,"compliance":'),
        ("observation", '"value":', '"novel":{},"value":'),
        ("observation", '"echoes":', '"novel":1,"echoes":'),
        ("observation", '"round-trip"', '"novel"'),
        ("result", '"shape":', '"novel":1,"shape":'),
        ("result", '"extras":{}', '"extras":{"novel":1}'),
        ("points", '"scatter":', '"novel":1,"scatter":'),
        ("stage", "tighten", "novel"),
    ],
)
def test_an_unknown_field_or_value_is_refused_as_newer(office, column, known, unknown):
    def change(records):
        row = next(row for _, row in records if known in row.get(column, ""))
        row[column] = row[column].replace(known, unknown, 1)

    assert "novel" in refused_as_newer(office, change)


@pytest.mark.parametrize(
    ("kind", "columns"),
    [
        ("job_revision", {"novel": 1.5}),
        ("reading", {"novel": b"1"}),
        ("reading", {"source": "novel"}),
        ("pull", {"source": "novel"}),
        ("bolt_event", {"kind": "novel"}),
        ("trace", {"content": zlib.compress(msgspec.msgpack.encode({"novel": 1}))}),
    ],
)
def test_an_unknown_column_or_its_value_is_refused_as_newer(office, kind, columns):
    assert "novel" in refused_as_newer(office, lambda records: dict(records)[kind].update(columns))


def test_an_unknown_kind_of_record_is_refused_as_newer(office):
    assert "photo" in refused_as_newer(office, lambda records: records.append(("photo", {"id": 1})))


@pytest.mark.parametrize("known", [b"sign_off", b"instrument", b"tighten", b"tolerance"])
def test_an_unknown_name_under_a_wrong_digest_is_damage(sound, office, known):
    changed = gzip.decompress(sound).replace(known, known.upper())
    assert "is damaged" in refused(office, gzip.compress(changed))


def test_a_field_that_an_older_version_did_not_write_has_its_default(sound, office):
    def change(records):
        records[0][1]["settings"] = '{"name": "Pump"}'

    FILE.write_bytes(repacked(sound, change))
    assert merging.merge_file(office, FILE).job.units == "metric"


def test_a_file_that_unpacks_past_the_limit_is_refused(sound, office):
    bomb = sound + gzip.compress(bytes(10**7)) * 21
    assert "200 MB" in refused(office, bomb)


@pytest.mark.parametrize(
    "data", [b"", b"group,bolt\n", gzip.compress(b"[1]\n", mtime=0), b"PK\x03\x04"]
)
def test_another_kind_of_file_is_refused(office, data):
    assert "not a job exported" in refused(office, data)


def test_a_bad_file_makes_no_database(run, tmp_path):
    FILE.write_bytes(b"nonsense")
    assert run("merge", FILE).exit_code == 1
    assert not (tmp_path / "test.db").exists()


def test_a_record_that_differs_from_the_stored_one_is_refused(sound, workspace):
    forged = repacked(sound, lambda records: records[2][1].update(operator="someone"))
    assert "differs between the file and this database" in refused(workspace, forged)


def test_an_altered_record_is_not_exported(sound, workspace, job, office):
    tamper(workspace.path, "UPDATE reading SET operator = 'someone'")
    with pytest.raises(InputError, match="altered"):
        carry(workspace, job, office)
