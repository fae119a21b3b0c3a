"""Two workers against one, on runs that do little but compute.

python -m benchmarks.worker_scaling [--runs 24] [--size 300] [--backend postgres]
"""

import argparse
import random
import sys
import time
from datetime import datetime
from typing import Any

from tests.support.installation import Installation
from tests.support.samples import post

LEAST_GAIN = 1.6


def tangled_model(size: int) -> dict[str, Any]:
    """Paths that share their preconditions at random, so that the diagram does not fall apart into modules."""
    chance, names = random.Random(1), [f"p{number}" for number in range(size)]
    paths = [chance.sample(names[start : start + 22], 3) for start in range(size - 22) for _ in range(2)]
    return {
        "format": "zos/1",
        "name": "Tangle",
        "preconditions": {name: {"probability": chance.uniform(0.001, 0.05)} for name in names},
        "outcomes": {"failure": {"paths": paths}},
    }


def runs_a_second(backend: str, workers: int, runs: int, size: int) -> float:
    settings = {"ZOS_LONG_WORKERS": workers, "ZOS_EXPRESS_WORKERS": 0, "ZOS_QUEUED_RUNS": runs + workers}
    with Installation(backend, settings) as site:
        api = site.api(site.account())
        # A system for each run, each with its own figures, so that nothing can be answered from a cache.
        models = [tangled_model(size) for _ in range(runs + workers)]
        for number, model in enumerate(models):
            model["preconditions"]["p0"]["probability"] = 0.001 * (number + 1) / len(models)
        systems = [post(api, "systems/", model)["id"] for model in models]

        def compute(systems: list[str]) -> float:
            places = [
                api.post(f"systems/{system}/runs/", json={"time_limit": 30}).headers["Location"] for system in systems
            ]
            for place in reversed(places):
                while not api.get(place).json()["finished_at"]:
                    time.sleep(0.5)
            done = [api.get(place).json() for place in places]
            if not all(run["status"] == "done" and run["result"]["outcomes"]["failure"]["exact"] for run in done):
                raise RuntimeError("a run failed, or gave only bounds")
            first, last = min(run["created_at"] for run in done), max(run["finished_at"] for run in done)
            return (datetime.fromisoformat(last) - datetime.fromisoformat(first)).total_seconds()

        compute(systems[:workers])  # each worker's first run loads what the engine imports late
        return runs / compute(systems[workers:])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=24)
    parser.add_argument("--size", type=int, default=300, help="preconditions in the model")
    parser.add_argument("--backend", choices=["postgres", "sqlite"], default="postgres")
    options = parser.parse_args()
    one, two = (runs_a_second(options.backend, workers, options.runs, options.size) for workers in (1, 2))
    print(f"One worker: {one:.2f} runs a second. Two workers: {two:.2f}.")
    print(f"Gain: {two / one:.2f} times (target: {LEAST_GAIN} or more)")
    return 0 if two / one >= LEAST_GAIN else 1


if __name__ == "__main__":
    sys.exit(main())
