"""A simulated crew on 10,000 joints: python benchmarks/simulated_crew.py [JOINTS [FIRST]]"""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from crew.trial import SLIPS, coverage, run


def share(some, outcomes):
    return f"{sum(map(some, outcomes)) / len(outcomes) * 100:.1f} %"


def print_methods(outcomes):
    print("| Method | Clean | Held | With a note on a bolt | Good | Interval holds | With slips |")
    for method in SLIPS:
        own = [one for one in outcomes if one.method == method]
        clean = [one for one in own if not one.slips]
        traced = [one for one in own if one.slips and one.slips[0] in SLIPS[method]]
        shares = (
            share(lambda one, key=key: getattr(one, key), clean)
            for key in ("held", "noted", "good")
        )
        covered = (f"{coverage(some) * 100:.1f} %" for some in (clean, traced))
        print(f"| {method} | {len(clean)} | {' | '.join([*shares, *covered])} |")


def print_harm(outcomes, title, harm_of):
    harmed = Counter(slip for one in outcomes for slip in harm_of(one))
    passed = Counter(slip for one in outcomes if one.good for slip in harm_of(one))
    joints = [one for one in outcomes if harm_of(one)]
    print(f"\n{title}: {len(joints)} joints harmed, {sum(one.good for one in joints)} called good")
    for slip in sorted(harmed):
        print(f"| {slip} | {harmed[slip]} | {passed[slip]} |")


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), *(10_000, 0)[len(sys.argv) - 1 :])
    numbers = range(first, first + count)
    batches = [numbers[start : start + 100] for start in range(0, count, 100)]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        found = [one for batch in pool.map(partial(run, scratch), batches) for one in batch]
    print_methods(found)
    print(f"Records refused: {sum(one.refused for one in found)}")
    print_harm(found, "Slips that left a trace", lambda one: one.traced_harm)
    print_harm(found, "Slips that left none", lambda one: one.untraced_harm)
    for number, one in zip(numbers, found, strict=True):
        if one.good and one.traced_harm:
            print(f"Wrongly good: joint {number}, {one.method}, {', '.join(one.slips)}")
