import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from tests.insurance.samples import DAY, WAIT, claimed, contracted, plant, pointers, priced
from zos_web.engine.cluster import compute_cluster
from zos_web.insurance.models import Cluster, Contract
from zos_web.insurance.services import contracts, quotes
from zos_web.systems import model_cache
from zos_web.systems.services import create_system

API = "/api/v1/"
pytestmark = pytest.mark.usefixtures("eager")


def test_the_worker_gives_what_the_cluster_file_gives(admin, work):
    api, covers = admin.api, [{"sum_insured": 1e7}, {"sum_insured": 5e3}, {"sum_insured": 2e4, "basis": "ceiling"}]
    models = [plant("System"), plant("Inline"), plant("Batch")]
    system = create_system(actor=admin.actor, document=models[0])
    made = [
        quotes.request_quote(actor=admin.actor, system=system.id, cover=covers[0]),
        quotes.request_quote(actor=admin.actor, model=models[1], cover=covers[1]),
    ]
    batch = quotes.request_batch(actor=admin.actor, model=models[2], covers=covers[2:])
    work()
    address = api.post(f"{API}clusters/", {"name": "Year", "reserve": "1000.50", "confidence": 0.99})["Location"]
    for quote in (*made, batch.quotes.get()):
        assert api.post(f"{address}contracts/", {"quote": str(quote.id), "count": 40}).status_code == 201
    model_cache._models.clear()  # as in another process
    result = api.post(f"{address}runs/", headers=WAIT).json()["result"]

    lines = [{"model": model, "cover": cover, "count": 40} for model, cover in zip(models, covers, strict=True)]
    file = {"format": "zos-cluster/1", "name": "Year", "reserve": 1000.5, "confidence": 0.99, "contracts": lines}
    wanted = compute_cluster(file)
    for key in ("contracts", "insured_value", "premiums", "ruin_probability", "loading", "classic_tariff"):
        assert result[key] == pytest.approx(wanted[key])
    assert result["heaviest"][0]["name"] == "1 · System"


def test_a_result_goes_stale_when_its_inputs_change_and_only_then(insurer):
    api, contract = insurer.api, contracted(insurer)
    cluster = f"{API}clusters/{contract.cluster_id}/"
    changes = [
        (False, lambda: api.patch(cluster, {"name": "Renamed", "reserve": 0})),
        (False, lambda: api.post(f"{cluster}contracts/", {"quote": str(contract.quote_id), "number": "1"})),
        (False, lambda: claimed(insurer, contract)),
        (True, lambda: api.patch(cluster, {"reserve": 5})),
        (True, lambda: api.patch(f"{API}contracts/{contract.id}/", {"count": 2})),
        (True, lambda: api.post(f"{cluster}contracts/", {"quote": str(contract.quote_id)})),
        (True, lambda: api.delete(f"{API}contracts/{Contract.objects.get(number='2').id}/")),
    ]
    for stale, change in changes:
        run = api.post(f"{cluster}runs/", headers=WAIT)["Location"]
        change()
        assert api.get(run).json()["stale"] is stale


def test_a_cluster_has_one_currency(insurer):
    cluster = f"{API}clusters/{contracted(insurer).cluster_id}/"
    in_euros = {"quote": str(priced(insurer, currency="EUR").id)}
    assert pointers(insurer.api.post(f"{cluster}contracts/", in_euros)) == (422, ["/quote"])
    assert pointers(insurer.api.patch(cluster, {"currency": "EUR"})) == (422, ["/currency"])


def test_a_contract_needs_a_finished_quote_of_ones_own(insurer, outsider):
    address = f"{API}clusters/{contracted(insurer).cluster_id}/contracts/"
    assert pointers(insurer.api.post(address, {"quote": str(priced(outsider).id)})) == (404, ["/quote"])
    queued = quotes.request_quote(actor=insurer.actor, model=plant())
    assert pointers(insurer.api.post(address, {"quote": str(queued.id)})) == (409, ["/quote"])


@pytest.mark.parametrize(
    "fault",
    [
        *({"reserve": value} for value in (-1, "0.001", 1e13, 1e300, "NaN", True)),
        *({"confidence": value} for value in (0, 1, 95, "0.9")),
        {"currency": "руб"},
        {"name": " "},
    ],
    ids=str,
)
def test_a_faulty_cluster_is_refused_at_its_field(insurer, fault):
    assert pointers(insurer.api.post(f"{API}clusters/", {"name": "x"} | fault)) == (422, [f"/{next(iter(fault))}"])
    assert not Cluster.objects.exists()


def test_an_empty_cluster_is_not_computed(insurer):
    address = insurer.api.post(f"{API}clusters/", {"name": "x"})["Location"]
    assert insurer.api.post(f"{address}runs/").status_code == 409


def test_payouts_stay_within_the_cover_and_give_the_loss_ratio(insurer):
    api, contract = insurer.api, contracted(insurer, count=10, deductible=1000.1, limit=5000, expense_share=0.5)
    events = f"{API}contracts/{contract.id}/insured-events/"
    event = {"outcome": "poisoning", "occurred_on": "2025-03-14", "loss": "1000.40"}
    assert pointers(api.post(events, event | {"outcome": "flood"})) == (422, ["/outcome"])
    assert pointers(api.post(events, event | {"occurred_on": "2999-01-01"})) == (422, ["/occurred_on"])
    made = api.post(events, event)
    assert made.json()["due"] == "0.30"

    payouts, payout = f"{made['Location']}payouts/", {"amount": 0.1, "paid_on": "2025-03-20"}
    assert pointers(api.post(payouts, payout | {"paid_on": "2025-03-13"})) == (422, ["/paid_on"])
    assert [api.post(payouts, payout).status_code for _ in range(4)] == [201, 201, 201, 422]
    assert pointers(api.patch(made["Location"], {"loss": 1000.2})) == (422, ["/loss"])
    assert api.patch(made["Location"], {"loss": 9000}).json()["due"] == "5000.00"
    api.post(payouts, payout | {"amount": "749.70"})
    totals = api.get(f"{API}clusters/{contract.cluster_id}/").json()["totals"]
    assert (totals["net"], totals["paid"], totals["events"]) == ("1500.00", "750.00", 1)
    assert (totals["loss_ratio"], totals["gross_loss_ratio"]) == (0.5, 0.25)


def test_what_others_depend_on_is_deleted_last(insurer):
    contract = contracted(insurer)
    event = claimed(insurer, contract)
    payout = contracts.record_payout(actor=insurer.actor, event=event, amount=Decimal(1), paid_on=DAY)
    chain = [f"payouts/{payout.id}/", f"insured-events/{event.id}/", f"contracts/{contract.id}/"]
    chain.append(f"clusters/{contract.cluster_id}/")
    assert [insurer.api.delete(API + one).status_code for one in chain[1:]] == [409] * 3
    assert [insurer.api.delete(API + one).status_code for one in chain] == [204] * 4


def test_totals_past_fifteen_digits_keep_their_kopecks(insurer):
    contract = contracted(insurer, count=1001, sum_insured=9_999_999_999_999.99)
    totals = insurer.api.get(f"{API}clusters/{contract.cluster_id}/").json()["totals"]
    assert totals["insured_value"] == "10009999999999989.99"


def test_the_workbook_holds_the_figures_and_the_records_as_text_and_numbers(insurer):
    contract = contracted(insurer, "=1+1", count=3)
    address = f"{API}clusters/{contract.cluster_id}/"
    contracts.record_payout(actor=insurer.actor, event=claimed(insurer, contract), amount=Decimal(600), paid_on=DAY)
    result = insurer.api.post(f"{address}runs/", headers=WAIT).json()["result"]
    insurer.api.patch(address, {"reserve": 1})
    book = load_workbook(io.BytesIO(insurer.api.get(f"{address}xlsx/").content))
    summary, forecast = dict(book["Cluster"].values), list(book["Forecast"].values)
    assert (summary["Cluster"], book["Cluster"]["B1"].data_type, summary["Actual loss ratio"]) == ("=1+1", "s", 0.2)
    assert "has changed" in forecast[0][1]
    assert dict(forecast)["Ruin probability"] == pytest.approx(result["ruin_probability"])
    assert sum(chance for _, chance in list(book["Distribution"].values)[1:]) == pytest.approx(1)
    assert list(book["Payouts"].values)[1][4] == 600
