import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.insurance.samples import claimed, contracted, plant, priced
from zos_web.insurance.models import Quote
from zos_web.insurance.services import clusters, contracts, quotes
from zos_web.systems.services import create_system


def text_of(response):
    return response.content.decode()


def test_a_form_sent_twice_gives_one_quote_and_changed_gives_another(owner, monkeypatch):
    monkeypatch.setattr("zos_web.insurance.views.quotes.SHORT_WAIT", 0)
    address = f"/quotes/new/{create_system(actor=owner.actor, document=plant()).id}/"
    form = {"csrfmiddlewaretoken": "a" * 64, "cover-sum_insured": "1 000", "cover-basis": "ceiling"}
    first, again, changed = (owner.pages.post(address, data).url for data in (form, form, form | {"cover-limit": "5"}))
    assert first == again != changed
    assert Quote.objects.last().cover == {"sum_insured": 1000, "basis": "ceiling"}


def test_a_blank_cover_is_not_priced_as_the_models_own(owner):
    address = f"/quotes/new/{create_system(actor=owner.actor, document=plant()).id}/"
    assert owner.pages.post(address, {"cover-basis": "possibility"}).status_code == 422
    assert not Quote.objects.exists()


@pytest.mark.parametrize(
    ("content", "said"), [("{", "broken JSON"), (json.dumps(plant(cover=None)), "has no cover"), ("[]", "an object")]
)
def test_a_faulty_model_file_is_refused_at_its_field(insurer, content, said):
    answer = insurer.pages.post("/quotes/new/", {"file": SimpleUploadedFile("plant.json", content.encode())})
    assert answer.status_code == 422
    assert said in answer.context["form"].errors["file"][0]


def test_a_quote_in_another_currency_is_refused_beside_what_was_typed(insurer):
    cluster, quote = contracted(insurer).cluster, priced(insurer, currency="EUR")
    answer = insurer.pages.post(f"/quotes/{quote.id}/contract/", {"cluster": cluster.id, "count": "17"})
    assert "one currency" in answer.context["form"].errors["cluster"][0]
    assert 'value="17"' in text_of(answer)


def test_a_quote_shows_the_outcomes_after_each_protection_if_it_stored_them(insurer, monkeypatch):
    quote = priced(insurer)
    assert "10 times lower" in text_of(insurer.pages.get(quote.get_absolute_url()))
    earlier = quote.explanation
    del earlier["protections"]["sprinklers"]["outcomes"]
    monkeypatch.setattr(Quote, "explanation", earlier)
    page = text_of(insurer.pages.get(quote.get_absolute_url()))
    assert "The premium after each protection" in page
    assert "Outcomes with each protection" not in page


def test_a_quote_on_one_occasion_counts_occasions_and_reassures_no_cluster(insurer, work):
    causes = {name: {"probability": 0.01, "per": "occasion"} for name in "fc"}
    quote = quotes.request_quote(actor=insurer.actor, model=plant(preconditions=causes, protections={}))
    work()
    page = text_of(insurer.pages.get(quote.get_absolute_url()))
    assert "Occasions priced" in page
    assert "Term, years" not in page
    cluster = clusters.create_cluster(actor=insurer.actor, name="Jobs", reserve=Decimal(10**8))
    contracts.add_contract(actor=insurer.actor, cluster=cluster, quote=quote.id)
    insurer.pages.post(f"/clusters/{cluster.id}/compute/")
    work()
    page = text_of(insurer.pages.get(cluster.get_absolute_url()))
    assert "Confidence undecided" in page
    assert "The money is enough" not in page


def test_the_cluster_page_says_when_its_figures_are_out_of_date(insurer, work):
    cluster = contracted(insurer).cluster
    insurer.pages.post(f"/clusters/{cluster.id}/compute/")
    work()
    assert "has changed" not in text_of(insurer.pages.get(cluster.get_absolute_url()))
    clusters.change_cluster(actor=insurer.actor, cluster=cluster, confidence=0.5)
    assert "has changed" in text_of(insurer.pages.get(cluster.get_absolute_url()))


def test_lists_take_no_more_queries_as_they_grow(insurer):
    contract = contracted(insurer)
    claimed(insurer, contract)
    cluster = f"/clusters/{contract.cluster_id}/"
    pages = ["/quotes/", "/clusters/", cluster, f"{cluster}contracts/", f"{cluster}events/", f"{cluster}cluster.xlsx"]
    routes = ["/api/v1/quotes/", f"/api/v1{cluster}contracts/", f"/api/v1{cluster}insured-events/"]

    def queries():
        with CaptureQueriesContext(connection) as made:
            answers = [*map(insurer.pages.get, pages), *map(insurer.api.get, routes)]
        assert {answer.status_code for answer in answers} == {200}
        # A prepared statement, such as the look-up of a token, has no text here. The lists use none.
        return sum("insurance_" in (query["sql"] or "") for query in made)

    before = queries()
    for _ in range(3):
        claimed(
            insurer, contracts.add_contract(actor=insurer.actor, cluster=contract.cluster, quote=priced(insurer).id)
        )
    assert queries() == before


def test_a_quote_says_why_its_premium_is_what_it_is(insurer):
    page = text_of(insurer.pages.get(priced(insurer, basis="ceiling").get_absolute_url()))
    assert "with every figure at the worst that the data allow." in page
    assert "is the price of thin data" in page
