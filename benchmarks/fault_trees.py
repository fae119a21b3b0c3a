"""ZOS against SCRAM on a folder of Open-PSA trees.

python -m benchmarks.fault_trees FOLDER [--shuffle SEED] [--vary SEED] [--also importance,paths,starved,unsolved]

The right answers come from FOLDER/expected.csv (tree, minimal_cut_sets, probability), or else from SCRAM.
A tree that the file lists with no probability counts as unsolved.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from benchmarks.processes import ZOS, Line, run_watched
from benchmarks.tree_copies import shuffled, varied

SHARE_OF_SCRAM, MAX_BEHIND, MAX_MIB = 0.2, 1.0, 2048
SCRAM_SECONDS = 120  # the time that ZOS gives itself
SCRAM_CUT_SET_SECONDS = 100
Row = dict[str, str]


def ours(paths: list[Path], *flags: str) -> list[Line]:
    return run_watched([ZOS, "calc", *paths, "--json", *flags])


def top(line: Line) -> dict[str, Any]:
    return next(iter(json.loads(line.text)["outcomes"].values()))


def scram(path: Path, folder: Path) -> tuple[float, float | None]:
    report = folder / "report.out"
    try:
        command: list[str | Path] = ["scram", "--bdd", "--probability", "true", "-l", "1", "-o", report, path]
        seconds = run_watched(command, SCRAM_SECONDS)[0].seconds
    except TimeoutError:
        return SCRAM_SECONDS, None
    return seconds, float(next(ElementTree.parse(report).iter("sum-of-products")).attrib["probability"])


def scram_cut_sets(path: Path) -> float:
    """Seconds until SCRAM has the sets. It is stopped there, since its report would list every one."""
    command = ["scram", "--bdd", "--verbosity", "4", "-l", "1000", "-o", os.devnull, str(path)]
    start = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        timer = threading.Timer(SCRAM_CUT_SET_SECONDS, process.kill)
        timer.start()
        finished = any("The algorithm finished" in line for line in process.stderr or ())
        seconds = time.perf_counter() - start
        timer.cancel()
        process.kill()
    if not finished and seconds < SCRAM_CUT_SET_SECONDS:
        raise RuntimeError(f"SCRAM failed on {path}")
    return min(seconds, SCRAM_CUT_SET_SECONDS)


def compare(paths: list[Path], expected: dict[str, Row], folder: Path) -> tuple[list[Line], bool]:
    lines, peers = ours(paths), [scram(path, folder) for path in paths]
    print(f"{'tree':12}{'ZOS, s':>9}{'SCRAM, s':>10}{'peak, MiB':>11}{'probability':>14}  right")
    right = 0
    for path, line, (seconds, theirs) in zip(paths, lines, peers, strict=True):
        got, want = top(line)["probability"], expected.get(path.stem, {}).get("probability") or theirs
        agrees = got is not None and want is not None and f"{got:.5e}" == f"{float(want):.5e}"
        right += agrees
        shown = "bounds only" if got is None else f"{got:.5e}"
        print(
            f"{path.stem:12}{line.seconds:9.2f}{seconds:10.2f}{line.peak_mib:11.0f}{shown:>14}",
            " yes" if agrees else " unknown: SCRAM was stopped" if want is None else " NO",
        )
    total, their_total = sum(line.seconds for line in lines), sum(seconds for seconds, _ in peers)
    behind = max(line.seconds - seconds for line, (seconds, _) in zip(lines, peers, strict=True))
    peak = max(line.peak_mib for line in lines)
    print(f"{'total':12}{total:9.2f}{their_total:10.2f}{peak:11.0f}{'':14}  {right} of {len(paths)}")
    print(f"{total / their_total:.2f} of SCRAM's time (target {SHARE_OF_SCRAM}); at worst {behind:.2f} s behind it")
    met = total <= SHARE_OF_SCRAM * their_total and behind <= MAX_BEHIND and peak < MAX_MIB
    return lines, met and right == len(paths)


def importance(paths: list[Path], plain: list[Line]) -> bool:
    lines = ours(paths, "--with", "importance")
    ratio = sum(line.seconds for line in lines) / sum(line.seconds for line in plain)
    print(f"--with importance: {ratio:.2f} of the plain run (target 2), {max(line.peak_mib for line in lines):.0f} MiB")
    return ratio <= 2 and all(top(line)["importance"] for line in lines)


def path_counts(paths: list[Path], expected: dict[str, Row]) -> bool:
    lines = dict(zip((path.stem for path in paths), ours(paths, "--with", "paths"), strict=True))
    counts = {name: (top(line)["paths"] or {}).get("count") for name, line in lines.items() if name in expected}
    wrong = [name for name, count in counts.items() if count != int(expected[name]["minimal_cut_sets"])]
    seconds, peak = sum(line.seconds for line in lines.values()), max(line.peak_mib for line in lines.values())
    peers = {path.stem: scram_cut_sets(path) for path in paths}
    for name, line in lines.items():
        print(f"{name:12}{line.seconds:9.2f}{peers[name]:10.2f}{line.peak_mib:11.0f}")
    share = seconds / sum(peers.values())
    print(
        f"--with paths: {len(counts) - len(wrong)} of {len(counts)} counts right {wrong or ''}",
        f"in {seconds:.1f} s, {peak:.0f} MiB:",
        f"{share:.2f} of SCRAM's {sum(peers.values()):.1f} s (target {SHARE_OF_SCRAM})",
    )
    print("  no barriers within the budget:", [name for name, line in lines.items() if not top(line)["barriers"]])
    return not wrong and share <= SHARE_OF_SCRAM and peak < MAX_MIB


def starved(paths: list[Path], plain: list[Line]) -> bool:
    checks = []
    for flags in (("--time-limit", "0.001"), ("--time-limit", "0.5", "--node-limit", "1000")):
        for line, exact in zip(ours(paths, *flags), plain, strict=True):
            if not (got := top(line))["exact"]:
                checks.append(got["bounds"][0] <= top(exact)["probability"] <= got["bounds"][1])
    print(f"starved of time or nodes: {sum(checks)} of {len(checks)} bounds hold the exact probability")
    return bool(checks) and all(checks)


def unsolved(paths: list[Path]) -> bool:
    met = True
    for path in paths:
        line = ours([path], "--time-limit", "50")[0]
        lo, hi = top(line)["bounds"]
        print(
            f"{path.stem}: {lo:.5e} to {hi:.5e} (target: within twice) in {line.seconds:.1f} s, {line.peak_mib:.0f} MiB"
        )
        met &= hi <= 2 * lo
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="rename and reorder each tree first")
    parser.add_argument("--vary", type=int, metavar="SEED", help="change each tree's logic a little; SCRAM is right")
    parser.add_argument("--also", default="", type=lambda text: text.split(","))
    flags = parser.parse_args()
    answers = flags.folder / "expected.csv"
    expected = (
        {row["tree"]: row for row in csv.DictReader(answers.read_text().splitlines())} if answers.exists() else {}
    )
    with tempfile.TemporaryDirectory() as name:
        paths = sorted(flags.folder.glob("*.xml"))
        if flags.shuffle is not None:
            paths = [shuffled(path, Path(name), flags.shuffle) for path in paths]
        hard = [path for path in paths if path.stem in expected and not expected[path.stem]["probability"]]
        paths = [path for path in paths if path not in hard]
        if flags.vary is not None:
            paths, expected = [varied(path, Path(name), flags.vary) for path in paths], {}
        plain, met = compare(paths, expected, Path(name))
        checks = {
            "importance": lambda: importance(paths, plain),
            "paths": lambda: path_counts(paths, expected),
            "starved": lambda: starved(paths, plain),
            "unsolved": lambda: unsolved(hard),
        }
        results = [met, *(check() for key, check in checks.items() if key in flags.also)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
