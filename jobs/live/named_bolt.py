"""The bolt that a gauge names in its line, and whether that is the bolt in hand."""

import re

from boltwright.core.plans.plan import NUMBERED_BOLT
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.recording import Capture

# A bolt's number needs its label, or it could not be told from the reading.
_TYPED_BOLT = re.compile(r"(?i)\s*(?:g\d+[ ,;]+)?(?:bolt|b) ?(\d{1,6})[ ,;:]+")


def split_bolt(line: str) -> tuple[int | None, str]:
    """Returns the bolt that a typed line begins with, if any, and the rest of the line.

    >>> split_bolt("G1 B03 +0.0123 IN")
    (3, '+0.0123 IN')
    """
    found = _TYPED_BOLT.match(line)
    return (int(found[1]), line[found.end() :]) if found else (None, line)


def wrong_bolt_words(capture: Capture, status: BoltStatus) -> str:
    """Returns a sentence if the gauge names another bolt than this one, or else nothing."""
    # A gauge only counts, so a bolt with a name like "North" goes by its place in the group.
    numbered = NUMBERED_BOLT.fullmatch(status.name)
    if capture.named_bolt in (None, int(numbered[1]) if numbered else status.position):
        return ""
    return f"The gauge is on bolt {capture.named_bolt}, but this is bolt {status.name}."
