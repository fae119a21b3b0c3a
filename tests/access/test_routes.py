"""Every route is tried by everyone. The rows are in routes_*.py, and their form in tests/support/routes.py."""

import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from rest_framework.test import APIClient

from tests.conftest import INSURANCE, OTHER_PLANT, PLANT
from tests.support.people import ENGLISH, make_person
from zos_web.audit.chain import current_head, verify
from zos_web.audit.models import Record
from zos_web.jobs.attempts import run_queued

ROUTES = [
    route
    for file in sorted(Path(__file__).parent.glob("routes_*.py"))
    for route in import_module(f"tests.access.{file.stem}").ROUTES
]
METHODS = ("get", "post", "put", "patch", "delete")
pytestmark = pytest.mark.django_db


class World:
    secret = "Kept-from-outsiders"
    work = staticmethod(run_queued)

    def __init__(self):
        self.things = {}
        self.owner = make_person("owner", "expert", PLANT)
        self.admin = make_person("admin", "admin", PLANT)
        self.staff_insurer = make_person("staff-insurer", "insurer", PLANT)
        self.operator = make_person("operator", "admin", PLANT, is_operator=True)
        self.outsider = make_person("outsider", "expert", OTHER_PLANT)
        self.members = {"expert": self.owner, "insurer": self.staff_insurer, "admin": self.admin}
        self.outsiders = {
            "expert": self.outsider,
            "insurer": make_person("other-insurer", "insurer", OTHER_PLANT),
            "admin": make_person("other-admin", "admin", OTHER_PLANT),
        }

    @cached_property
    def insurer(self):
        """Of a third organisation, for rows to publish to. It is not among the callers."""
        return make_person("insurer", "insurer", INSURANCE)


class Trial:
    """Calls one route again and again, undoing each call."""

    def __init__(self, route, world):
        self.route, self.world = route, world
        self.url = reverse(route.name, args=route.args(world) if route.args else None)
        self.is_api = self.url.startswith("/api/v1/") and route.name != "api-docs"
        for build in filter(None, (route.data, route.headers)):
            build(world)  # so that what they make is not undone with the first call

    def call(self, person, client=None):
        """Returns the response, its body, and the audit records that the call left."""
        route = self.route
        anonymous = (APIClient if self.is_api else Client)(headers=ENGLISH)
        client = client or (anonymous if person is None else person.api if self.is_api else person.pages)
        options = {"headers": route.headers(self.world)} if route.headers else {}
        if route.multipart and self.is_api:
            options["format"] = "multipart"
        if route.json:
            options["content_type"] = "application/json"
        with transaction.atomic():
            last = current_head().number
            data = route.data(self.world) if route.data else None
            response = getattr(client, route.method.lower())(self.url, data, **options)
            body = response.getvalue().decode(errors="replace")
            records = list(Record.objects.filter(number__gt=last))
            assert not records or verify().fault is None
            transaction.set_rollback(True)
        return response, body, records


def is_sent_to_sign_in(response):
    return response.status_code == 302 and response["Location"].startswith("/sign-in/?next=")


def routes_of_the_site(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes_of_the_site(
                pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix
            )
        elif view := getattr(pattern.callback, "view_class", None):
            methods = (method for method in METHODS if method in view.http_method_names and hasattr(view, method))
            yield from ((f"{prefix}{pattern.name}", method.upper()) for method in methods)
        else:
            yield f"{prefix}{pattern.name}", None  # a function does not say which methods it takes


def test_every_route_has_a_row():
    rows = {(route.name, method) for route in ROUTES for method in (route.method, None)}
    assert [route for route in routes_of_the_site() if route not in rows] == []


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: f"{route.method} {route.name}")
def test_a_route_lets_in_only_those_whom_it_should_and_records_what_they_write(route, eager):
    world = World()
    trial = Trial(route, world)
    if route.off:
        assert [trial.call(person)[0].status_code for person in (None, world.operator)] == [404, 404]
        return

    response, body, records = trial.call(None)
    if "anonymous" in route.allowed:
        assert response.status_code < 400 or route.name == "readiness", body
    else:
        assert response.status_code == 401 if trial.is_api else is_sent_to_sign_in(response)
        assert not records
    assert world.secret not in body

    callers = {"operator": world.operator} if "operator" in route.allowed else {}
    for role, person in (world.members | callers).items():
        response, body, records = trial.call(person)
        if role in route.allowed:
            assert response.status_code < 400 or route.name == "readiness", f"{role}: {body[-3000:]}"
            assert not is_sent_to_sign_in(response), role
            assert bool(records) == route.is_recorded, f"{role}: the call left {len(records)} audit records"
            check_records(records, response, person, trial, body)
        else:
            assert response.status_code in ((403, 404) if route.is_private else (403,)), role
            assert not records, role

    for role, person in world.outsiders.items():
        response, body, records = trial.call(person)
        if route.is_private:
            refusals = (403, 404, 422) if route.data else (403, 404)
            assert response.status_code in refusals, f"the {role} of another organisation"
            assert not records, f"the {role} of another organisation"
        else:
            assert (response.status_code == 403) == (role not in route.allowed), f"the {role} of another organisation"
        # What a caller sent may come back to it.
        if not (route.data and world.secret in repr(route.data(world))):
            assert world.secret not in body, f"the {role} of another organisation"

    if trial.is_api and route.method != "GET":
        caller = next(person for role, person in world.members.items() if role in route.allowed)
        caller.user.tokens.update(scope="read")
        assert trial.call(caller)[0].status_code == 403, "a read-only token"
    if not trial.is_api and route.method != "GET":
        forged = Client(enforce_csrf_checks=True)
        forged.force_login(world.operator.user)
        response, _, records = trial.call(None, forged)
        assert (response.status_code, records) == (403, []), "a form with no CSRF token"


def check_records(records, response, person, trial, body):
    shown_once = re.findall(r'id="secret"[^>]*>([^<]+)<', body)
    for entry in records:
        assert (entry.request_id, entry.address) == (response["X-Request-ID"], "127.0.0.1")
        if trial.route.name != "accounts:sign-in":
            assert entry.user_id == person.user.pk
        assert (entry.token_id is not None) == trial.is_api
        assert entry.label != entry.action, "the action has no label"
        stored = repr(vars(entry))
        assert not [secret for secret in (person.password, person.token, "md5$", *shown_once) if secret in stored]
