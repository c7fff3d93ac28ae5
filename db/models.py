"""peewee's view of the tables in migrations.py.

The models are bound to no database, so that one process can hold several files open.
"""

import re
from typing import NamedTuple

from peewee import BlobField, BooleanField, CompositeKey, FloatField, IntegerField, Model, TextField


class BaseModel(Model):
    """Names a table after its class, as sign_off after SignOffRow, unless `Meta` names it."""

    class Meta:
        @staticmethod
        def table_function(model: type) -> str:
            return re.sub(r"\B(?=[A-Z])", "_", model.__name__.removesuffix("Row")).lower()


class SettingRow(BaseModel):
    key = TextField(primary_key=True)
    value = TextField()


class ClockRow(BaseModel):
    """Holds the last `sort_order` given out within one job or group."""

    scope = TextField(primary_key=True)
    last = IntegerField()


class Stamped(BaseModel):
    """Holds the columns that every record but a trace has."""

    id = TextField(primary_key=True)
    sort_order = IntegerField()
    utc = TextField()
    utc_offset = IntegerField()
    operator = TextField()
    digest = BlobField()


class JobRow(BaseModel):
    """Points at the revision in force, and repeats what the job list is searched by."""

    id = TextField(primary_key=True)
    revision_id = TextField()
    folded_name = TextField()
    archived = BooleanField()
    created = IntegerField()
    touched = IntegerField()


class JobRevisionRow(Stamped):
    job_id = TextField()
    parents = TextField()
    settings = TextField()


class GroupRow(BaseModel):
    id = TextField(primary_key=True)
    job_id = TextField()
    revision_id = TextField()
    folded_name = TextField()
    created = IntegerField()
    disputed = BooleanField()
    audit_due = IntegerField(null=True)
    audit_unread = IntegerField(null=True)

    class Meta:
        table_name = "bolt_group"


class GroupRevisionRow(Stamped):
    group_id = TextField()
    job_id = TextField()
    parents = TextField()
    plan = TextField()
    reason = TextField()


class BoltRow(BaseModel):
    """Caches a bolt's state and summary, which are worked out from its records."""

    group_id = TextField()
    position = IntegerField()
    state = TextField()
    summary = TextField()

    class Meta:
        primary_key = CompositeKey("group_id", "position")


class TallyRow(BaseModel):
    """Counts the bolts of a group that are in one state. Triggers keep it up to date."""

    group_id = TextField()
    state = TextField()
    bolts = IntegerField()

    class Meta:
        primary_key = CompositeKey("group_id", "state")


class ReadingRow(Stamped):
    """Rows with one `import_key` are one reading, which was imported on several laptops."""

    group_id = TextField()
    bolt = IntegerField()
    revision_id = TextField()
    stage = TextField()
    pass_number = IntegerField(null=True)
    turned = BooleanField(null=True)
    observation = TextField()
    source = TextField()
    raw_bytes = BlobField()
    instrument = TextField()
    torque = FloatField(null=True)
    angle = FloatField(null=True)
    parents = TextField(null=True)
    import_key = TextField(null=True)
    remarks = TextField(null=True)
    batch = TextField(null=True)
    undated = BooleanField(null=True)


class PullRow(Stamped):
    group_id = TextField(null=True)
    bolt = IntegerField(null=True)
    torque = FloatField()
    angle = FloatField(null=True)
    loosening = BooleanField()
    source = TextField()
    raw_bytes = BlobField()
    instrument = TextField()
    tool_key = TextField(null=True)
    remarks = TextField()


class EventRow(Stamped):
    group_id = TextField()
    bolt = IntegerField()
    kind = TextField()
    subject = TextField()

    class Meta:
        table_name = "bolt_event"


class VoidRow(Stamped):
    group_id = TextField()
    record_id = TextField()
    reason = TextField()


class TraceRow(BaseModel):
    """Holds the signal behind a reading or a pull, under the id of that record."""

    id = TextField(primary_key=True)
    digest = BlobField()
    content = BlobField()


class CalibrationRow(Stamped):
    result = TextField()
    points = TextField()


class SignOffRow(Stamped):
    job_id = TextField()
    signer = TextField()
    data_digest = TextField()
    records = IntegerField()


class ChainRow(BaseModel):
    position = IntegerField(primary_key=True)
    kind = TextField()
    record_id = TextField()
    group_id = TextField(null=True)
    bolt = IntegerField(null=True)
    link = BlobField()


class ChainEnd(NamedTuple):
    """Holds the number of records in the hash chain, and its last link."""

    length: int = 0
    link: bytes = b""


class ChainEndRow(BaseModel):
    """Holds one row. Without it, the last records and their links could be removed unseen."""

    id = IntegerField(primary_key=True)
    length = IntegerField()
    link = BlobField()
