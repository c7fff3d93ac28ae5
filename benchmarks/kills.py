"""200 kills at random moments: python benchmarks/kills.py. Any loss raises an error."""

import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from kill_runs import ACTIVITIES, KillRuns

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        runs = KillRuns(Path(scratch), seed=2)
        for number in range(200):
            runs.run(ACTIVITIES[number % len(ACTIVITIES)])
        for (activity, outcome), count in sorted(runs.outcomes.items()):
            print(f"{activity}: {count} {outcome}")
