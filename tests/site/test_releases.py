"""The database that each release left behind migrates, reads the same, and computes the same."""

import json
import lzma
from importlib.metadata import version

import pytest

from tests.conftest import need
from tests.site.sample_database import FOLDER
from tests.support.installation import Api, Installation
from tests.support.samples import post
from tests.support.services import missing_services

RELEASES = sorted(file.stem for file in FOLDER.glob("*.json"))
SETTINGS = {"ZOS_TIME_ZONE": "UTC", "ZOS_QUICK_WORKERS": 1, "ZOS_LONG_WORKERS": 1}
# A later release may name itself, and may word a warning better.
MAY_CHANGE = ("engine", "message")


def check_holds(found, expected, place):
    """A later release may add keys."""
    if isinstance(expected, dict):
        for key in expected.keys() - MAY_CHANGE:
            check_holds(found[key], expected[key], f"{place}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), place
        for index, (one, other) in enumerate(zip(found, expected, strict=True)):
            check_holds(one, other, f"{place}.{index}")
    else:
        assert found == (pytest.approx(expected, rel=1e-9, abs=0) if isinstance(expected, float) else expected), place


def test_this_release_has_its_sample():
    assert version("zos") in RELEASES, "run `python -m tests.site.sample_database`"


@pytest.mark.parametrize("backend", ["sqlite", "postgres"])
@pytest.mark.parametrize("release", RELEASES)
def test_a_releases_database_gives_the_same_results(release, backend, request):
    need(backend == "postgres" and missing_services())
    site = Installation("sqlite", SETTINGS)
    request.addfinalizer(site.remove)
    site.data.mkdir()
    (site.data / "zos.sqlite3").write_bytes(lzma.decompress((FOLDER / f"{release}.sqlite3.xz").read_bytes()))
    if backend == "postgres":
        backup = site.folder / "backup.zip"
        assert site.zos("backup", backup).returncode == 0
        site = Installation("postgres", SETTINGS)
        request.addfinalizer(site.remove)
        assert site.zos("restore", backup).returncode == 0
    site.start()

    expected = json.loads((FOLDER / f"{release}.json").read_text().replace("http://SITE", site.url))
    api = {name: Api(site.url, site.zos("token", "add", name).stdout.strip()) for name in expected["answers"]}
    for name, answers in expected["answers"].items():
        for path, answer in answers.items():
            check_holds(api[name].get(path).json(), answer, path)
    for run in expected["runs"]:
        again = post(api[expected["expert"]], f"systems/{run['system']}/runs/", run["request"])
        # A later release may warn of more, and in other words.
        warned = [{one["code"] for one in result.pop("warnings")} for result in (again["result"], run["result"])]
        assert warned[0] >= warned[1]
        check_holds(again["result"], run["result"], run["result"]["name"])
    assert post(api[expected["insurer"]], f"quotes/{expected['quote']}/recomputations/", {})["agrees"]
    assert site.zos("audit", "verify", "--head", expected["head"]).returncode == 0
