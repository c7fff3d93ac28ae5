"""Keeping what is sent to the terminal within what a slow link carries."""

import re
import time
from functools import lru_cache

# Bytes a second, a little under what is promised.
USUAL, WITH_A_SCAN, LOW = 3200, 16_000, 750
# A burst, such as a new screen, holds live drawing back for this long at most.
_LONGEST_SECONDS = 6.0
_STYLED = re.compile(r"(?:\x1b\[0m(\x1b\[\d+;\d+H)?)\x1b\[([\d;]+)m|\x1b\[([\d;]*)m")
_CODE = re.compile(r"[34]8;5;\d+|\d+")


def condensed(frame: str) -> str:
    """Returns the frame with only the style codes that differ from the ones before.

    Textual resets the style after every run of text and sets all of it again. This about halves
    the bytes.
    """
    now = ""

    def change(found: re.Match[str]) -> str:
        nonlocal now
        before, now = now, found[2] or found[3]
        return found[0] if found[2] is None else (found[1] or "") + _difference(before, now)

    return _STYLED.sub(change, frame)


@lru_cache(512)
def _difference(before: str, after: str) -> str:
    old, new = (set(_CODE.findall(codes)) for codes in (before, after))
    replaced = {_slot(code) for code in new}
    if any(_slot(code) not in replaced for code in old) or "0" in new or ";2;" in before + after:
        return f"\x1b[0;{after}m"
    return f"\x1b[{';'.join(sorted(new - old))}m" if new - old else ""


def _slot(code: str) -> str:
    """Returns the code's slot. Codes of one slot replace each other; bold has one of its own."""
    first = int(code.partition(";")[0])
    if 30 <= first <= 39 or 90 <= first <= 97:
        return "ink"
    return "paper" if 40 <= first <= 49 or 100 <= first <= 107 else code


class Traffic:
    def __init__(self) -> None:
        self._owed = 0.0
        self._settled_at = time.monotonic()

    def sent(self, size: int) -> None:
        self._owed += size

    def backlog(self, rate: float) -> float:
        """Returns the seconds that a link of this rate still needs for what has been sent."""
        now = time.monotonic()
        left = self._owed - (now - self._settled_at) * rate
        self._owed, self._settled_at = min(max(left, 0), _LONGEST_SECONDS * rate), now
        return self._owed / rate
