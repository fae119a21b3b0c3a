import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.systems import models
from tests.systems.pages import stored

SYSTEMS = "/api/v1/systems/"


def pointers(answer):
    return [error["pointer"] for error in answer.json()["errors"]]


@pytest.mark.parametrize("document", [models.everything(), models.wide(20_000)], ids=["every key", "20,000"])
def test_what_is_put_is_what_is_got(owner, system, document):
    address = f"{SYSTEMS}{system.id}/model/"
    put = owner.api.put(address, document, headers={"If-Match": owner.api.get(address)["ETag"]})
    got = owner.api.get(address)
    assert json.dumps(got.json()) == json.dumps(document)
    assert put["ETag"] == got["ETag"] == f'"{hashlib.sha256(got.content).hexdigest()}"'
    assert system.preconditions.count() == len(document["preconditions"])


def test_a_put_needs_the_current_etag(owner, system):
    address, changed = f"{SYSTEMS}{system.id}/model/", {**models.small(), "name": "Mine"}
    old = owner.api.get(address)["ETag"]
    assert owner.api.put(address, changed).status_code == 428
    assert owner.api.put(address, changed, headers={"If-Match": f'"other", W/{old}'}).status_code == 200
    assert owner.api.put(address, models.small(), headers={"If-Match": old}).status_code == 412
    assert stored(system) == changed
    assert owner.api.put(address, models.small(), headers={"If-Match": "*"}).status_code == 200


def test_a_new_system_is_found_at_its_location_and_in_the_list(owner, outsider):
    answer = owner.api.post(SYSTEMS, {"format": "zos/1", "name": "Цех", "preconditions": {"a": {}}})
    assert answer.status_code == 201
    read = owner.api.get(answer["Location"]).json()
    assert (read["id"], read["complete"], read["missing"][0]["pointer"]) == (
        answer.json()["id"],
        False,
        "/preconditions/a",
    )
    assert [found["id"] for found in owner.api.get(SYSTEMS, {"q": "цЕХ"}).json()["results"]] == [read["id"]]
    assert outsider.api.get(SYSTEMS).json()["count"] == 0


@pytest.mark.parametrize("body", ["", "null", "[]", '"<opsa-mef/>"', "{}"])
def test_what_is_no_model_file_is_refused(owner, body):
    assert owner.api.post(SYSTEMS, body, content_type="application/json").status_code in (400, 422)


def test_open_psa_comes_in_as_a_body_or_as_files_and_goes_out_again(owner):
    files = [SimpleUploadedFile("tree.xml", models.TREE), SimpleUploadedFile("data.xml", models.DATA)]
    first = owner.api.post(SYSTEMS, {"files": files}, format="multipart").json()
    assert [warning["code"] for warning in first["warnings"]] == ["deviate_at_mean"]
    xml = owner.api.get(f"{SYSTEMS}{first['id']}/openpsa.xml", headers={"Accept": "application/xml"}).content
    assert owner.api.get(f"{SYSTEMS}{first['id']}/openpsa/").json()["xml"] == xml.decode()
    second = owner.api.post(SYSTEMS, xml, content_type="application/xml").json()
    assert set(owner.api.get(f"{SYSTEMS}{second['id']}/model/").json()["preconditions"]) == {"a", "b", "c"}


def test_a_precondition_is_added_renamed_and_deleted_under_its_own_etag(owner, system):
    collection = f"{SYSTEMS}{system.id}/preconditions/"
    address = f"/api/v1/preconditions/{owner.api.get(collection).json()['results'][0]['id']}/"
    guard = {"If-Match": owner.api.get(address)["ETag"]}
    added = owner.api.post(collection, {"name": "c", "record": {"interval": [0, 1]}})
    assert (added.status_code, added.json()["kind"]) == (201, "interval")
    body = {"name": "first", "record": {"probability": 0.5}}
    assert owner.api.put(address, body, headers=guard).status_code == 200
    assert owner.api.put(address, body, headers=guard).status_code == 412
    assert stored(system)["outcomes"]["y"]["formula"] == "first & b"
    refused = owner.api.delete(address)
    assert (refused.status_code, pointers(refused)) == (409, ["/outcomes/y"])
    assert owner.api.delete(added["Location"]).status_code == 204


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"name": "c", "record": {"probability": 3}}, "/record/probability"),
        ({"name": "c", "record": {"probability": 0.1, "interval": [0, 1]}}, "/record"),
        ({"name": "c", "record": 5}, "/record"),
        ({"name": "y", "record": {}}, "/name"),
        ({"name": 5, "record": {}}, "/name"),
        ({"name": "c", "record": {}, "probability": 1}, "/probability"),
    ],
)
def test_a_refusal_points_into_the_body(owner, system, body, pointer):
    assert pointers(owner.api.post(f"{SYSTEMS}{system.id}/preconditions/", body)) == [pointer]


def test_revisions_are_listed_read_and_restored(owner, system):
    address = f"{SYSTEMS}{system.id}/"
    owner.api.put(f"{address}model/", {**models.small(), "name": "Second"}, headers={"If-Match": "*"})
    assert owner.api.get(f"{address}revisions/1/model/").json() == models.small()
    assert owner.api.post(f"{address}revisions/1/restore/").json()["number"] == 3
    listed = owner.api.get(f"{address}revisions/").json()["results"]
    assert [one["summary"] for one in listed] == [
        "Restored revision 1",
        "Replaced the whole model",
        "Created the system",
    ]
    assert owner.api.get(f"{address}revisions/{10**30}/").status_code == 404


def test_a_system_is_archived_and_deleted(owner, system):
    address = f"{SYSTEMS}{system.id}/"
    assert owner.api.patch(address, {"archived": True}).json()["archived"] is True
    assert [owner.api.get(SYSTEMS, query).json()["count"] for query in ({}, {"archived": "true"})] == [0, 1]
    assert owner.api.delete(address).status_code == 204
    assert owner.api.get(address).status_code == 404


def test_of_clients_that_race_with_one_etag_only_one_wins(each_site):
    account = each_site.account()
    created = each_site.api(account).post("systems/", json=models.small())
    address, guard = f"systems/{created.json()['id']}/model/", {"If-Match": created.headers["ETag"]}

    def put(name):
        return each_site.api(account).put(address, json={**models.small(), "name": name}, headers=guard).status_code

    with ThreadPoolExecutor(4) as pool:
        statuses = dict(zip("abcd", pool.map(put, "abcd"), strict=True))
    assert sorted(statuses.values()) == [200, 412, 412, 412]
    assert statuses[each_site.api(account).get(address).json()["name"]] == 200
