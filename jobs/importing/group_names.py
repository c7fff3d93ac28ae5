"""Finding the joint that a row, a note or the name of a sheet means."""

import re
from collections import Counter
from collections.abc import Sequence

from boltwright.core.errors import InputError
from boltwright.core.records import Group
from boltwright.core.text import fold, quoted, suggestion
from boltwright.jobs.importing import title_words
from boltwright.jobs.importing.reading_fields import is_bolt_number

_MOST_WORDS = 8
_SIZE_OR_CLASS = re.compile(r"\b(nps|dn|pn|cl|class|ansi|asme)\s*\d|\d\s*(\"|#|in\b|inch|lb\b)")
_NUMBERED_JOINT = re.compile(r"(\S+) +(?:(?:no|nr|id)\.? *)?(\S*\d\S*)")


def shape_of(name: str) -> str:
    """Returns a name less its numbers, so that FL-1 and FL-20 are alike."""
    return re.sub(r"\d+[a-z]?", "0", re.sub(r"[\W_]+", "", fold(name)))


def describes_a_joint(text: str) -> bool:
    """Returns whether the text is a size or a class, such as 6" 300#, and so no name."""
    return _SIZE_OR_CLASS.search(fold(text)) is not None


class GroupNames:
    def __init__(self, groups: Sequence[Group]) -> None:
        self.groups = groups
        tags = Counter(fold(group.plan.details.tag) for group in groups)
        tagged = ((fold(group.plan.details.tag), group) for group in groups)
        self._by_name = {tag: group for tag, group in tagged if tag and tags[tag] == 1}
        self._by_name |= {fold(group.plan.name): group for group in groups}
        self._shapes = {
            shape
            for shape in map(shape_of, self._by_name)
            if shape.strip("0") != shape and shape != "0"
        }
        self._bolts = {fold(name) for group in groups for name in group.plan.layout.names}

    def get(self, name: str) -> Group | None:
        """Returns the group with this name, or else the only one with this tag."""
        return self._by_name.get(fold(name))

    def named(self, name: str) -> Group:
        if (group := self.get(name)) is None:
            hint = suggestion(name, (one.plan.name for one in self.groups))
            raise InputError(f"The job has no group {quoted(name)}.{hint}")
        return group

    def is_bolt(self, text: str) -> bool:
        return is_bolt_number(text) or (bool(self._bolts) and fold(text) in self._bolts)

    def looks_like_one(self, name: str) -> bool:
        """Returns whether the name differs from a group's in its numbers alone."""
        return shape_of(name) in self._shapes

    def in_words(self, text: str) -> str | None:
        """Returns the name of the joint that some words are about, even one that the job lacks."""
        if self.get(text):
            return text
        words = [word.strip(",;:()[]#") for word in text[:300].split()]
        runs = [
            " ".join(words[start : start + length])
            for length in range(_MOST_WORDS, 0, -1)
            for start in range(len(words) - length + 1)
        ]
        # A joint that is called "2" is not meant by "Page 2".
        known = [run for run in runs if self.get(run) and not run.isdigit() and len(run) > 1]
        known = [run for run in known if not any(run != other and run in other for other in known)]
        alike = [word for word in words if self.looks_like_one(word)]
        if named := list(dict.fromkeys(known or alike)):
            return named[0] if len(named) == 1 else None
        numbered = _NUMBERED_JOINT.fullmatch(text)
        if numbered and title_words.joint(numbered[1]) and not describes_a_joint(numbered[2]):
            return numbered[2]
        return None
