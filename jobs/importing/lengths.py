"""Initial and final lengths, which a gauge or a micrometer may have given."""

from contextlib import suppress
from statistics import median

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.files.table import CellError, Record, Table
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.layout import VisitColumns, VisitLayout
from boltwright.jobs.importing.reading_fields import DERIVED, SOME_LENGTH, TRUE_LENGTH

_KINDS = {
    "length": "ultrasonic length",
    "compensated": "compensated length",
    TRUE_LENGTH: "true length",
}
# The true elongation is this share of the change in ultrasonic length, in any bolt metal.
_STRESS_FACTORS = (0.2, 0.55)
_STEEL_GROWTH = 11.5e-6
_LAST_DIGIT = 11e-6
_SAMPLE_ROWS = 200


def settle_lengths(table: Table, layout: VisitLayout, account: Account) -> None:
    """Says in the layout which kind its lengths are, or asks. Lengths in doubt are not read."""
    unsettled = [one for one in layout.visits if {SOME_LENGTH, TRUE_LENGTH} & set(one.values)]
    if not unsettled:
        return
    reference = next((one for one in layout.visits if one.is_reference), None)
    stated = [base for one in layout.visits for base in one.values if base in _KINDS]
    kind = stated[0] if stated else reference and _shown_kind(table, reference, unsettled[-1])
    for one in unsettled:
        own = SOME_LENGTH if SOME_LENGTH in one.values else TRUE_LENGTH
        keys = one.keys.pop(own)
        one.values.remove(own)
        if one.values and (one.values[0] not in DERIVED or reference is None):
            continue
        if kind and (kind != TRUE_LENGTH or reference):
            one.take(kind, keys[0])
            one.values = [kind]
        elif one is unsettled[0]:
            _ask(table, one, keys[0], account)
    if kind == TRUE_LENGTH and reference is not None and reference.values == [kind]:
        layout.visits.remove(reference)
        for one in layout.visits:
            one.unloaded = reference
        if len(layout.visits) == 1 and "elongation" in table.columns:
            layout.visits[0].keys.setdefault("elongation", ["elongation"])


def true_elongation(record: Record, columns: VisitColumns, length: float) -> float:
    """Returns how much longer the bolt is than its unloaded length in the same row."""
    key, unloaded = columns.keys[TRUE_LENGTH][0], columns.unloaded
    before = unloaded.number(record, TRUE_LENGTH) if unloaded else None
    if unloaded is None or before is None:
        raise CellError(key, "The row has no unloaded length to compare it with.")
    stretch = round(length - before, 10)
    stated = columns.number(record, "elongation")
    if stated is not None and abs(stated - stretch) > _LAST_DIGIT + 0.03 * abs(stretch):
        words = "That is not the difference between the row's two lengths."
        raise CellError(columns.keys["elongation"][0], words)
    then, now = unloaded.number(record, "temperature"), columns.number(record, "temperature")
    growth = 0.0 if then is None or now is None else (now - then) * _STEEL_GROWTH * length
    if abs(growth) > 0.02 * abs(stretch):
        raise CellError(
            key,
            "The two lengths were taken at different temperatures, which shows as load. Give the "
            "corrected elongation instead.",
        )
    return stretch


def _shown_kind(table: Table, reference: VisitColumns, loaded: VisitColumns) -> str | None:
    """Returns the kind of length that the table's own elongations show, or None."""
    shares = []
    for row in table.rows[:_SAMPLE_ROWS]:
        record = Record(table, row)
        with suppress(InputError):
            before, after = (one.number(record, SOME_LENGTH) for one in (reference, loaded))
            stretch = loaded.number(record, "elongation") or record.number("elongation")
            if before and after and stretch and after != before:
                shares.append(stretch / (after - before))
    share = median(shares) if shares else 0.0
    if abs(share - 1) < 0.05:
        return TRUE_LENGTH
    # With temperatures, it would still be open whether the gauge has corrected for them.
    has_temperature = any("temperature" in one.keys for one in (reference, loaded))
    ultrasonic = _STRESS_FACTORS[0] < share < _STRESS_FACTORS[1] and not has_temperature
    return "length" if ultrasonic else None


def _ask(table: Table, columns: VisitColumns, key: str, account: Account) -> None:
    column, visit = table.columns[key], columns.visit.name if columns.visit else ""
    text = (
        f"{table.where}: Say which kind of length the column {quoted(column.title)} has. An "
        "ultrasonic length grows over three times as much as a true one. True lengths, as a "
        "micrometer gives them, must stand side by side in one row."
    )
    answers = [f"{column.handle}={f'{visit} {kind}'.strip()}" for kind in _KINDS.values()]
    account.ask(text, "column", answers, column.handle)
