import pytest
from django.utils.html import escape

from tests.runs.samples import ladder, model_of, nasty, store
from zos_web import library
from zos_web.engine.views import VIEWS
from zos_web.systems.services import create_system


def views_of(person, document):
    return f"/systems/{create_system(actor=person.actor, document=document).id}/views/"


@pytest.mark.parametrize("kind", VIEWS)
def test_the_page_shows_what_the_api_gives(owner, kind):
    url = views_of(owner, nasty())
    view = owner.api.get(f"/api/v1{url}{kind}/").json()
    page = owner.pages.get(url, {"view": kind}).content.decode()
    texts = view["text"].splitlines() if view["text"] else [cell for row in view["rows"] for cell in row]
    assert texts
    assert all(escape(text) in page for text in texts)
    assert "<script>" not in page


def test_an_event_has_views_of_its_own(owner):
    view = owner.api.get(f"/api/v1{views_of(owner, store())}dnf/?outcome=fuel").json()
    assert "dust" in view["text"]
    assert "spark" not in view["text"]


def test_a_network_and_its_scheme_are_drawn(owner):
    url = views_of(owner, library.load("bridge", "en"))
    assert b"Target node" in owner.pages.get(f"{url}links.svg").content
    assert b"AND input" in owner.pages.get(f"{url}scheme.svg").content


def test_a_scheme_too_large_to_read_is_a_table(owner):
    assert "too large to draw" in owner.pages.get(views_of(owner, ladder(100)), {"view": "scheme"}).content.decode()


def test_a_draft_and_unknown_names_are_told_apart(owner):
    draft, url = views_of(owner, model_of({"x": {}}, "x")), views_of(owner, store())
    assert "not complete yet" in owner.pages.get(draft).content.decode()
    assert owner.api.get(f"/api/v1{draft}dnf/").status_code == 422
    assert "fire" in owner.api.get(f"/api/v1{url}dnf/?outcome=fyre").json()["detail"]
    assert owner.api.get(f"/api/v1{url}nothing/").status_code == 422
    assert owner.pages.get(url, {"view": "nothing"}).status_code == 404
