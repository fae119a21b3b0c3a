"""Every POST of the site and of the API is sent twice, and does its work once."""

import re
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.access.test_routes import ROUTES, World
from zos_web.web.models import Submission

# Sent twice, these leave the same person signed in or out, in the same language.
OF_THE_SESSION = {"language", "accounts:sign-in", "accounts:sign-out"}
POSTS = [route for route in ROUTES if route.method == "POST" and route.name not in OF_THE_SESSION]
pytestmark = pytest.mark.django_db


def rows():
    own = (model for model in apps.get_models() if model.__module__.startswith("zos_web."))
    return {model._meta.label: model._base_manager.count() for model in own}


def rewound(data):
    for value in data.values() if isinstance(data, dict) else ():
        for one in value if isinstance(value, list) else [value]:
            if isinstance(one, SimpleUploadedFile):
                one.seek(0)
    return data


@pytest.mark.parametrize("route", POSTS, ids=lambda route: route.name)
def test_a_repeat_makes_nothing_and_gets_the_first_answer(route, eager):
    world = World()
    url = reverse(route.name, args=route.args(world) if route.args else None)
    data = route.data(world) if route.data else None
    headers = route.headers(world) if route.headers else {}
    person = next((one for role, one in world.members.items() if role in route.allowed), world.operator)
    is_api = url.startswith("/api/")

    def send():
        if is_api:
            keyed = headers | {"Idempotency-Key": "k"}
            return person.api.post(url, rewound(data), "multipart" if route.multipart else "json", headers=keyed)
        if route.json:
            return person.pages.post(url, data, content_type="application/json", headers=headers)
        return person.pages.post(url, rewound(data or {}) | {"csrfmiddlewaretoken": "k"}, headers=headers)

    first = send()
    assert first.status_code < 400
    after_the_first = rows()
    second = send()
    assert rows() == after_the_first
    if route.name == "accounts:password":
        assert (second.status_code, after_the_first["web.Submission"]) == (422, 0)
        return
    assert second.status_code < 400
    if first.has_header("Location"):
        assert (second.status_code, second["Location"]) == (first.status_code, first["Location"])
    if is_api:
        assert (second.status_code, second.json()) == (first.status_code, first.json())
    for secret in re.findall(r'id="secret"[^>]*>([^<]+)<', first.getvalue().decode(errors="replace")):
        assert secret not in repr(list(Submission.objects.values()))
        assert "shown only once" in person.pages.get(second["Location"], follow=True).text


def test_every_form_that_posts_carries_its_key():
    templates = (Path(__file__).parents[2] / "templates").rglob("*.html")
    forms = [form for file in templates for form in re.findall(r'method="post".*?</form>', file.read_text(), re.S)]
    assert len(forms) > 40
    assert [form for form in forms if "{% csrf_token %}" not in form] == []


def test_every_post_of_the_api_describes_the_header(client):
    paths = client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()["paths"]
    posts = [operations["post"] for operations in paths.values() if "post" in operations]
    assert {[one["name"] for one in post["parameters"]].count("Idempotency-Key") for post in posts} == {1}
