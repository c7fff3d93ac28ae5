"""Sending the crew to seeded joints, and comparing the product's answers with the truth."""

import random
from contextlib import closing
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import BoltwrightError
from boltwright.jobs.workspace import Workspace
from crew.by_sound import LOAD_CALIBRATIONS, SoundCrew
from crew.by_turning import TurningCrew
from crew.screen import Screen

_OF_ANY_METHOD = ["yield", "band widened unsaid"]
_OF_SOUND = [
    *_OF_ANY_METHOD,
    *("past yield now", "yield, strength unknown", "torsion", "references a cycle apart"),
    *("loaded reference", "other gauge", "hot", "shank not entered", "by torque", "few digits"),
    *("passes left out", "failed sample", "unfinished audit", "overdue audit", "steady loss"),
    *("audit a cycle late", "tensioner"),
]
SLIPS = {
    "ultrasonic": [
        *_OF_SOUND,
        *("yield, gauge shows load", "one-way or second echo", "no temperature", "hot elongation"),
        *("load washer", "washer not told", "clamp corrected", "short rig"),
        "bent temperature factor",
    ],
    "two-wave": [*_OF_SOUND, "shear reference wrong", "ratio of other length"],
    "torque-angle": [
        *_OF_ANY_METHOD,
        *("read once on a flange", "audit turns it over", "friction drifts", "lock nut"),
        "unfinished audit",
    ],
    "displacement": [*_OF_ANY_METHOD, "read once on a flange"],
}
# Each of these leaves a record that a sound joint could have left too.
NO_TRACE = [
    *("only reference a cycle off", "only reference loaded", "unnamed other gauge"),
    *("temperature typed wrongly", "clamp typed wrongly", "yield not saved", "washer denied"),
]
# One joint has room for only one slip of each of these sets.
_ALTERNATIVES = [
    LOAD_CALIBRATIONS,
    {"hot", "hot elongation", "bent temperature factor", "no temperature"},
    {"overdue audit", "steady loss", "failed sample", "unfinished audit"},
    {
        "yield, gauge shows load",
        "hot elongation",
        "bent temperature factor",
        "one-way or second echo",
    },
]
# After these a bolt's load has changed since its last reading, whose interval cannot know that.
_CHANGED_SINCE_READ = {
    "passes left out",
    "overdue audit",
    "failed sample",
    "unfinished audit",
    "read once on a flange",
}


class Outcome(NamedTuple):
    method: str
    slips: tuple[str, ...]
    good: bool
    held: bool
    # A bolt has a note of its own.
    noted: bool
    # The slips that put a bolt out of its band by more than its uncertainty, seen and unseen.
    traced_harm: set[str]
    untraced_harm: set[str]
    # For each load that is given with no hold: whether its interval holds the true load.
    covered: list[bool]
    refused: bool = False


def choose(number):
    """Returns a joint's method and slips. Four in ten are clean, and one in ten leaves no trace."""
    draw = random.Random(f"slips {number}")
    method, kind = list(SLIPS)[number % 4], number // 4 % 10
    if kind < 4:
        return method, ()
    if kind == 9:
        return "ultrasonic", (draw.choice(NO_TRACE),)
    if kind < 7:
        return method, (draw.choice(SLIPS[method]),)
    pairs = combinations(SLIPS[method], 2)
    return method, draw.choice([p for p in pairs if not any(set(p) <= s for s in _ALTERNATIVES)])


def work_joint(workspace, number, method, slips):
    draw, screen = random.Random(number), Screen(workspace, f"Joint {number} {method} {slips}"[:80])
    if method in ("ultrasonic", "two-wave"):
        crew = SoundCrew(draw, screen, slips, two_waves=method == "two-wave")
    else:
        crew = TurningCrew(draw, screen, slips, by_angle=method == "torque-angle")
    crew.work()
    return crew, screen.joint()


def outcome(workspace, number, method, slips):
    try:
        crew, joint = work_joint(workspace, number, method, slips)
    except BoltwrightError:
        if not slips:
            raise
        # The product refused the record, which is no way to call the joint good.
        return Outcome(method, slips, False, False, False, set(), set(), [], refused=True)
    low, high = (crew.target * (1 + side * crew.tolerance) for side in (-1, 1))
    traced, untraced, covered = set(), set(), []
    for status in joint.statuses:
        at, found = status.position, status.result.estimate
        true, blamed = crew.bolts[at].load, crew.blame[at]
        uncertainty = found.uncertainty if found else 0.0
        if found and not status.result.holds and not blamed & {*_CHANGED_SINCE_READ, *crew.unseen}:
            covered.append(abs(found.load - true) <= uncertainty)
        if low <= crew.sound[at] <= high and not low - uncertainty <= true <= high + uncertainty:
            hidden = blamed & {*NO_TRACE, *crew.unseen}
            (untraced if hidden else traced).update(hidden or blamed)
    held = any(status.result.holds for status in joint.statuses)
    noted = any(joint.own_findings(status) for status in joint.statuses)
    return Outcome(method, slips, joint.judgement.good, held, noted, traced, untraced, covered)


def run(folder, numbers):
    """Works these joints in a database of their own, and returns the outcome of each."""
    workspace = Workspace(Path(folder) / f"crew-{numbers[0]}.db")
    with closing(workspace), workspace.store.transaction():
        return [outcome(workspace, number, *choose(number)) for number in numbers]


def coverage(outcomes):
    """Returns the share of the loads given with no hold whose interval holds the true load."""
    covered = [one for found in outcomes for one in found.covered]
    return sum(covered) / len(covered)
