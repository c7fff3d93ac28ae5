"""What follows from the declaration of a plan's fields."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

from boltwright.core.plans.plan import Plan
from boltwright.db.documents import decode, encode
from boltwright.jobs.setup.plan_form import PLAN_FIELDS
from support import plan

RELEASED = Path(__file__).parents[2] / "formats" / "1" / "boltwright.db.gz"


def test_no_key_or_column_title_is_declared_twice():
    keys = [field.key for field in PLAN_FIELDS]
    titles = [title for field in PLAN_FIELDS for title in field.columns]
    assert (len(keys), len(titles)) == (len(set(keys)), len(set(titles)))


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(inner, (*path, key))


def test_a_released_plan_is_stored_again_field_for_field():
    Path("released.db").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    with closing(sqlite3.connect("released.db")) as released:
        texts = [text for (text,) in released.execute("SELECT plan FROM group_revision")]
    assert len({decode(text, Plan).method for text in texts}) > 1
    for text in texts:
        released = dict(leaves(json.loads(text)))
        assert released.items() <= dict(leaves(json.loads(encode(decode(text, Plan))))).items()


def test_naming_an_empty_coefficient_makes_no_other_plan():
    assert plan(coefficients={"snug_force": None}) == plan()
