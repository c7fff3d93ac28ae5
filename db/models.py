"""peewee's view of the tables in migrations.py.

The models are bound to no database, so that one process can hold several files open.
"""

from peewee import BlobField, BooleanField, CompositeKey, FloatField, IntegerField, Model, TextField


class SettingRow(Model):
    key = TextField(primary_key=True)
    value = TextField()

    class Meta:
        table_name = "setting"


class ClockRow(Model):
    """The last `sort_order` given out within one job or group."""

    scope = TextField(primary_key=True)
    last = IntegerField()

    class Meta:
        table_name = "clock"


class Stamped(Model):
    id = TextField(primary_key=True)
    sort_order = IntegerField()
    utc = TextField()
    utc_offset = IntegerField()
    operator = TextField()


class JobRow(Model):
    """Points at the revision in force, and repeats what the job list is searched by."""

    id = TextField(primary_key=True)
    revision_id = TextField()
    folded_name = TextField()
    archived = BooleanField()
    touched = IntegerField()

    class Meta:
        table_name = "job"


class JobRevisionRow(Stamped):
    job_id = TextField()
    parent_id = TextField(null=True)
    settings = TextField()

    class Meta:
        table_name = "job_revision"


class GroupRow(Model):
    id = TextField(primary_key=True)
    job_id = TextField()
    revision_id = TextField()
    folded_name = TextField()
    created = IntegerField()
    audit_due = IntegerField(null=True)

    class Meta:
        table_name = "bolt_group"


class GroupRevisionRow(Stamped):
    group_id = TextField()
    parent_id = TextField(null=True)
    plan = TextField()
    reason = TextField()

    class Meta:
        table_name = "group_revision"


class BoltRow(Model):
    """`state` is derived from the readings, and kept so that lists need not evaluate them."""

    group_id = TextField()
    position = IntegerField()
    state = TextField()

    class Meta:
        table_name = "bolt"
        primary_key = CompositeKey("group_id", "position")


class ReadingRow(Stamped):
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

    class Meta:
        table_name = "reading"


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

    class Meta:
        table_name = "pull"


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

    class Meta:
        table_name = "void"


class TraceRow(Model):
    record_id = TextField(primary_key=True)
    content = BlobField()

    class Meta:
        table_name = "trace"


class CalibrationRow(Stamped):
    result = TextField()
    points = TextField()

    class Meta:
        table_name = "calibration"


class SignOffRow(Stamped):
    job_id = TextField()
    signer = TextField()
    digest = TextField()

    class Meta:
        table_name = "sign_off"
