"""A model whose outcomes have only sequences, on every page and in every document."""

import pytest
from django.urls import reverse

from tests.library.test_library import filling_station
from tests.reports.files import pdf_text
from tests.runs.samples import computed
from zos_web import library
from zos_web.insurance.services import quotes
from zos_web.presentation.formatting import number
from zos_web.reports.views.model_views import VIEWS


def test_it_is_shown_printed_compared_and_quoted(owner, insurer, work):
    document = library.load("filling-station", "en")
    run, other = (computed(owner, work, document, {}) for _ in range(2))

    def text(address, **query):
        response = owner.pages.get(address, query)
        assert response.status_code == 200, (address, query)
        return response.getvalue()

    page, passport = text(f"/runs/{run.id}/").decode(), pdf_text(text(reverse("reports:passport-pdf", args=[run.id])))
    for title in ("Bow-tie: What follows a leak", "Event tree:", "Layers of protection", "F–N curve", "Risk to life"):
        assert title in page
        assert title in passport
    for view in VIEWS:
        assert b"Jet fire" in text(reverse("reports:views", args=[run.system_id]), view=view)
    compared = text(reverse("reports:compare"), a=run.revision_id, b=other.revision_id).decode()
    assert number(filling_station()["jet_fire"]) in compared
    quote = quotes.request_quote(actor=insurer.actor, model=document, cover=document["cover"])
    work()
    quote.refresh_from_db()
    assert float(quote.net) == pytest.approx(run.assessment().result["premium"]["net"], abs=0.01)
