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
    digest = BlobField()


class JobRow(Model):
    """Points at the revision in force, and repeats what the job list is searched by."""

    id = TextField(primary_key=True)
    revision_id = TextField()
    folded_name = TextField()
    archived = BooleanField()
    created = IntegerField()
    touched = IntegerField()

    class Meta:
        table_name = "job"


class JobRevisionRow(Stamped):
    job_id = TextField()
    parents = TextField()
    settings = TextField()

    class Meta:
        table_name = "job_revision"


class GroupRow(Model):
    id = TextField(primary_key=True)
    job_id = TextField()
    revision_id = TextField()
    folded_name = TextField()
    created = IntegerField()
    disputed = BooleanField()
    audit_due = IntegerField(null=True)

    class Meta:
        table_name = "bolt_group"


class GroupRevisionRow(Stamped):
    group_id = TextField()
    job_id = TextField()
    parents = TextField()
    plan = TextField()
    reason = TextField()

    class Meta:
        table_name = "group_revision"


class BoltRow(Model):
    """Both `state` and `summary` are derived from the readings."""

    group_id = TextField()
    position = IntegerField()
    state = TextField()
    summary = TextField()

    class Meta:
        table_name = "bolt"
        primary_key = CompositeKey("group_id", "position")


class TallyRow(Model):
    """How many of a group's bolts are in a state. Triggers keep it."""

    group_id = TextField()
    state = TextField()
    bolts = IntegerField()

    class Meta:
        table_name = "tally"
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
    """Has the id of its reading or pull."""

    id = TextField(primary_key=True)
    digest = BlobField()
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
    data_digest = TextField()
    records = IntegerField()

    class Meta:
        table_name = "sign_off"


class ChainRow(Model):
    position = IntegerField(primary_key=True)
    kind = TextField()
    record_id = TextField()
    group_id = TextField(null=True)
    bolt = IntegerField(null=True)
    link = BlobField()

    class Meta:
        table_name = "chain"


class ChainEndRow(Model):
    """One row. Without it, the last records could be removed together with their links."""

    id = IntegerField(primary_key=True)
    length = IntegerField()
    link = BlobField()

    class Meta:
        table_name = "chain_end"
