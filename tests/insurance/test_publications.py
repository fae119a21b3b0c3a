import hashlib

import pytest

from tests.insurance.samples import WAIT, plant, pointers
from zos_web.insurance.models import Publication
from zos_web.systems.services import create_system, replace_document

QUOTES = "/api/v1/quotes/"
pytestmark = pytest.mark.usefixtures("eager")


@pytest.fixture
def system(owner):
    return create_system(actor=owner.actor, document=plant())


def publish(owner, system, insurer="insurance  COMPANY", **more):
    return owner.api.post(f"/api/v1/systems/{system.id}/publications/", {"insurer": insurer} | more)


def test_an_insurer_sees_the_published_revision_and_nothing_else(owner, insurer, system, make_person):
    subject = {"system": str(system.id)}
    assert pointers(insurer.api.post(QUOTES, subject)) == (404, ["/system"])
    publication = publish(owner, system).json()
    replace_document(actor=owner.actor, system=system, document=plant("Secret", cover={"sum_insured": 5}))

    quote = insurer.api.post(QUOTES, subject, headers=WAIT).json()
    assert (quote["net"], quote["revision"], quote["model_hash"]) == ("1000.00", 1, publication["model_hash"])
    assert pointers(insurer.api.post(QUOTES, subject | {"revision": 2})) == (404, ["/revision"])
    assert insurer.api.get("/api/v1/published/").json()["results"] == [publication]
    file = insurer.api.get(f"/api/v1/published/{publication['id']}/model/")
    assert hashlib.sha256(file.content).hexdigest() == quote["model_hash"]
    assert insurer.api.get(f"/api/v1/systems/{system.id}/model/").status_code == 404
    pages = ["/published/", f"/published/{publication['id']}/", "/quotes/", "/quotes/new/"]
    for page in [*pages, f"/quotes/new/{system.id}/", f"/quotes/{quote['id']}/"]:
        text = insurer.pages.get(page).content.decode()
        assert "Rarely studied plant" in text
        assert "Secret" not in text

    rival = make_person("rival", "insurer", "Rival")
    assert rival.api.post(QUOTES, subject).status_code == 404
    assert rival.api.get("/api/v1/published/").json()["count"] == 0
    assert owner.api.get(f"{QUOTES}{quote['id']}/").status_code == 404


def test_a_withdrawal_stops_new_quotes_and_keeps_the_old(owner, insurer, system, make_person):
    make_person("rival", "insurer", "Rival")
    publish(owner, system, "Rival")
    publication, subject = publish(owner, system).json(), {"system": str(system.id)}
    keyed = WAIT | {"Idempotency-Key": "1"}
    quote = insurer.api.post(QUOTES, subject, headers=keyed).json()
    assert owner.api.post(f"/api/v1/publications/{publication['id']}/withdraw/").json()["withdrawn_at"]

    assert insurer.api.post(QUOTES, subject).status_code == 404
    assert insurer.api.get(f"/api/v1/published/{publication['id']}/model/").status_code == 404
    assert insurer.api.post(QUOTES, subject, headers=keyed).json() == quote
    assert insurer.api.post(f"{QUOTES}{quote['id']}/recomputations/", headers=WAIT).json()["agrees"]
    assert publish(owner, system).json()["id"] != publication["id"]
    assert insurer.api.post(QUOTES, subject).status_code == 202


def test_publishing_twice_makes_one_publication(owner, insurer, system):
    assert publish(owner, system).json() == publish(owner, system).json()
    assert Publication.objects.count() == 1


def test_other_organisations_cannot_be_discovered(owner, insurer, outsider, system):
    names = ["Other plant", "No such", "Insurance"]
    assert len({publish(owner, system, name).json()["detail"].replace(name, "") for name in names}) == 1
    page = owner.pages.get(f"/systems/{system.id}/publications/").content.decode()
    assert "Insurance company" not in page


def test_a_draft_or_an_unknown_revision_is_not_published(owner, insurer, system):
    replace_document(actor=owner.actor, system=system, document=plant(events={"unfinished": {}}))
    assert pointers(publish(owner, system)) == (422, ["/revision"])
    assert pointers(publish(owner, system, revision=3)) == (422, ["/revision"])
    assert publish(owner, system, revision=1).status_code == 201
