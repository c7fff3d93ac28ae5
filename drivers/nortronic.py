"""Norbar NorTronic wrench in ASCII mode."""

import re

from boltwright.core.units import Unit, unit
from boltwright.drivers.base import Role
from boltwright.drivers.lines import LineDriver, line_text, not_understood
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Torque

_UNIT_BY_CODE = (
    "N·m", "dN·m", "cN·m", "kgf·m", "kgf·cm", "gf·m",
    "lbf·ft", "lbf·in", "ft·lb", "in·lb", "ozf·in", "in·oz",
)  # fmt: skip
_TARGET = re.compile(r"(?:RE:T:|OK:)\s*UNT(\d{1,2}),.*", re.ASCII)
_TORQUE = r"\s*(?P<torque>\d{1,7}(?:\.\d{1,6})?)\s*,\s*(?P<direction>[CA])\s*,"
_ANGLE = r"\s*(?P<angle>\d{1,5})\s*"
_JUDGED = r"\s*[A-Z]{1,4}\s*"
_LIVE = re.compile(f"RE:D:{_TORQUE}{_ANGLE}", re.ASCII)
_FINAL = re.compile(rf"RE:F:{_TORQUE}{_JUDGED},{_ANGLE},{_JUDGED},\s*\d+\s*,{_JUDGED}", re.ASCII)


class NorTronic(LineDriver):
    name = "Norbar NorTronic"
    roles = (Role.WRENCH,)
    continuous = False

    def __init__(self) -> None:
        self._unit: Unit | None = None

    def start(self, link: Link) -> None:
        super().start(link)
        # The unit may have been changed while the wrench was away.
        self._unit = None
        # Ask for live values, and for the target, which names the unit.
        link.write(b"RE:2\r\nTR:C\r\n")

    def decode(self, line: bytes, link: Link) -> Sample | None:
        text = line_text(line)
        if target := _TARGET.fullmatch(text):
            code = int(target[1])
            if code >= len(_UNIT_BY_CODE):
                self._unit = None
                return Notice(f"The wrench uses unknown unit code {code}. Set it to N·m.", line)
            self._unit = unit(_UNIT_BY_CODE[code])
            return None
        if text.startswith("OK:"):
            return None
        final = _FINAL.fullmatch(text)
        match = final or _LIVE.fullmatch(text)
        if match is None:
            return not_understood(line)
        if self._unit is None:
            return Notice("The wrench has not named its unit yet. Pull it again.", line)
        torque = self._unit.to_si(float(match["torque"]))
        return Torque(torque, float(match["angle"]), line, bool(final), match["direction"] == "A")
