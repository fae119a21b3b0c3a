"""Units, frequencies, workforce and stages over REST, and quotes that an earlier release priced."""

import json

import pytest
from django.urls import reverse
from pydantic import TypeAdapter

from tests.insurance.samples import WAIT, contracted, plant, pointers
from zos_web.engine.results import RunResult
from zos_web.insurance import forms
from zos_web.insurance.models import Quote
from zos_web.systems.services import create_system

API = "/api/v1/"
pytestmark = pytest.mark.usefixtures("eager")


def pump():
    return {
        "format": "zos/1",
        "name": "Pump",
        "preconditions": {"fails": {"frequency": 8}, "spare": {"probability": 0.25, "per": "occasion"}},
        "outcomes": {"stop": {"formula": "fails & spare", "losses": {"downtime": 1000}}},
        "stages": {"start-up": {"years": 1, "set": {"fails": {"frequency": 40}}}, "work": {"years": 2}},
        "protections": {"new spare": {"cost": 1, "set": {"spare": {"probability": 0.05}}}},
        "workforce": [{"name": "fitter", "count": 2, "daily_rate": 50, "cases": [{"outcome": "stop", "days_lost": 1}]}],
    }


def quoted(person, model, **cover):
    body = {"model": model, "cover": {"sum_insured": 1e4, "basis": "balanced"} | cover}
    return person.api.post(f"{API}quotes/", body, headers=WAIT)


def test_a_per_cent_is_a_per_cent_and_money_is_none(insurer):
    assert quoted(insurer, pump(), deductible_percent="5 %").json()["net"] == "1000.00"
    for key in ("limit", "deductible", "sum_insured"):
        assert pointers(quoted(insurer, pump(), **{key: "50 %"})) == (422, [f"/cover/{key}"])
    for key in ("reserve", "confidence"):
        assert pointers(insurer.api.post(f"{API}clusters/", {"name": "Year", key: "50 %"})) == (422, [f"/{key}"])


@pytest.mark.parametrize(
    ("cover", "net"),
    [
        ({}, 2000),
        ({"workforce": True}, 2200),
        ({"stages": ["start-up", "work"]}, 14000),
        ({"stages": ["start-up", "work"], "workforce": True}, 15400),
    ],
)
def test_an_explanation_follows_frequencies_workers_and_stages(insurer, cover, net):
    quote = quoted(insurer, pump(), **cover).json()
    drivers, protections = quote["explanation"].values()
    assert (float(quote["net"]), "term_years" in quote["cover"]) == (net, False)
    assert protections["new spare"]["net"] == pytest.approx(net / 5)
    changes = {one["precondition"]: one["change"] for one in drivers}
    assert changes == pytest.approx({"fails": -net, "spare": -net})


def test_a_cluster_takes_initiators_and_a_workforce_but_no_stages(insurer):
    cluster = insurer.api.post(f"{API}clusters/", {"name": "Year"})["Location"]
    staged = {"quote": quoted(insurer, pump(), stages=["work"]).json()["id"]}
    assert pointers(insurer.api.post(f"{cluster}contracts/", staged)) == (422, ["/quote"])
    body = {"quote": quoted(insurer, pump(), workforce=True).json()["id"], "count": 100}
    contract = insurer.api.post(f"{cluster}contracts/", body)["Location"]
    result = insurer.api.post(f"{cluster}runs/", headers=WAIT).json()["result"]
    assert result["payouts"]["mean"] == pytest.approx(220_000)
    assert insurer.pages.get(cluster.removeprefix("/api/v1")).status_code == 200
    injury = {"outcome": "workforce", "occurred_on": "2025-03-14", "loss": 50}
    assert insurer.api.post(f"{contract}insured-events/", injury).json()["due"] == "50.00"


def as_released(quote_id, **columns):
    later = {"frequency", "frequency_bounds", "yearly", "times_norm", "initiators", "follows", "balanced"}
    text = Quote.objects.get(id=quote_id).result_text
    result = json.loads(text, object_hook=lambda record: {key: record[key] for key in record if key not in later})
    Quote.objects.filter(id=quote_id).update(result_text=json.dumps(result), engine_version="1.0.0", **columns)
    return f"{API}quotes/{quote_id}/"


def test_a_released_quote_fits_the_schema_and_still_agrees(insurer):
    address = as_released(quoted(insurer, plant(), sum_insured=1e7, basis="possibility").json()["id"])
    assert TypeAdapter(RunResult).validate_python(insurer.api.get(address).json()["result"])["premium"]["net"] == 1000
    assert insurer.api.post(f"{address}recomputations/", headers=WAIT).json()["agrees"] is True


@pytest.mark.parametrize(("key", "text", "priced_as"), [("limit", "50 %", 0.5), ("deductible_percent", "5 %", 0.05)])
def test_a_misread_quote_keeps_its_terms_and_nothing_new_rests_on_it(insurer, key, text, priced_as):
    contract = contracted(insurer)
    address = as_released(contract.quote_id, cover_text=json.dumps({"sum_insured": 1e7, key: text}))
    assert getattr(Quote.objects.get().terms, key) == priced_as
    for page in (contract.quote.get_absolute_url(), contract.get_absolute_url(), contract.cluster.get_absolute_url()):
        assert insurer.pages.get(page).status_code == 200
    cluster = f"{API}clusters/{contract.cluster_id}/"
    for job in (f"{address}recomputations/", f"{cluster}runs/"):
        [fault] = insurer.api.post(job, headers=WAIT).json()["error"]["errors"]
        assert fault["pointer"].endswith(f"/cover/{key}")
    assert pointers(insurer.api.post(f"{cluster}contracts/", {"quote": str(contract.quote_id)})) == (422, ["/quote"])


@pytest.mark.parametrize(
    ("form", "field"), [(forms.ClusterForm, "reserve"), (forms.ContractForm, "count"), (forms.PayoutForm, "amount")]
)
@pytest.mark.parametrize("typed", ["200 %", "200％"])
def test_a_form_takes_no_per_cent_for_a_sum_or_a_count(form, field, typed):
    assert field not in form({field: "200"}).errors
    assert field in form({field: typed}).errors


def test_the_quote_form_writes_a_balanced_cover_with_stages(admin, work, monkeypatch):
    monkeypatch.setattr("zos_web.insurance.views.quotes.SHORT_WAIT", 0)
    system = create_system(actor=admin.actor, document=pump())
    address = reverse("insurance:new-quote", args=[system.id])
    admin.pages.post(address, {"cover-sum_insured": "1e4", "cover-stages": "start-up"})
    work()
    quote = Quote.objects.get()
    assert (quote.cover, quote.net) == ({"sum_insured": 1e4, "basis": "balanced", "stages": ["start-up"]}, 10000)
