"""ZOS on a folder of Open-PSA event trees, each in a process of its own.

python -m benchmarks.event_trees FOLDER [--with paths,importance] [--runs N]

The right answers come from FOLDER/expected.csv (model, sequence, probability).
"""

import argparse
import csv
import json
import math
import resource
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks.processes import ZOS, run_watched

MAX_SECONDS = 2.0


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--with", dest="extras", help="further analyses; the target of time is for a run without them")
    parser.add_argument("--runs", type=int, default=3, help="the median of so many is shown")
    flags = parser.parse_args()
    expected: dict[str, dict[str, float]] = defaultdict(dict)
    for row in csv.DictReader((flags.folder / "expected.csv").read_text().splitlines()):
        expected[row["model"]][row["sequence"]] = float(row["probability"])
    print(f"{'model':14}{'time, s':>9}{'CPU, s':>8}{'peak, MiB':>11}  exact and right")
    met = True
    for model, wanted in expected.items():
        command = [
            ZOS,
            "calc",
            flags.folder / f"{model}.xml",
            "--json",
            *(["--with", flags.extras] * bool(flags.extras)),
        ]
        lines, spent = [], []
        for _ in range(flags.runs):
            before = processor_seconds()
            lines += run_watched(command)
            spent.append(processor_seconds() - before)
        outcomes = json.loads(lines[0].text)["outcomes"]
        right = sum(
            one["exact"] and math.isclose(one["probability"], wanted.get(name, math.nan), rel_tol=1e-5)
            for name, one in outcomes.items()
        )
        seconds, peak = median(line.seconds for line in lines), max(line.peak_mib for line in lines)
        print(f"{model:14}{seconds:9.2f}{median(spent):8.2f}{peak:11.0f}  {right} of {len(wanted)}")
        met &= right == len(wanted) == len(outcomes) and (bool(flags.extras) or seconds < MAX_SECONDS)
    print(f"target: every sequence, and each file in under {MAX_SECONDS:.0f} s")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
