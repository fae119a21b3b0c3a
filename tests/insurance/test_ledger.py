"""Dates, agreed premiums, yearly limits and loss ratios."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from tests.insurance.samples import WAIT, contracted, pointers, priced
from zos_web.insurance.models import ClusterRun, Quote

API = "/api/v1/"
YEAR = {"starts_on": "2025-01-01", "ends_on": "2025-12-31"}
pytestmark = pytest.mark.usefixtures("eager")


def claim(person, contract, loss, day="2025-03-14", **more):
    body = {"outcome": "fire", "occurred_on": str(day), "loss": loss, **more}
    return person.api.post(f"{API}contracts/{contract.id}/insured-events/", body)


def pay(person, event, amount):
    return person.api.post(f"{event['Location']}payouts/", {"amount": amount, "paid_on": event.json()["occurred_on"]})


def change(person, contract, **values):
    return person.api.patch(f"{API}contracts/{contract.id}/", values)


def totals(person, contract):
    return person.api.get(f"{API}clusters/{contract.cluster_id}/").json()["totals"]


def computed(person, contract):
    return person.api.post(f"{API}clusters/{contract.cluster_id}/runs/", headers=WAIT).json()["result"]


@pytest.mark.parametrize(
    ("dates", "field"),
    [
        ({"starts_on": "2025-01-01"}, "ends_on"),
        (YEAR | {"ends_on": "2024-12-31"}, "ends_on"),
        (YEAR | {"ends_on": "2027-12-31"}, "ends_on"),
        ({"starts_on": "0025-01-01", "ends_on": "0025-12-31"}, "starts_on"),
        ({"starts_on": "2025-04-01", "ends_on": "2026-03-31"}, "starts_on"),
        ({"premium": -1}, "premium"),
    ],
)
def test_faulty_terms_are_refused_at_their_field(insurer, dates, field):
    contract = contracted(insurer)
    claim(insurer, contract, 1)
    assert pointers(change(insurer, contract, **dates)) == (422, [f"/{field}"])


def test_an_event_falls_within_the_term(insurer):
    contract = contracted(insurer)
    assert pointers(claim(insurer, contract, 1, "0001-01-01")) == (422, ["/occurred_on"])
    change(insurer, contract, **YEAR)
    days = ("2024-12-31", "2025-01-01", "2025-12-31", "2026-01-01")
    assert [claim(insurer, contract, 1, day).status_code for day in days] == [422, 201, 201, 422]


def test_an_agreed_premium_and_a_shorter_term_reach_the_forecast(insurer):
    contract = contracted(insurer, count=10, loading=0.1, expense_share=0.2)
    assert totals(insurer, contract)["gross"] == "13750.00"
    changed = change(insurer, contract, premium=400, starts_on="2025-01-01", ends_on="2025-06-30").json()
    assert (changed["net"], changed["gross"]) == ("4000.00", "5500.00")
    result = computed(insurer, contract)
    assert [result["premiums"], result["gross_premiums"], result["payouts"]["mean"]] == pytest.approx([4e3, 5500, 1e3])


def test_a_conditional_deductible_pays_all_or_nothing(insurer):
    contract = contracted(insurer, deductible=100, deductible_kind="conditional")
    assert [claim(insurer, contract, loss).json()["due"] for loss in (100, 100.01)] == ["0.00", "100.01"]


def test_payouts_use_up_each_objects_limit_for_the_year(insurer):
    contract = contracted(insurer, count=2, aggregate_limit=1000)
    assert pointers(claim(insurer, contract, 1)) == (422, ["/object_number"])
    assert pointers(claim(insurer, contract, 1, object_number=3)) == (422, ["/object_number"])
    first, second, other = (claim(insurer, contract, 800, object_number=number) for number in (1, 1, 2))
    assert [one.json()["due"] for one in (first, second, other)] == ["800.00", "200.00", "800.00"]
    assert [pay(insurer, *one).status_code for one in ((second, 201), (first, 800), (other, 800))] == [422, 201, 201]
    assert claim(insurer, contract, 800, "2025-01-01", object_number=1).json()["due"] == "200.00"
    assert totals(insurer, contract)["outstanding"] == "200.00"
    assert pointers(insurer.api.patch(other["Location"], {"object_number": 1})) == (422, ["/object_number"])
    assert pointers(change(insurer, contract, count=1)) == (422, ["/count"])


def test_the_limit_starts_afresh_in_each_year_of_the_term(insurer):
    address = f"{API}clusters/{(contract := contracted(insurer)).cluster_id}/contracts/"
    body = {"quote": str(priced(insurer, aggregate_limit=1000, term_years=2).id)}
    assert pointers(insurer.api.post(address, body)) == (422, ["/starts_on"])
    contract.id = insurer.api.post(address, body | {"starts_on": "2023-07-01", "ends_on": "2025-07-01"}).json()["id"]
    days = ("2023-07-01", "2024-06-30", "2024-07-01", "2025-07-01")
    assert [claim(insurer, contract, 700, day).json()["due"] for day in days] == ["700.00", "300.00"] * 2


def test_loss_ratios_on_earned_premium_and_with_claims_due(insurer):
    contract, today = contracted(insurer), timezone.localdate()
    change(insurer, contract, starts_on=str(today - timedelta(72)), ends_on=str(today + timedelta(292)))
    pay(insurer, claim(insurer, contract, 300, today), 100)
    found = totals(insurer, contract)
    assert (found["earned"], found["outstanding"], found["undated"]) == ("200.00", "200.00", 0)
    ratios = [found[f"{kind}loss_ratio"] for kind in ("", "earned_", "incurred_", "incurred_earned_")]
    assert ratios == [0.1, 0.5, 0.3, 1.5]


def test_a_tiny_premium_is_multiplied_before_it_is_rounded(insurer):
    contract = contracted(insurer, count=1_000_000, sum_insured=0.4, basis="expected", outcomes=["poisoning"])
    assert (contract.quote.net, contract.net, totals(insurer, contract)["gross"]) == (0, 4000, "4000.00")
    assert computed(insurer, contract)["premiums"] == pytest.approx(4000)

    Quote.objects.update(unrounded_net=None, unrounded_gross=None)  # as an earlier release left it
    import_module("zos_web.insurance.migrations.0004_tiny_premiums").fill(apps, None)
    assert totals(insurer, contract)["net"] == "4000.00"
    assert ClusterRun.objects.get().is_stale


def test_the_money_is_not_called_enough_once_the_claims_exceed_it(insurer):
    contract = contracted(insurer, outcomes=["fire"])
    computed(insurer, contract)
    assert "money is enough" in insurer.pages.get(contract.cluster.get_absolute_url()).text
    claim(insurer, contract, 1500)
    page = insurer.pages.get(contract.cluster.get_absolute_url()).text
    assert ("money is enough" in page, "exceed the funds by 500" in page) == (False, True)
