"""Time and memory of `zos calc` on clusters in which no two contracts are the same.

python -m benchmarks.cluster [--contracts 10000] [--times 10] [--kinds library round unique shocks]
python -m benchmarks.cluster --against FOLDER --contracts 100000 --kinds library

With --against, the checkout in FOLDER writes the file, so that it can read it too, and both compute it.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from zos_web import library

Contract = dict[str, Any]
MAX_SECONDS, MAX_MIB, MAX_RATIO = 30, 1024, 12
MAX_SECONDS_WITH_SHOCKS = 60
MAX_SHARE = 0.3  # of the first release's time
ROOT = Path(__file__).resolve().parents[1]
_WRITE = "import sys; from benchmarks.cluster import *; write_cluster(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))"
_COMPARED = ("contracts", "premiums", "gross_premiums", "ruin_probability", "loading", "shortfall")
_TOLERANCE = 1e-6  # relative
SHOCKS = {
    name: {"probability": chance, "preconditions": [name]}
    for name, chance in (("flood", 0.01), ("storm", 0.02), ("grid", 0.04))
}


def _bare(part: Any) -> Any:
    """No texts, which only lengthen the file, and yearly chances for initiators, so that each case is paid once."""
    if isinstance(part, dict):
        return {
            "probability" if key == "frequency" else key: _bare(inner)
            for key, inner in part.items()
            if key not in ("label", "note", "source", "per", "illustrative")
        }
    return [_bare(inner) for inner in part] if isinstance(part, list) else part


_TYPICAL = [
    json.dumps(_bare(document))
    for document in (library.load(key, "en") for key in library.KEYS)
    if any(outcome.get("losses") for outcome in document.get("outcomes", {}).values())
]


def from_library(rng: random.Random) -> Contract:
    """A typical model with its own probabilities, and losses to the kopeck."""
    model = json.loads(rng.choice(_TYPICAL))
    for precondition in model["preconditions"].values():
        if isinstance(chance := precondition.get("probability"), float | int):
            precondition["probability"] = min(chance, 1) * rng.uniform(0.5, 1)  # a frequency may be above 1
    for outcome in model["outcomes"].values():
        outcome["losses"] = {"all": round(rng.lognormvariate(12, 1.2), 2)}
    return {"model": model | {"cover": {"sum_insured": 1e7, "deductible": 5000, "basis": "ceiling"}}}


def _plant(rng: random.Random, size: int, formulas: list[str], loss: Callable[[], float]) -> Contract:
    model = {
        "format": "zos/1",
        "name": "Plant",
        "preconditions": {f"x{index}": {"probability": rng.uniform(0.005, 0.15)} for index in range(size)},
        "outcomes": {f"y{index}": {"formula": one, "losses": {"all": loss()}} for index, one in enumerate(formulas)},
        "cover": {"sum_insured": 1e7, "basis": "expected"},
    }
    return {"model": model}


def with_round_payouts(rng: random.Random) -> Contract:
    """Three dependent cases that pay whole thousands, so the law has to be exact."""
    return _plant(rng, 4, ["x0 & x1", "x0 & (x2 | x3)", "x1 & x3"], lambda: 1000 * rng.randint(1, 300))


def with_unique_logic(rng: random.Random) -> Contract:
    """Two random formulas over eight shared preconditions, so that no compiled diagram serves twice."""

    def formula() -> str:
        return " | ".join(
            " & ".join(f"x{index}" for index in rng.sample(range(8), rng.randint(2, 3))) for _ in range(3)
        )

    return _plant(rng, 8, [formula(), formula()], lambda: round(rng.lognormvariate(12, 1.2), 2))


def with_loss_laws(rng: random.Random) -> Contract:
    """Two dependent cases with random losses, on preconditions that three shocks name and some with bounds."""

    def outcome(formula: str) -> dict[str, Any]:
        law, key, low, high = rng.choice(
            [("lognormal", "sigma", 0.5, 1.5), ("gamma", "cv", 0.5, 2), ("pareto", "shape", 1.5, 4)]
        )
        losses = {"all": round(10 ** rng.uniform(5, 7), 2)}
        return {"formula": formula, "losses": losses, "loss_law": {"law": law, key: rng.uniform(low, high)}}

    preconditions = {
        "flood": {"probability": rng.uniform(0.01, 0.03)},
        "storm": {"probability": rng.uniform(0.02, 0.05)},
        "grid": {"interval": [0.05, 0.15]},
        "own": {"probability": rng.uniform(0.001, 0.02)},
        "dyke": {"counts": {"events": 1, "trials": rng.randint(5, 30)}},
    }
    outcomes = {"a": outcome("flood & dyke | own"), "b": outcome("storm & dyke | grid & own")}
    model = {"format": "zos/1", "name": "Plant", "preconditions": preconditions, "outcomes": outcomes}
    return {"model": model, "cover": {"sum_insured": 5e7, "deductible": 5e4, "basis": "balanced"}}


KINDS = {"library": from_library, "round": with_round_payouts, "unique": with_unique_logic, "shocks": with_loss_laws}


def write_cluster(path: Path, kind: str, size: int) -> None:
    """Contract by contract: on Linux a child's peak memory starts from its parent's."""
    rng = random.Random(1)
    with path.open("w") as file:
        file.write('{"format": "zos-cluster/1", "name": "Year", "reserve": 1e7, "confidence": 0.99, "contracts": [')
        for index in range(size):
            file.write("," * (index > 0) + json.dumps(KINDS[kind](rng)))
        file.write(f'], "shocks": {json.dumps(SHOCKS if kind == "shocks" else {})}}}')


class Run(NamedTuple):
    seconds: float
    mib: float
    figures: dict[str, float]


def calc(path: Path, title: str, checkout: Path = ROOT) -> Run:
    with tempfile.TemporaryFile("w+") as file:
        started = time.perf_counter()
        command = [sys.executable, "-m", "zos_web.cli", "calc", str(path), "--json"]
        child = subprocess.Popen(command, stdout=file, cwd=checkout)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"zos calc ended with status {child.returncode}")
        file.seek(0)
        result = json.load(file)
    payouts, mib = result["payouts"], usage.ru_maxrss / 1024
    spent = f"{seconds:6.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), {mib:5.0f} MiB"
    grid = f"step {payouts['step']:g}{' (exact)' * payouts['exact']}, ruin {result['ruin_probability']:.4g}"
    print(f"{title:8}{result['contracts']:>8,} contracts: {spent}; {grid}", flush=True)
    figures = {key: result[key] for key in _COMPARED} | {key: payouts[key] for key in ("mean", "std", "quantile")}
    return Run(seconds, mib, figures)


def measure(kind: str, size: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        write_cluster(path := Path(folder, "cluster.json"), kind, size)
        return calc(path, kind)


def compare(kind: str, size: int, checkout: Path) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cluster.json")
        subprocess.run([sys.executable, "-c", _WRITE, path, kind, str(size)], cwd=checkout, check=True)
        other, own = calc(path, "other", checkout), calc(path, kind)
    differing = [
        f"{key} {value} against {other.figures[key]}"
        for key, value in own.figures.items()
        if not math.isclose(value, other.figures[key], rel_tol=_TOLERANCE)
    ]
    verdict = "; ".join(differing) or f"{len(own.figures)} figures agree to {_TOLERANCE:g}"
    print(f"{kind:8}took {own.seconds / other.seconds:.2f} of the other's time; {verdict}")
    return not differing and own.seconds <= MAX_SHARE * other.seconds and own.mib < MAX_MIB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=10_000)
    parser.add_argument("--times", type=int, default=10, help="how many times larger the second cluster is; 0 for none")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="another checkout of ZOS to compare with")
    options = parser.parse_args()
    if options.against:
        if not (options.against / "zos_web").is_dir():
            parser.error(f"{options.against} is no checkout of ZOS")
        print(f"Target: 100,000 library contracts in {MAX_SHARE} of the first release's time, under {MAX_MIB} MiB")
        verdicts = [compare(kind, options.contracts, options.against) for kind in options.kinds]
        return 0 if all(verdicts) else 1
    print(f"Targets: 10,000 contracts in under {MAX_SECONDS} s and {MAX_MIB} MiB; 100,000 in {MAX_RATIO} times that")
    print(f"With loss laws and three shocks: 10,000 in under {MAX_SECONDS_WITH_SHOCKS} s")
    met = True
    for kind in options.kinds:
        seconds, mib, _ = measure(kind, options.contracts)
        met &= seconds < (MAX_SECONDS_WITH_SHOCKS if kind == "shocks" else MAX_SECONDS) and mib < MAX_MIB
        if options.times and kind != "shocks":
            ratio = measure(kind, options.contracts * options.times).seconds / seconds
            print(f"{kind:8}{options.times} times the contracts took {ratio:.1f} times as long")
            met &= ratio <= MAX_RATIO * options.times / 10
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
