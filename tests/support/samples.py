"""A small model whose figures can be checked by hand, and the API calls that compute it."""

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
