"""Makes the sample database of this release: python -m tests.site.sample_database

Run it once for each release and commit the two files. Those of earlier releases stay as they are.
"""

import json
import lzma
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.support.installation import Installation
from tests.support.samples import MODEL, WAIT, post
from zos_web import library

FOLDER = Path(__file__).parent / "releases"
JOURNAL = "Дата;Проверено;Нарушений\n03.02.2025;120;1\n10.02.2025;80;0\n17.02.2025;200;3\n"
MIXED = {
    "format": "zos/1",
    "name": "Насосная",
    "parameters": {"q": {"law": "lognormal", "mean": 0.01, "error_factor": 3}},
    "preconditions": {
        "утечка": {"frequency": {"events": 2, "years": 10}},
        "насос1": {"probability": "q", "per": "occasion"},
        "насос2": {"probability": "q", "per": "occasion"},
        "искра": {"interval": [0.01, 0.05], "per": "occasion"},
    },
    "common_causes": {"насосы": {"members": ["насос1", "насос2"], "model": "beta-factor", "factors": [0.1]}},
    "outcomes": {
        "пожар": {
            "formula": "утечка и искра и насос1 и насос2",
            "losses": {"property": "2 млн"},
            "loss_law": {"law": "lognormal", "sigma": 1},
            "deaths": 1,
            "norm": 1e-5,
        }
    },
    "stages": {"пуск": {"years": 0.5, "set": {"искра": {"probability": 0.1}}}},
    "protections": {"заземление": {"cost": 5e4, "set": {"искра": {"probability": 0.001}}, "status": "planned"}},
}


def fill(plant, insurer, insurer_name):
    """Uses every app. Returns the paths that each side will read back, and the runs to be computed again."""
    of_plant, runs = [], []
    for model in (MODEL, MIXED, library.load("tank-overfill", "ru"), library.load("boiler-room", "ru")):
        system = post(plant, "systems/", model)["id"]
        request = {"with": ["paths", "importance", "fuzzy"]}
        run = post(plant, f"systems/{system}/runs/", request)
        runs.append({"system": system, "request": request, "result": run["result"]})
        of_plant += [f"systems/{system}/", f"systems/{system}/model/", f"runs/{run['id']}/"]
    publication = post(plant, f"systems/{system}/publications/", {"insurer": insurer_name})
    imported = plant.post("logs/imports/", files={"file": ("СИЗ.csv", JOURNAL.encode())}, headers=WAIT).json()
    assert imported["status"] == "done", imported
    log = imported["log"]
    of_plant += [f"publications/{publication['id']}/", f"logs/{log}/", f"logs/{log}/entries/"]
    linked = post(plant, "systems/", MODEL | {"name": "Котельная с журналом"})["id"]
    post(plant, f"logs/{log}/links/", {"system": linked, "precondition": "искра"})
    of_plant += [f"logs/{log}/links/", f"systems/{linked}/model/", "register/bands/"]

    quote = post(insurer, "quotes/", {"system": system, "cover": {"sum_insured": 1e7, "expense_share": 0.2}})
    terms = {"reserve": "1000000.00", "confidence": 0.99, "reinsurance": {"retention": 5e6, "premium": 1e5}}
    cluster = post(insurer, "clusters/", {"name": "Котельные", **terms})["id"]
    contract = post(insurer, f"clusters/{cluster}/contracts/", {"quote": quote["id"], "count": 50})["id"]
    outcome = next(iter(quote["result"]["premium"]["cases"]))
    event = {"outcome": outcome, "occurred_on": "2025-03-14", "loss": "12500.10"}
    event = post(insurer, f"contracts/{contract}/insured-events/", event)["id"]
    post(insurer, f"insured-events/{event}/payouts/", {"amount": "12500.10", "paid_on": "2025-03-28"})
    table = f"Номер договора;Система;Страховая сумма;Начало;Окончание\nК-2;{system};5 млн;01.01.2025;31.12.2025\n"
    files = {"file": ("договоры.csv", table.encode())}
    assert insurer.post(f"clusters/{cluster}/imports/", files=files, headers=WAIT).json()["status"] == "done"
    forecast = post(insurer, f"clusters/{cluster}/runs/", {})["id"]
    of_insurer = [
        f"quotes/{quote['id']}/",
        f"clusters/{cluster}/",
        f"clusters/{cluster}/contracts/",
        f"contracts/{contract}/",
        f"cluster-runs/{forecast}/",
    ]
    return of_plant, [*of_insurer, f"insured-events/{event}/"], runs, quote["id"]


def main():
    with Installation(env={"ZOS_TIME_ZONE": "UTC"}) as site:
        expert, insurer = site.account("expert", "Завод"), site.account("insurer", "Страховая компания")
        of_plant, of_insurer, runs, quote = fill(site.api(expert), site.api(insurer), insurer.organisation)
        expected = {"expert": expert.name, "insurer": insurer.name, "runs": runs, "quote": quote, "answers": {}}
        for account, paths in ((expert, of_plant), (insurer, of_insurer)):
            answers = {path: site.api(account).get(path) for path in paths}
            assert all(answer.ok for answer in answers.values())
            expected["answers"][account.name] = {path: answer.json() for path, answer in answers.items()}
        expected["head"] = site.zos("audit", "head").stdout.strip()
        site.stop()
        with closing(sqlite3.connect(site.data / "zos.sqlite3", isolation_level=None)) as database:
            database.execute("VACUUM INTO ?", [str(site.folder / "sample")])
        FOLDER.mkdir(exist_ok=True)
        (FOLDER / f"{version('zos')}.sqlite3.xz").write_bytes(lzma.compress((site.folder / "sample").read_bytes()))
        text = json.dumps(expected, ensure_ascii=False, indent=1).replace(site.url, "http://SITE")
        (FOLDER / f"{version('zos')}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
