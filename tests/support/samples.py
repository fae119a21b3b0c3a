"""A small model whose figures can be checked by hand, and the API calls that compute it."""

import random

WAIT = {"Prefer": "wait=60"}
# 0.01 × 0.1 of a loss of 1,000,000 a year
NET_PREMIUM = 1000
MODEL = {
    "format": "zos/1",
    "name": "Котельная",
    "preconditions": {"газ": {"probability": 0.01}, "искра": {"probability": 0.1}},
    "outcomes": {"пожар": {"formula": "газ и искра", "losses": {"property": 1e6}}},
    "cover": {"sum_insured": 1e6, "outcomes": ["пожар"], "basis": "expected"},
}


def post(api, path, body):
    response = api.post(path, json=body, headers=WAIT)
    assert response.status_code == 201, response.text
    return response.json()


def hard_model(seed=1, causes=200):
    """A few kilobytes of random logic, whose diagram does not fit any budget."""
    chance, names = random.Random(seed), [f"p{number}" for number in range(causes)]
    formula = " | ".join(" & ".join(chance.sample(names, 3)) for _ in range(3 * causes))
    return {
        "format": "zos/1",
        "name": "Tangle",
        "preconditions": {name: {"probability": 0.1} for name in names},
        "outcomes": {"fire": {"formula": formula, "losses": {"property": 1000}}},
        "cover": {"sum_insured": 1000, "basis": "ceiling"},
    }
