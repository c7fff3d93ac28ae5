"""The fields for choosing a method, followed by those that each method declares."""

from collections.abc import Iterator
from typing import Any, TypeVar

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.methods.choosing import Recommendation, recommend
from boltwright.core.methods.coefficients import Coefficients
from boltwright.core.methods.method import Method
from boltwright.core.methods.registry import METHODS, method_of
from boltwright.core.plans.plan import DEFAULT_METHOD
from boltwright.jobs.forms.field_helpers import YES_OR_NO, read_part, shown_only_if
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import Flag, Part, PlanField, ReportLine, Topic, when
from boltwright.jobs.methods.clamped_parts import read_clamped_parts
from boltwright.jobs.methods.registry import GUIDES

C = TypeVar("C", bound=Coefficients)
RECOMMEND = "recommend"


def _fields_of_methods() -> Iterator[PlanField]:
    """Yields each field once, on show only with the methods that have it."""
    users: dict[PlanField, list[str]] = {}
    for name, guide in GUIDES.items():
        for one in guide.fields:
            # A field that methods share goes last, after the fields of each of them.
            users[one] = [*users.pop(one, ()), name]
    for one, names in users.items():
        yield from shown_only_if(when("method", *names), [one])


_METHOD_LABELS = {name: method.label for name, method in METHODS.items()}
_TIGHT_HINT = "Are the bolts tight, with no reference?"
_FLAT_HINT = "Are both ends flat and square? The grip's length is taken from above."
_QUESTIONS = (
    PlanField("tight", "Already tight", _TIGHT_HINT, choices=YES_OR_NO),
    PlanField("flat", "Flat ends", _FLAT_HINT, choices=YES_OR_NO[::-1]),
)
METHOD_FIELDS = (
    PlanField(
        "method",
        "Method",
        "← and → choose. Recommend one asks two questions.",
        choices=[*_METHOD_LABELS.items(), (RECOMMEND, "recommend one")],
        write=lambda plan, units: plan.method,
        flag=Flag("Default: ultrasonic.", choices=list(METHODS)),
        line=ReportLine(Topic.BOLTS, text=lambda plan, units: method_of(plan).label),
    ),
    *shown_only_if(when("method", RECOMMEND), _QUESTIONS),
    *_fields_of_methods(),
)


def recommendation(fields: Fields, bolt: Bolt) -> Recommendation:
    tight, flat_ends = fields.text("tight") == "yes", fields.text("flat") != "no"
    return recommend(tight, flat_ends, bolt.effective_length / bolt.thread.diameter)


def read_method(fields: Fields, bolt: Bolt) -> Method:
    chosen = fields.text("method") or DEFAULT_METHOD
    return recommendation(fields, bolt).method if chosen == RECOMMEND else METHODS[chosen]


def read_coefficients(fields: Fields, bolt: Bolt | None) -> dict[str, Any] | None:
    """Returns the coefficients that were given, for any method, or None if one was refused."""
    known_errors = len(fields.errors)
    given = read_part(fields, METHOD_FIELDS, Part.COEFFICIENTS)
    if bolt is not None:
        with fields.blaming("clamped"):
            given["clamped"] = read_clamped_parts(fields, bolt)
    if len(fields.errors) == known_errors:
        with fields.blaming("method"):
            for method in METHODS.values():
                method.coefficients.among(given).check()
            return given
    return None


def coefficients_from(fields: Fields, kind: type[C]) -> C:
    """Returns one method's coefficients, or raises the first error of any of the fields."""
    given = read_coefficients(fields, None)
    fields.raise_first_error()
    return kind.among(given or {})
