import re
from datetime import timedelta

import pytest
from django.utils import timezone

from zos_web.insurance.models import Cluster
from zos_web.web.models import Submission

NEW, API = "/clusters/new/", "/api/v1/clusters/"
KEYED = {"Idempotency-Key": "k"}


def form_of(person, url):
    key = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', person.pages.get(url).text)[1]
    values = {"csrfmiddlewaretoken": key, "name": "North", "currency": "RUB", "reserve": "0", "confidence": "0.9"}
    return lambda **changes: person.pages.post(url, values | changes, follow=True)


def names():
    return sorted(Cluster.objects.values_list("name", flat=True))


def test_a_repeat_says_so_and_a_page_opened_anew_asks(insurer):
    send = form_of(insurer, NEW)
    assert "already sent" not in send().text
    assert "nothing was done a second time" in send().text
    assert names() == ["North"]
    assert "Save once more" in form_of(insurer, NEW)().text
    assert names() == ["North"]
    form_of(insurer, NEW)(once_more="1")
    assert names() == ["North", "North"]


def test_a_refused_form_is_mended_and_a_changed_one_is_saved_with_a_warning(insurer):
    send = form_of(insurer, NEW)
    assert send(reserve="-1").status_code == 422
    assert "already sent" not in send().text
    assert send(reserve="-1").status_code == 422
    send()
    assert names() == ["North"]
    assert "check that nothing stands twice" in send(name="South").text
    assert names() == ["North", "South"]


def test_going_back_to_the_first_values_saves_them(insurer):
    send = form_of(insurer, form_of(insurer, NEW)().redirect_chain[-1][0] + "edit/")
    assert [send(name=name).status_code for name in ("A", "B", "A")] == [200, 200, 409]
    send(name="A", once_more="1")
    assert names() == ["A"]


def test_htmx_is_sent_to_the_first_outcome_until_it_has_had_an_answer(insurer):
    def send(answered):
        headers = {"HX-Request": "true", "X-CSRFToken": "k", "X-Answered": answered}
        values = {"name": "North", "currency": "RUB", "reserve": "0", "confidence": "0.9"}
        return insurer.pages.post(NEW, values, headers=headers)

    assert send("0")["Location"] == send("0")["HX-Redirect"]
    send("1")
    assert names() == ["North", "North"]


def test_a_key_serves_one_body_and_one_organisation(insurer, admin):
    assert insurer.api.post(API, {"name": ""}, headers=KEYED).status_code == 422
    first = insurer.api.post(API, {"name": "North", "reserve": 1}, headers=KEYED).json()
    assert insurer.api.post(API, {"reserve": 1.0, "name": "North"}, headers=KEYED).json() == first
    refused = insurer.api.post(API, {"name": "South"}, headers=KEYED)
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/Idempotency-Key")
    assert admin.api.post(API, {"name": "North", "reserve": 1}, headers=KEYED).json()["id"] != first["id"]
    assert insurer.api.post(API, {"name": "North"}, headers={"Idempotency-Key": "k" * 256}).status_code == 400


def test_a_repeat_shows_the_job_as_it_is_now(owner, work):
    model = {"format": "zos/1", "name": "P", "preconditions": {"a": {"probability": 0.1}}}
    system = owner.api.post("/api/v1/systems/", model | {"outcomes": {"y": {"formula": "a"}}}).json()["id"]
    first = owner.api.post(f"/api/v1/systems/{system}/runs/", headers=KEYED)
    work()
    second = owner.api.post(f"/api/v1/systems/{system}/runs/", headers=KEYED)
    assert (first.status_code, second.status_code) == (202, 201)
    assert (second.json()["id"], second.json()["status"]) == (first.json()["id"], "done")


def test_a_request_that_broke_after_writing_is_not_done_again_until_its_key_expires(insurer, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("zos_web.insurance.api.clusters.created", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            insurer.api.post(API, {"name": "North"}, headers=KEYED)
    Submission.objects.update(sent_at=timezone.now() - timedelta(days=6))
    assert insurer.api.post(API, {"name": "North"}, headers=KEYED).status_code == 409
    assert names() == ["North"]
    Submission.objects.update(sent_at=timezone.now() - timedelta(days=8))
    assert insurer.api.post(API, {"name": "North"}, headers=KEYED).status_code == 201
