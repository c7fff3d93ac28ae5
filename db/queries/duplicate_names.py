"""Names for jobs or groups that were given the same one on different laptops.

The oldest keeps it, and each other shows the start of its id. Nothing is stored, so every laptop
that holds them agrees.
"""

import re
from typing import Any

from peewee import Tuple, fn

from boltwright.core.text import MAX_NAME_LENGTH, fold
from boltwright.db.queries.withdrawn import counts

_MARK_LENGTH = 4


def is_duplicate(model: Any, *same: str) -> Any:
    """Returns the column `duplicate`: whether an older row has the name and `same` columns."""
    other = model.alias()
    query = other.select(other.id).where(
        Tuple(other.created, other.id) < Tuple(model.created, model.id),
        counts(other.id),
        *(getattr(other, name) == getattr(model, name) for name in ("folded_name", *same)),
    )
    return fn.EXISTS(query).alias("duplicate")


def marked_name(name: str, own_id: str) -> str:
    """Returns the name with the start of the id after it, cut to the longest name allowed."""
    mark = f" ({own_id[:_MARK_LENGTH]})"
    return name[: MAX_NAME_LENGTH - len(mark)].rstrip() + mark


def may_be_named(model: Any, name: str) -> Any:
    """Returns a condition that leaves a few rows, whose names as shown must still be compared."""
    plain = model.folded_name == fold(name)
    marked = re.search(rf"\(([0-9a-f]{{{_MARK_LENGTH}}})\)$", fold(name))
    # "g" sorts after every hexadecimal digit, so this finds the ids that start with the mark.
    return plain | model.id.between(marked[1], f"{marked[1]}g") if marked else plain
