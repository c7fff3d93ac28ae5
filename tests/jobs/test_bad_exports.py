import gzip
import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.records import EventKind, Stage
from boltwright.db.ledger import digest_of
from boltwright.db.parcel import Header, Parcel, pack
from boltwright.jobs import exchange, recording, signing
from boltwright.jobs.verifying import verify
from boltwright.reports.saving import save_report
from support import carry, record, round_trip, tamper

many = settings(
    max_examples=300, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
FILE = Path("job.bwjob")


@pytest.fixture
def sound(workspace, job, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    recording.void(workspace, record(workspace, group, 1, Stage.TIGHTEN, round_trip(82)), "slip")
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(82.1, 23))
    recording.add_event(workspace, group.id, 2, EventKind.SKIPPED, "1")
    signing.sign_off(workspace, job, "AK")
    exchange.export_job(workspace, job, FILE)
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
        exchange.merge_file(office, FILE)
    assert dump(office) == before
    return str(refusal.value)


def repacked(data, change):
    """With every digest and checksum made right again."""
    parcel = Parcel(data, FILE)
    records = list(parcel.records())
    change(records)
    for kind, row in records:
        row["digest"] = digest_of(kind, row)
    return pack(Header(parcel.header.job_id, len(records)), records)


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
        delivery = exchange.open_delivery(FILE)
        target = laptop(f"target{len(list(Path().glob('target*.db')))}")
        job = exchange.merge(target, delivery).job
        save_report(target, job, Path("report.csv"))
        assert "\x1b" not in Path("report.csv").read_text()
        assert verify(target).problems == []


def test_a_missing_setup_is_refused(sound, office):
    assert "no bolt of the job" in refused(office, repacked(sound, lambda records: records.pop(1)))


def test_a_newer_file_is_refused(sound, office):
    header, rest = gzip.decompress(sound).split(b"\n", 1)
    newer = json.dumps(json.loads(header) | {"version": 2}).encode()
    assert "newer Boltwright" in refused(office, gzip.compress(newer + b"\n" + rest))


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
