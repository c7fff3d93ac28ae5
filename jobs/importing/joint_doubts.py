"""What must be asked about a list of joints before any of it is stored."""

import re
from collections.abc import Sequence
from functools import partial

from boltwright.core.plans.plan import Plan
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.survey import FileSection, Survey
from boltwright.jobs.importing import doubts, title_words
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.group_names import shape_of
from boltwright.jobs.importing.joint_fields import JOINTS
from boltwright.jobs.importing.reading_fields import READINGS
from boltwright.jobs.importing.unused import Guess, Unused

_LENGTHS = {"clamp": "clamp length", "length": "total length", "shank": "shank"}
_TARGETS = {Dimension.FORCE: "target", Dimension.STRESS: "target stress"}
_ON_THE_ROOT = re.compile(r"(?i)^root$|root (area|stress)")
_A_THREAD = re.compile(r"(?i)M\d\d?(x[\d.,]+)?|\d/\d\d?\W*-\d+.*")


def ask_about_joints(
    found: Survey,
    sections: Sequence[FileSection],
    plans: Sequence[Plan],
    choices: Choices,
    account: Account,
) -> None:
    thickest = max((plan.bolt.thread.diameter for plan in plans), default=0.0)
    for section in sections:
        doubts.ask_about_columns(account, section, partial(_competes, section, thickest), ())
        doubts.ask_about_notes(
            account, section, partial(_of_the_bolt, section, thickest), (), choices
        )
        doubts.ask_about_marked_rows(account, section)
        if section.page.hidden and len(found.pages) > 1 and not choices.sheets:
            shown = [page.name for page, blocks, _ in found.pages if blocks and not page.hidden]
            text = f"{section.table.where}: It is hidden, but has joints. Say which sheets to read."
            account.ask(text, "sheet", [*shown[:1], section.page.name], section.page.name)
    doubts.ask_about_captions(account, sections, lambda section: False)
    shapes = {shape_of(plan.name) for plan in plans} - {"0"}
    doubts.ask_about_asides(account, found, partial(_looks_like_joints, shapes))
    doubts.ask_about_covers(account, found, (), JOINTS, choices)


def _of_the_bolt(section: FileSection, thickest: float, one: Unused) -> Guess | None:
    """Returns a guess where the title names a part of the setup, even one that the list has."""
    known = section.known_keys
    if "stress" in known and "basis" not in known and any(map(_ON_THE_ROOT.search, one.cells)):
        return Guess("the area that the target stress is on", ["stress basis"])
    if not one.figures or title_words.not_of_the_bolt(one.title):
        return None
    # A wider bore is the pipe's.
    if title_words.bore(one.title) and (one.unit is None or min(one.figures) < thickest):
        return Guess("the bore of a hollow bolt", ["bolt bore"])
    if title_words.clamp(one.title) and one.dimension in (None, Dimension.LENGTH):
        return Guess("the clamp length", ["clamp length"])
    if title_words.shank(one.title):
        return Guess("the shank", ["shank"])
    if title_words.revised(one.title) and one.dimension in _TARGETS:
        return Guess("the target", [_TARGETS[one.dimension]])
    return None


def _competes(section: FileSection, thickest: float, one: Unused) -> Guess | None:
    """Returns the field that an unknown column could be."""
    if guess := _of_the_bolt(section, thickest, one):
        return guess
    if title_words.not_of_the_bolt(one.title) or title_words.bore(one.title):
        return None
    known = section.known_keys
    lacking = [title for key, title in _LENGTHS.items() if key not in known]
    if one.dimension is Dimension.LENGTH and any(one.figures) and lacking:
        return Guess("a size of the bolt", lacking)
    if one.dimension in _TARGETS and known.isdisjoint(("target", "stress", "root", "share")):
        return Guess("the target", [_TARGETS[one.dimension]])
    return None


def _looks_like_joints(shapes: set[str], columns: Sequence[Unused]) -> bool:
    of_readings = (READINGS.vocabulary.recognise(one.title) for one in columns)
    if READINGS.lacking({meaning.field.key for meaning in of_readings if meaning}) is None:
        return False
    known = [meaning for one in columns if (meaning := JOINTS.vocabulary.recognise(one.title))]
    dimensions = {one.dimension for one in columns}
    has_load = not dimensions.isdisjoint(_TARGETS)
    has_thread = any(_A_THREAD.fullmatch(one.cells[0]) for one in columns[1:])
    figures = sum(bool(one.figures) for one in columns)
    if any(shape_of(one.cells[0]) in shapes for one in columns[:2]):
        return has_load or Dimension.LENGTH in dimensions or figures > 2
    return (
        len(known) > 2
        or (Dimension.LENGTH in dimensions and has_load)
        or (has_thread and figures > 2)
    )
