"""The uncertainty analysis of ZOS and of SCRAM on one fault tree, with every probability made lognormal.

python -m benchmarks.uncertainty FILE [--trials N] [--runs N]

Each probability becomes the mean of a law with an error factor of 3. Times include the start-up.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path
from statistics import median
from xml.etree import ElementTree

from benchmarks.event_trees import processor_seconds
from benchmarks.processes import ZOS, run_watched

MAX_SHARE = 0.5
MAX_ERRORS = 4  # standard errors of SCRAM's mean


def with_laws(source: Path, target: Path) -> int:
    """Returns the number of laws."""
    tree, count = ElementTree.parse(source), 0
    for event in tree.iter("define-basic-event"):
        if (mean := event.find("float")) is not None and float(mean.attrib["value"]) > 0:
            event.remove(mean)
            law = ElementTree.SubElement(event, "lognormal-deviate")
            law.extend([mean, *(ElementTree.Element("float", value=figure) for figure in ("3", "0.95"))])
            count += 1
    tree.write(target)
    return count


def timed(command: list[str | Path]) -> tuple[str, float, float]:
    """The output, and the elapsed and the processor time."""
    before = processor_seconds()
    lines = run_watched(command)
    return "".join(line.text for line in lines), sum(line.seconds for line in lines), processor_seconds() - before


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--trials", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=3, help="the median of so many is shown")
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file, trials = Path(folder, flags.file.name), str(flags.trials)
        print(f"{with_laws(flags.file, file)} lognormal inputs, {trials} trials")
        commands: list[list[str | Path]] = [
            [ZOS, "calc", file, "--json", "--with", "uncertainty", "--trials", trials],
            ["scram", "--bdd", "--uncertainty", "true", "--num-trials", trials, "-l", "1", file],
        ]
        ours, theirs = zip(*([timed(command) for command in commands] for _ in range(flags.runs)), strict=True)
    (own,) = (outcome["uncertainty"] for outcome in json.loads(ours[0][0])["outcomes"].values())
    report = ElementTree.fromstring(theirs[0][0])
    mean, std = (float(next(report.iter(key)).attrib["value"]) for key in ("mean", "standard-deviation"))
    print(f"{'':8}{'time, s':>9}{'CPU, s':>8}{'mean':>13}{'deviation':>13}")
    spent = []
    for name, runs, figures in (("ZOS", ours, (own["mean"], own["std"])), ("SCRAM", theirs, (mean, std))):
        spent.append(median(run[2] for run in runs))
        print(f"{name:8}{median(run[1] for run in runs):9.2f}{spent[-1]:8.2f}{figures[0]:13.5g}{figures[1]:13.5g}")
    errors = abs(own["mean"] - mean) / (std / math.sqrt(flags.trials))
    print(f"share of SCRAM's processor time: {spent[0] / spent[1]:.2f} (target: {MAX_SHARE})")
    print(f"the means differ by {errors:.1f} standard errors (target: {MAX_ERRORS})")
    return 0 if spent[0] <= MAX_SHARE * spent[1] and errors <= MAX_ERRORS else 1


if __name__ == "__main__":
    sys.exit(main())
