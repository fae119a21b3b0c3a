"""Every operation of the OpenAPI document, tried on real records with requests that fit it and that do not.

For a longer run, set ZOS_FUZZ_EXAMPLES, and ZOS_FUZZ_SEED for other requests.
"""

import os
import re

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from django.urls import resolve
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.checks import CHECKS, load_all_checks
from schemathesis.generation import GenerationMode

from tests.access.test_routes import ROUTES, Trial, World
from zos_web.site.views import Schema

EXAMPLES = int(os.environ.get("ZOS_FUZZ_EXAMPLES", "3"))
SEED = int(os.environ.get("ZOS_FUZZ_SEED", "1"))
API_ROUTES = [route for route in ROUTES if "-api:" in route.name]
CONFORMANCE = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


@pytest.fixture(scope="module")
def schema(django_db_setup, django_db_blocker):
    load_all_checks()
    # As in Django's own test client: a request must not close the connection that holds the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    with django_db_blocker.unblock():
        loaded = schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    yield loaded
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_the_document_has_one_operation_for_each_route(schema):
    operations = [result.ok() for result in schema.get_all_operations()]
    assert len(operations) == len({(route.name, route.method) for route in API_ROUTES})


def test_the_document_is_made_once_whatever_language_is_asked_for(schema, client, monkeypatch):
    first = client.get("/api/v1/schema/?lang=en").json()
    monkeypatch.setattr(Schema, "generator_class", None)
    assert [client.get(f"/api/v1/schema/?lang={name}").json() for name in ("en", "xx-1")] == [first, first]


@pytest.mark.parametrize("route", API_ROUTES, ids=lambda route: f"{route.method} {route.name}")
def test_an_operation_keeps_to_the_document(route, schema, eager):
    world = World()
    url = Trial(route, world).url
    operation = schema.find_operation_by_path(route.method, url)
    ids = dict(zip(re.findall(r"{(\w+)}", operation.path), map(str, resolve(url).kwargs.values()), strict=True))
    headers = {"Authorization": f"Bearer {world.admin.token}"}

    def send(case):
        with transaction.atomic():
            response = case.call(headers=headers)
            # A query or a form can lose its fault on the way, as an empty list does. A 412 is a refusal too.
            judged = case.media_type == "application/json" and response.status_code != 412
            checks = CHECKS.get_by_names(CONFORMANCE + ["negative_data_rejection"] * judged)
            case.validate_response(response, checks=checks, headers=headers)
            world.work()
            for location in response.headers.get("location", []):
                follow(location)
            transaction.set_rollback(True)
        return response

    def follow(location):
        """What was accepted can be read where the answer says, and no worker met a fault on it."""
        reading = schema.find_operation_by_path("GET", location)
        names = re.findall(r"{(\w+)}", reading.path)
        case = reading.Case(path_parameters=dict(zip(names, map(str, resolve(location).kwargs.values()), strict=True)))
        response = case.call(headers=headers)
        case.validate_response(response, checks=CHECKS.get_by_names(CONFORMANCE), headers=headers)
        assert response.status_code == 200
        assert (response.json().get("error") or {}).get("code") != "fault"

    if not route.multipart:  # the access table's own request, which is sure to succeed
        data = {"query" if route.method == "GET" else "body": route.data(world)} if route.data else {}
        extra = route.headers(world) if route.headers else {}
        kind = {"media_type": "application/json"} if "body" in data else {}
        assert send(operation.Case(path_parameters=ids, headers=extra, **data, **kind)).status_code < 300

    has_input = bool(operation.body or list(operation.query))
    for mode in GenerationMode if has_input else ():

        @seed(SEED)
        @settings(
            max_examples=EXAMPLES,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(mode, path_parameters=ids))
        def generated(case):
            send(case)

        generated()


@pytest.mark.parametrize(
    ("answer", "field", "shape", "key"),
    [
        ("Run", "result", "RunResult", "outcomes"),
        ("Quote", "result", "RunResult", "premium"),
        ("Quote", "explanation", "QuoteExplanation", "drivers"),
        ("BatchAnswer", "result", "CoverResult", "premium"),
        ("ClusterRun", "result", "ClusterResult", "ruin_probability"),
    ],
)
def test_a_result_has_its_schema(schema, answer, field, shape, key):
    schemas = schema.raw_schema["components"]["schemas"]
    assert f"#/components/schemas/{shape}'" in str(schemas[answer]["properties"][field])
    assert key in schemas[shape]["properties"]
