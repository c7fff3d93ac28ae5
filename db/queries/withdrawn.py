"""Groups that were taken back. They stay in the record, and a report gives only their names."""

from typing import Any

from peewee import SQL

# A void of the group's own id withdraws it. If a merge then brings in a reading of it, the group
# counts again, so that no reading is hidden.
WITHDRAWN = (
    "(SELECT group_id FROM void WHERE record_id = group_id AND NOT EXISTS "
    "(SELECT 1 FROM reading WHERE reading.group_id = void.group_id))"
)


def counts(group_id: Any) -> Any:
    """Returns the condition that the group with this id is not withdrawn."""
    return group_id.not_in(SQL(WITHDRAWN))
