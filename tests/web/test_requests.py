import json
import logging

import pytest
from django.db import OperationalError
from django.test import RequestFactory

from zos_web.web.actor import Actor, address_of
from zos_web.web.logging import LineFormatter, request_id

SYSTEMS = "/api/v1/systems/"


def problem(response, status):
    document = response.json()
    assert (response.status_code, document["status"]) == (status, status)
    assert response["Content-Type"] == "application/problem+json"
    assert document["request_id"] == response["X-Request-ID"]
    return document


@pytest.mark.parametrize(
    ("body", "pointer", "cause"),
    [
        (b'{"name": ', "", "broken JSON"),
        (b'{"name": "a", "name": "b"}', "/name", "duplicate key"),
        (b'{"a": [NaN]}', "/a/0", "finite"),
        (rb'{"name": "\u0000"}', "/name", "not text"),
        (rb'{"name": "\ud800"}', "/name", "not text"),
        (b"[" * 100_000, "", "nested"),
    ],
    ids=["broken", "duplicate", "nan", "nul", "surrogate", "deep"],
)
def test_a_body_that_is_not_sound_json_is_a_400(owner, body, pointer, cause):
    [error] = problem(owner.api.post(SYSTEMS, body, content_type="application/json"), 400)["errors"]
    assert (error["pointer"], cause in error["detail"]) == (pointer, True)


def test_every_other_failure_of_the_api_is_a_problem_document_too(owner):
    problem(owner.api.get("/api/v1/nothing/"), 404)
    problem(owner.api.get("/api/v2/"), 404)
    problem(owner.api.delete(SYSTEMS), 405)
    problem(owner.api.get(SYSTEMS, headers={"Accept": "text/csv"}), 406)
    problem(owner.api.post(SYSTEMS, "a=1", content_type="text/plain"), 415)
    problem(owner.api.get(SYSTEMS, {"search": "\0"}), 400)
    problem(owner.api.get(SYSTEMS, {"page": "0"}), 422)
    problem(owner.api.get(SYSTEMS, {"page": "9" * 30}), 404)
    problem(owner.api.get(SYSTEMS, headers={"Host": "elsewhere.example"}), 400)


def test_an_address_without_its_last_slash_keeps_the_method_and_the_body(owner):
    response = owner.api.post(SYSTEMS.rstrip("/"), {})
    assert (response.status_code, response["Location"]) == (308, SYSTEMS)


def test_a_body_over_the_limit_is_refused_unread(owner):
    response = owner.api.post(SYSTEMS, {}, CONTENT_LENGTH=str(33 * 2**20))
    assert problem(response, 413)["detail"] == "The request is larger than 32 MB."


@pytest.mark.parametrize(
    ("error", "status"), [(RuntimeError("inner detail"), 500), (OperationalError("inner detail"), 503)]
)
def test_a_fault_gives_the_request_id_and_nothing_of_the_inside(admin, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("zos_web.audit.selectors.read_slice", fail)
    admin.api.raise_request_exception = admin.pages.raise_request_exception = False
    assert "inner detail" not in str(problem(admin.api.get("/api/v1/audit/"), status))
    page = admin.pages.get("/audit/")
    assert (page.status_code, page["X-Request-ID"] in page.text, "inner detail" in page.text) == (status, True, False)


def test_a_page_that_is_not_there_is_a_page_under_the_same_policy(owner):
    response = owner.pages.get("/nothing/")
    assert (response.status_code, "Page not found" in response.text) == (404, True)
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]


@pytest.mark.parametrize(("given", "is_kept"), [("trace-1234.5", True), ("has spaces in it", False), ("x" * 65, False)])
def test_a_callers_request_id_is_kept_if_it_is_plain(client, given, is_kept):
    assert (client.get("/healthz", headers={"X-Request-ID": given})["X-Request-ID"] == given) == is_kept


@pytest.mark.parametrize(
    ("proxies", "header", "expected"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 192.0.2.2", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "<b>", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(settings, proxies, header, expected):
    settings.ZOS_PROXIES = proxies
    assert address_of(RequestFactory().get("/", headers={"X-Forwarded-For": header})) == expected


def test_an_actor_survives_being_stored(owner):
    assert Actor.from_json(json.loads(json.dumps(owner.actor.as_json()))) == owner.actor


def test_a_log_line_is_one_line_with_the_request_id():
    event = logging.makeLogRecord({"msg": "request", "levelname": "INFO", "fields": {"path": "/a\nb"}})
    previous = request_id.set("abc")
    as_json, as_text = LineFormatter("json").format(event), LineFormatter("text").format(event)
    request_id.reset(previous)
    assert json.loads(as_json).items() >= {"message": "request", "path": "/a\nb", "request_id": "abc"}.items()
    assert as_text.endswith(r'INFO request path="/a\nb" request_id="abc"')
