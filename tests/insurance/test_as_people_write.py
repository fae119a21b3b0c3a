import pytest
from django.urls import reverse

from tests.insurance import samples
from zos_web.engine.problems import InputError
from zos_web.insurance.models import Cluster, Quote
from zos_web.insurance.services.publications import publish
from zos_web.systems.services import create_system

INSURERS = ["СПАО «Надёжный берег»", "ООО «Щит»", "АО «Щит»"]


@pytest.fixture
def publish_to(owner, make_person):
    for number, name in enumerate(INSURERS):
        make_person(f"insurer{number}", "insurer", name)
    system = create_system(actor=owner.actor, document=samples.plant())
    return lambda name: publish(actor=owner.actor, system=system, insurer=name).insurer.name


def test_an_insurer_is_found_without_its_punctuation_and_legal_form(publish_to):
    for name in ('спао "Надежный берег"', "Надёжный берег", "«Надёжный берег», СПАО"):
        assert publish_to(name) == INSURERS[0]
    assert publish_to("ао щит") == "АО «Щит»"


def test_an_insurer_is_never_guessed_or_named(publish_to):
    for name in ("Щит", "Надёжный", "СПАО", "«»", "ООО Надёжный берег"):
        with pytest.raises(InputError) as caught:
            publish_to(name)
        assert ("more than one" if name == "Щит" else "no insurer") in str(caught.value)
        assert not [known for known in INSURERS if known in str(caught.value)]


def test_the_form_and_the_api_take_a_sum_in_its_own_currency(insurer):
    form = {"name": "North", "currency": "RUB", "reserve": "1,5 млн руб.", "confidence": "0.9"}
    assert insurer.pages.post("/clusters/new/", form | {"currency": "USD"}).status_code == 422
    insurer.pages.post("/clusters/new/", form)
    cluster = Cluster.objects.get()
    url = f"/api/v1/clusters/{cluster.id}/"
    assert cluster.reserve == 1_500_000
    assert insurer.api.patch(url, {"reserve": "$1.5 million"}).json()["errors"][0]["pointer"] == "/reserve"
    assert insurer.api.patch(url, {"reserve": "2 тыс. ₽"}).json()["reserve"] == "2000.00"


def test_a_quote_takes_the_sum_that_the_page_prints(owner):
    system = create_system(actor=owner.actor, document=samples.plant())
    url, form = reverse("insurance:new-quote", args=[system.id]), {"cover-basis": "possibility"}
    refused = owner.pages.post(url, form | {"cover-sum_insured": "$20,000,000"})
    assert (refused.status_code, "this sum is in USD" in refused.text) == (422, True)
    owner.pages.post(
        url, form | {"cover-sum_insured": "20,000,000", "cover-limit": "20,000", "cover-deductible": "2 тыс. руб."}
    )
    assert [Quote.objects.get().cover[key] for key in ("sum_insured", "limit", "deductible")] == [2e7, 2e4, 2e3]


def test_sums_in_words_go_through_runs_batches_and_open_psa(owner, eager):
    model = samples.plant() | {"cover": {"sum_insured": "2 млн руб."}, "minimum_wage": "20 тыс. ₽"}
    system = owner.api.post("/api/v1/systems/", model).json()["id"]
    wait = {"Prefer": "wait=5"}
    run = owner.api.post(f"/api/v1/systems/{system}/runs/", {"budget": "1 тыс. руб."}, headers=wait).json()
    assert run["result"]["premium"]["sum_insured"] == 2e6
    covers = [{"sum_insured": "3 млн руб."}, {"sum_insured": "$5", "currency": "USD"}]
    batch = owner.api.post(reverse("insurance-api:batches"), {"system": system, "covers": covers}, headers=wait).json()
    assert [one["status"] for one in batch["answers"]] == ["done", "failed"]
    assert owner.pages.get(Quote.objects.get(status="done").get_absolute_url()).status_code == 200
    xml = owner.api.get(f"/api/v1/systems/{system}/openpsa.xml").getvalue()
    assert owner.api.post("/api/v1/systems/", xml, content_type="application/xml").status_code == 201
