"""The times that a bolt is read, as a title or a cell names them: "pass 2", "audit 2026"."""

import re
from functools import lru_cache
from typing import NamedTuple

from boltwright.core.plans.bolt_up import SNUG
from boltwright.core.records import Stage
from boltwright.drivers.files.titles import title_key
from boltwright.jobs.importing.reading_words import VISITS

_KINDS = {title_key(word): kind for kind, words in VISITS.items() for word in words}
_WORD = "|".join(sorted(_KINDS, key=len, reverse=True))
_WORDING = re.compile(
    rf"(?:de|du|at)?(?:(?P<first>\d{{1,4}})(?:st|nd|rd|th)?)?(?P<word>{_WORD})?"
    r"(?:no|nr)?(?P<number>\d{1,4})?(?P<pressed>underpressure|pressure)?(?:reading|value)?"
)
_SHARE = re.compile(r"(\d{1,3})\s*%")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T[\d:]+)?|\d{1,2}[./]\d{1,2}[./]\d{2,4}")
_STAGES = {"reference": Stage.REFERENCE, "pressure": Stage.PRESSURE, "audit": Stage.AUDIT}


class Visit(NamedTuple):
    # One of the names in VISITS.
    kind: str
    number: int | None = None
    # The share of the target that a pass aims at, and the date, where the words give them.
    share: float | None = None
    date: str = ""

    @property
    def stage(self) -> Stage:
        return _STAGES.get(self.kind, Stage.TIGHTEN)

    @property
    def name(self) -> str:
        share = f"{self.share * 100:g}%" if self.share else ""
        return f"{self.kind} {self.number or share or self.date}".strip()


REFERENCE, LOADED = Visit("reference"), Visit("loaded")


def without_details(text: str) -> tuple[str, float | None, str]:
    """Returns the text less any percentage and date, and those two."""
    share, date = _SHARE.search(text), _DATE.search(text)
    rest = _SHARE.sub("", _DATE.sub("", text))
    return rest, int(share[1]) / 100 if share else None, date[0] if date else ""


def visit_from_key(key: str, share: float | None = None, date: str = "") -> Visit | None:
    if not (found := _WORDING.fullmatch(key)) or not (found["word"] or share):
        return None
    kind = _KINDS[found["word"]] if found["word"] else "pass"
    number = int(found["first"] or found["number"] or 0) or None
    if kind == "snug":
        kind, share = "pass", SNUG
    if found["pressed"]:
        kind = "pressure"
    return Visit(kind, number, share, date) if kind != "pass" or number or share else None


@lru_cache(1024)
def visit_named(text: str) -> Visit | None:
    """Returns the visit that these words name, or None."""
    rest, share, date = without_details(text[:80])
    return visit_from_key(title_key(rest) if rest.strip(" ()") else "", share, date)
