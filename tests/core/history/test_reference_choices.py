from dataclasses import replace
from datetime import UTC, datetime
from itertools import permutations

import pytest

from boltwright.core.history.conflicts import choice_subject, rival_references, with_choices
from boltwright.core.records import BoltEvent, EventKind, Reading, Source, Stage, Stamp, Void
from support import round_trip


def stamp(name, order=0):
    return Stamp(name, order, datetime(2026, 3, 14, tzinfo=UTC), "AK")


A, B, C = REFERENCES = [
    Reading(stamp(name, n), "group", "setup", 1, Stage.REFERENCE, round_trip(81 + n), Source.TYPED)
    for n, name in enumerate("abc")
]


def choices(subjects):
    """Their ids are 1, 2 and so on."""
    return [
        BoltEvent(stamp(str(n), n), "group", 1, EventKind.REFERENCE_CHOSEN, subject)
        for n, subject in enumerate(subjects, 1)
    ]


def standing(events, references=REFERENCES):
    return "".join(one.id for one in with_choices(references, events) if one.void is None)


@pytest.mark.parametrize(
    ("subjects", "left"),
    [
        (["a b c"], "a"),
        (["a b c", "a b c"], "a"),
        (["a b", "c a"], "c"),
        (["a b c", "b a c"], "ab"),
        (["a b", "b c", "c a"], "abc"),
        (["a b", "b a", "c a"], "bc"),
        (["a b", "b a c", "a b 2"], "a"),
        (["a b", "b c", "c a", "b a c 1"], "b"),
        (["a b c", "b a c", "a b 2", "b a 1"], "ab"),
        (["a b c", "b a c", "a b 2", "b a 1", "b a 1 3"], "b"),
    ],
)
def test_what_stands_depends_on_the_set_of_choices_alone(subjects, left):
    found = [with_choices(REFERENCES, events) for events in permutations(choices(subjects))]
    assert all(one == found[0] for one in found)
    assert standing(choices(subjects)) == left


def test_a_new_choice_names_those_that_passed_its_reference_over():
    assert choice_subject(A, [A, B], choices(["a b", "b a c", "c b"])) == "a b 2"


def test_a_choice_lapses_when_its_reference_is_voided():
    voided = replace(A, void=Void(stamp("void"), "bolt was not loose"))
    assert standing(choices(["a b c", "b a c", "a b 2"]), [voided, B, C]) == "b"


def test_choosing_either_of_two_equal_references_is_agreement():
    references = [A, replace(B, observation=A.observation), C]
    assert rival_references(with_choices(references, choices(["a b c", "b a c"])), 0) == ()
