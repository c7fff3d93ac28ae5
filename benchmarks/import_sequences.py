"""Files that come in visit by visit: python benchmarks/import_sequences.py [JOINTS [FIRST]]"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, closing
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from boltwright.core.records import JobSettings
from boltwright.jobs import planning
from boltwright.jobs.workspace import Workspace
from crew.office import MISHAPS, Office
from crew.paperwork import Paperwork
from support import plan


def run(case):
    seed, mishap = case
    with TemporaryDirectory() as folder, chdir(folder), closing(Workspace(Path("a.db"))) as opened:
        job = planning.create_job(opened, JobSettings("Pump"))
        group = planning.add_group(opened, job, plan())
        office = Office(opened, job, group, Paperwork(seed), mishap)
        return office.order_is_on_record, office.faults()


if __name__ == "__main__":
    joints = int(sys.argv[1]) if sys.argv[1:] else 500
    first = int(sys.argv[2]) if sys.argv[2:] else 1000
    with ProcessPoolExecutor() as pool:
        cases = product(range(first, first + joints), MISHAPS)
        outcomes = list(pool.map(run, cases, chunksize=20))
    for on_record, words in ((True, "is"), (False, "is not")):
        own = [faults for known, faults in outcomes if known == on_record]
        print(f"In {len(own)} sequences the order of the work {words} on record.")
        for fault, number in sorted(Counter(one for faults in own for one in faults).items()):
            print(f"{number:6}  {fault}")
