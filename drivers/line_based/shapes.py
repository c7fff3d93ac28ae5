"""The shape of a line of text: its numbers, units, labels and flags, and patterns that fit it.

Every repeat in these patterns is possessive, or stands in an atomic group and is short. So no line
can make one of them search for long.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from boltwright.core.units.definitions import Unit, find_unit

# Control characters such as STX count as blanks.
_BLANKS = r"[\x00- ]*+"
_SIGN = r"(?:[+-] *+)?"
_EXPONENT = r"(?:[eE][+-]\d++)?"
_WORD = re.compile(r"°?[^\W\d_]+")
_JOINED_WORDS = re.compile(r"[^\W\d_]+[·.*/-][^\W\d_]+")
_CLOCK = re.compile(
    r"(?i)\d+:\d\d(?::\d\d)?|\d+([-/.])\d+\1\d+|\d+([-/ ])[a-z]{3}\2\d\d+(?![.,]\d)"
)
_CLOCK_WORD = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|am|pm)"
_CHANNEL = re.compile(r"(?i)ch|chn|chan|channel")
_SETTING = re.compile(r"(?i)mode|gate|echo|probe")
_STATE = re.compile(r"(?i)st|stat|state|status|err|error|flag|code")
_BOLT = re.compile(r"(?i)b|bolt|stud")
# These label a number that goes on from one reading, bolt or group to the next.
_COUNTED = re.compile(r"(?i)b|bolt|stud|g|grp|group|id|n|no|nr|rec|loc")
_SEPARATORS = frozenset(',;:=|()[]#."')
# Any other single letter is more likely a flag, as M and m are.
_ONE_LETTER_UNITS = "NCFΩ"
# A flag that was blank while teaching may have this many characters. Any other may grow by more.
_NEW_FLAG, _LONGER_FLAG = 2, 5


class PieceKind(Enum):
    NUMBER = auto()
    UNIT = auto()
    # It says what a number is, so a line with another label is another line.
    LABEL = auto()
    # It is a month, or AM or PM.
    CLOCK_WORD = auto()
    # It is any other word or mark.
    FLAG = auto()


class Piece(NamedTuple):
    kind: PieceKind
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class NumberInLine(NamedTuple):
    start: int
    end: int
    text: str
    # The word before it, and the unit after it.
    label: str
    unit: Unit | None
    in_clock: bool

    @property
    def decimals(self) -> int:
        fraction = re.search(r"[.,](\d+)", self.text)
        return len(fraction[1]) if fraction else 0

    @property
    def figure(self) -> float:
        return float(self.text.replace(",", ".").replace(" ", ""))

    @property
    def is_count(self) -> bool:
        """Returns whether it could number something, such as a bolt, a channel or a state."""
        return self.text.lstrip("-").isdecimal() and not (self.unit or self.in_clock)

    @property
    def names_a_bolt(self) -> bool:
        return self.is_count and bool(_BOLT.fullmatch(self.label))

    @property
    def may_be_a_state(self) -> bool:
        """Returns whether it could be a channel, a state or a signal's strength."""
        return self.is_count and not _COUNTED.fullmatch(self.label)

    @property
    def selects(self) -> bool:
        """Returns whether its label says that it is the number of a channel or a mode."""
        is_setting = _SETTING.fullmatch(self.label) and abs(self.figure) < 10
        return self.is_count and bool(is_setting or _CHANNEL.fullmatch(self.label))


class Meanings(NamedTuple):
    """Says what the numbers of a line are, each by its index."""

    value: int | None = None
    temperature: int | None = None
    bolt: int | None = None
    # These tell one kind of line from another, as the number of a channel does.
    fixed: frozenset[int] = frozenset()

    def name_of(self, index: int) -> str:
        named = {self.bolt: "bolt", self.temperature: "temperature", self.value: "value"}
        return named.get(index, "")


class Shape:
    """Holds one line, cut into pieces."""

    def __init__(self, line: str) -> None:
        self.line = line
        # Commas are decimal marks in a line that has no decimal point and no list of numbers.
        pointed = re.search(r"\d\.\d|[+-]\.\d|\d,\d+,\d", re.sub(r"\d+\.\d+\.\d+", "", line))
        self._mark = r"\." if pointed or not re.search(r"[\d+-],\d", line) else ","
        # A figure may have no zero before its mark, but "No.5" is five.
        no_zero = r"(?<![^\s+-])" if self._mark == "," else r"(?<!\d)(?<![Nn][OoRr])"
        self._fraction = rf"(?:\d++|{no_zero}){self._mark}\d++"
        self._digits = rf"(?:{self._fraction}|\d++){_EXPONENT}"
        self._clocks = [range(*found.span()) for found in _CLOCK.finditer(line)]
        self.pieces = list(self._cut())
        self.numbers = list(self._numbers())

    @property
    def units(self) -> list[Unit]:
        found = (find_unit(piece.text) for piece in self.pieces if piece.kind is PieceKind.UNIT)
        return [unit for unit in found if unit]

    @property
    def likely_value(self) -> int | None:
        """Returns the index of the number that is most likely the reading."""
        measured = (at for at, one in enumerate(self.numbers) if one.decimals and not one.in_clock)
        with_unit = (at for at, one in enumerate(self.numbers) if one.unit)
        return next(measured, next(with_unit, len(self.numbers) - 1 if self.numbers else None))

    @property
    def zeros(self) -> frozenset[int]:
        """Returns the indexes of the numbers that may be a signal's strength, and are zero."""
        states = ((at, one) for at, one in enumerate(self.numbers) if one.may_be_a_state)
        return frozenset(at for at, one in states if not one.figure)

    @property
    def states(self) -> frozenset[int]:
        """Returns the indexes of the numbers whose label says that they are a state."""
        counts = ((at, one) for at, one in enumerate(self.numbers) if one.is_count)
        return frozenset(at for at, one in counts if _STATE.fullmatch(one.label))

    def exact(self, meanings: Meanings) -> str:
        """Returns a pattern for lines that differ from this one only in their figures.

        A reading with no unit keeps its count of decimals, as only that shows a change of unit.
        A number that may be a signal's strength must not fall to zero.
        """
        parts, index = [], 0
        for piece in self.pieces:
            if piece.kind is PieceKind.NUMBER:
                number = self.numbers[index]
                is_strength = (
                    number.may_be_a_state and number.figure and not meanings.name_of(index)
                )
                not_zero = r"(?!0++(?!\.?\d))" if is_strength else ""
                parts.append(f"{not_zero}(?>{self._exact_number(index, meanings)})")
                index += 1
            else:
                parts.append(_word_pattern(piece))
        return _BLANKS + "".join(part + _BLANKS for part in parts)

    def loose(self, meanings: Meanings) -> str:
        """Returns a pattern, with named groups, for lines like this one with any flags."""
        parts, index = [], 0
        flags: list[Piece] = []
        for piece in self.pieces:
            if piece.kind is PieceKind.FLAG:
                flags.append(piece)
                continue
            if piece.kind is PieceKind.NUMBER:
                wanted = self._loose_number(index, meanings)
                index += 1
            else:
                wanted = _word_pattern(piece)
            parts.append(f"(?>{_room_for(flags)}?{_BLANKS}{wanted})")
            flags = []
        return f"{''.join(parts)}(?>{_room_for(flags)}){_BLANKS}"

    def _exact_number(self, index: int, meanings: Meanings) -> str:
        number, name = self.numbers[index], meanings.name_of(index)
        if not name and (number.selects or index in meanings.fixed):
            return rf"{re.escape(number.text)}(?!\d)"
        if name != "value":
            return _SIGN + self._digits
        if not number.decimals:
            return _SIGN + (self._digits if number.unit else rf"\d++{_EXPONENT}")
        if number.unit:
            return _SIGN + self._fraction + _EXPONENT
        return rf"{_SIGN}\d*+{self._mark}\d{{{number.decimals}}}(?!\d){_EXPONENT}"

    def _loose_number(self, index: int, meanings: Meanings) -> str:
        number, name = self.numbers[index], meanings.name_of(index)
        if name == "bolt":
            return r"-?(?P<bolt>\d++)"
        if not name:
            return self._exact_number(index, meanings)
        # A letter that touches the digits, as in E01, is no flag unless it was there before.
        touches = self.line[: number.start][-1:].isalpha()
        apart = "" if touches else r"(?!(?<=[A-Za-z])\d)"
        return rf"{apart}(?P<{name}>{_SIGN}{self._digits})"

    def _cut(self) -> Iterator[Piece]:
        line, at = self.line, 0
        # A dash between whole numbers, as in a date, is no sign.
        number = re.compile(rf"(?:(?<!\d)- *+|-(?={self._fraction})|\+ *+)?{self._digits}")
        while at < len(line):
            if line[at] <= " ":
                at += 1
                continue
            found = None if line[at] == "-" and self._in_clock(at) else number.match(line, at)
            piece = Piece(PieceKind.NUMBER, at, found[0]) if found else self._word_at(at)
            yield piece
            at = piece.end

    def _word_at(self, at: int) -> Piece:
        line = self.line
        if (joined := _JOINED_WORDS.match(line, at)) and find_unit(joined[0]):
            return Piece(PieceKind.UNIT, at, joined[0])
        follows_number = line[:at].rstrip(" ,;\t")[-1:].isdecimal()
        if (found := _WORD.match(line, at)) is None:
            if line[at] == '"' and follows_number and line.count('"') == 1:
                return Piece(PieceKind.UNIT, at, '"')
            # A dash that parts two numbers must never be taken for a sign.
            parts = re.match(r"- *+\.?\d", line[at:])
            return Piece(PieceKind.LABEL if parts else PieceKind.FLAG, at, line[at])
        word, rest = found[0], line[found.end() :].lstrip()
        if self._clocks and re.fullmatch(_CLOCK_WORD, word):
            return Piece(PieceKind.CLOCK_WORD, at, word)
        names_next = rest.startswith(("=", ":"))
        if len(word) > 1:
            may_be_unit = follows_number or not names_next
        else:
            may_be_unit = follows_number and not names_next and word in _ONE_LETTER_UNITS
        if may_be_unit and find_unit(word):
            return Piece(PieceKind.UNIT, at, word)
        is_name = len(word) > 2 or _CHANNEL.fullmatch(word)
        is_label = names_next or (is_name and re.match(r"[#(]? *+[+-]? *+\.?\d", rest))
        return Piece(PieceKind.LABEL if is_label else PieceKind.FLAG, at, word)

    def _numbers(self) -> Iterator[NumberInLine]:
        # Marks that only part a number from its label or its unit are looked past.
        pieces = [
            p for p in self.pieces if p.kind is not PieceKind.FLAG or p.text not in _SEPARATORS
        ]
        for at, piece in enumerate(pieces):
            if piece.kind is PieceKind.NUMBER:
                before = pieces[at - 1].text if at else ""
                after = (one.text for one in pieces[at + 1 : at + 2] if one.kind is PieceKind.UNIT)
                unit = next(map(find_unit, after), None)
                label = before if before.isalpha() else ""
                in_clock = self._in_clock(piece.end - 1)
                yield NumberInLine(piece.start, piece.end, piece.text, label, unit, in_clock)

    def _in_clock(self, at: int) -> bool:
        return any(at in clock for clock in self._clocks)


def _word_pattern(piece: Piece) -> str:
    if piece.kind is PieceKind.CLOCK_WORD:
        return _CLOCK_WORD
    if not (piece.text[0].isalpha() and piece.text.isascii()):
        return re.escape(piece.text)
    # A whole word is wanted, so that "in" is not found in "min".
    return rf"(?<![A-Za-z]){re.escape(piece.text)}(?![A-Za-z])"


def _room_for(flags: list[Piece]) -> str:
    """Returns a pattern for whatever flags may stand in the place of these."""
    more = _LONGER_FLAG if any(flag.text.isalpha() for flag in flags) else _NEW_FLAG
    return rf"(?:{_BLANKS}\D){{0,{sum(len(flag.text) for flag in flags) + more}}}"


@lru_cache(maxsize=256)
def shape_of(line: str) -> Shape:
    return Shape(line)
