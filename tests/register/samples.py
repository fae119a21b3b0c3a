from tests.runs.samples import computed


def plant(name="Plant", evidence=0.02, loss=5e6, norm=None, **more):
    evidence = evidence if isinstance(evidence, dict) else {"probability": evidence}
    outcome = {"label": "Fire", "formula": "x", "losses": {"property": loss} if loss else {}, "norm": norm}
    return {"format": "zos/1", "name": name, "preconditions": {"x": evidence}, "outcomes": {"fire": outcome}, **more}


def protected(name="Plant", **plan):
    return plant(name, protections={"Fan": {"cost": 100, "set": {"x": {"probability": 0.005}}, **plan}})


def compute_all(person, work, *documents):
    return [computed(person, work, document).system for document in documents]


def rows(person, query=""):
    answer = person.api.get(f"/api/v1/register/{query}")
    assert answer.status_code == 200, answer.text
    return answer.json()["results"]
