"""One row of a list of joints as a plan."""

import re
from collections.abc import Mapping
from dataclasses import replace

from boltwright.core.bolt.flanges import stud_thread
from boltwright.core.bolt.threads import parse_thread
from boltwright.core.errors import InputError
from boltwright.core.plans.bolt_up import Tool
from boltwright.core.plans.plan import Plan
from boltwright.core.text import fold, quoted, suggestion
from boltwright.core.units.display import Units
from boltwright.drivers.files.table import CellError, Record
from boltwright.drivers.files.titles import title_key
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.joint_fields import FIGURES, TEXTS
from boltwright.jobs.importing.observing import unguarded
from boltwright.jobs.setup.bolt_fields import read_bolt
from boltwright.jobs.setup.bolt_up_fields import ONE_PASS
from boltwright.jobs.setup.plan_form import plan_values, read_plan
from boltwright.jobs.setup.presets import flange_values

_TARGET_ENDINGS = {"target": "", "stress": "", "root": " root"}
_BARE_DIAMETER = re.compile(r"(\d[\d\s./-]*?|\d?\s*[¼½¾⅛⅜⅝⅞])\s*(?:\"|”|in)?")
_TOOLS = {Tool.TENSIONER: "tension", Tool.WRENCH: "wrench|torque|spanner|hand"}
# Below this, a bare figure is more likely a share than a percentage.
_LEAST_TOLERANCE = 0.00505


def name_in(record: Record) -> str:
    key = "name" if "name" in record.table.columns else "tag"
    record.used.add(key)
    return unguarded(record.written(key))


def plan_in(
    record: Record, templates: Mapping[str, Plan], stored: Plan | None, account: Account
) -> Plan:
    """Returns the row's plan. What a row leaves open stays as the `stored` plan has it."""
    own = {key: unguarded(text) for key in TEXTS if (text := record.text(key))}
    own["name"] = name_in(record)
    if fold(record.written("passes")) == ONE_PASS:
        own["passes"] = ONE_PASS
    if tool := own.pop("tool", ""):
        own |= _tool(record, tool)
    values = {"joint": "stud"}
    if stored is not None:
        values = _editable(stored)
        own["name"] = stored.name
    if wanted := own.get("template"):
        found = next((plan for name, plan in templates.items() if fold(name) == fold(wanted)), None)
        if found is None:
            problem = f"There is no template {quoted(wanted)}.{suggestion(wanted, templates)}"
            raise CellError("template", problem)
        kept = {key: values[key] for key in ("tag", "location", "lot") if key in values}
        values = _editable(found) | kept
    standard = _standard_bolting(record, own)
    fields = Fields(values | standard | own | _figures(record), None)
    plan = read_plan(fields, read_bolt(fields, stored.bolt.calibrations if stored else ()))
    for key, problem in fields.errors.items():
        keys = _TARGET_ENDINGS if key == "target" else [key]
        if filled := [one for one in keys if record.has(one) or one in record.table.shared]:
            raise CellError(filled[-1], problem)
        raise CellError(key, f"{key.replace('_', ' ').capitalize()}: {problem}")
    assert plan is not None
    if standard:
        _compare_with_standard(plan, standard, account)
    return replace(plan, guard_band=stored.guard_band) if stored else plan


def _editable(plan: Plan) -> dict[str, str]:
    return plan_values(plan, Units.METRIC) | {"bolt_up": "own"}


def _tool(record: Record, text: str) -> dict[str, str]:
    for tool, words in _TOOLS.items():
        if re.search(words, fold(text)):
            return {"tool": tool}
    record.used.discard("tool")
    record.table.shared_used.discard("tool")
    return {}


def _standard_bolting(record: Record, own: dict[str, str]) -> dict[str, str]:
    """Returns the bolting of the row's flange, and completes a stud size that has no pitch."""
    if "size" not in own and "class" not in own:
        return {}
    size = own.get("size", "")
    if size.isdigit() and title_key(record.column("size").title) == "dn":
        size = f"DN{size}"
    try:
        standard = flange_values(size, own.get("class", ""))
    except InputError as error:
        raise CellError(error.field or "size", str(error)) from None
    bare = _BARE_DIAMETER.fullmatch(own.get("thread", ""))
    if bare and not re.search(r"/\d+\s*-\s*\d+$|^[\d.]+-\d+$", bare[1]):
        try:
            own["thread"] = stud_thread(bare[1].strip())
        except InputError as error:
            raise CellError("thread", error) from None
    return standard


def _figures(record: Record) -> dict[str, str]:
    found, target = {}, ""
    for key, (measure, _) in FIGURES.items():
        if key in _TARGET_ENDINGS and target and not _outranks(record, key, target):
            continue
        if (figure := record.number(key)) is None:
            continue
        if key == "tolerance" and figure < _LEAST_TOLERANCE and "%" not in record.text(key):
            meant = f"{figure * 1e4:g}%"
            raise CellError(key, f"That could mean {meant}. Write it with a per cent sign.")
        text = Units.METRIC.editable(figure, measure)
        if key in _TARGET_ENDINGS:
            record.used.discard(target)
            found["target"], target = text + _TARGET_ENDINGS[key], key
        else:
            found[key] = text
    return found


def _outranks(record: Record, key: str, other: str) -> bool:
    """Returns whether a row's second kind of target counts, and not its first."""
    if not record.has(key):
        return False
    return not record.has(other) or record.column(key).rank <= record.column(other).rank


def _compare_with_standard(plan: Plan, standard: Mapping[str, str], account: Account) -> None:
    usual, own = parse_thread(standard["thread"]), plan.bolt.thread
    same_thread = (round(usual.diameter / own.diameter, 3), round(usual.pitch / own.pitch, 3)) == (
        1,
        1,
    )
    if plan.bolts != int(standard["bolts"]) or not same_thread:
        account.tell(
            f"{quoted(plan.name)} is listed with {plan.bolts} × {own.name}, and that was used. An "
            f"{standard['flange']} flange has {standard['bolts']} × {usual.name}."
        )
