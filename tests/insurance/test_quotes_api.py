import hashlib
import json
from decimal import Decimal

import pytest
from rest_framework.renderers import JSONRenderer

from tests.insurance.samples import WAIT, plant, pointers, priced
from zos_web import library
from zos_web.audit.models import Record
from zos_web.engine import VERSION
from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.validation import validate, validate_options
from zos_web.formats.model_file import write_json
from zos_web.insurance import pricing
from zos_web.insurance.models import Quote, QuoteBatch
from zos_web.insurance.money import rounded
from zos_web.insurance.services import quotes
from zos_web.systems.services import create_system, replace_document

URL, BATCHES = "/api/v1/quotes/", "/api/v1/quote-batches/"
pytestmark = pytest.mark.usefixtures("eager")


def test_a_quote_is_queued_and_then_read_at_its_location(insurer, work):
    answer = insurer.api.post(URL, {"model": plant()})
    assert (answer.status_code, answer.json()["status"], answer.json()["result"]) == (202, "queued", None)
    work()
    quote = insurer.api.get(answer["Location"]).json()
    assert (quote["status"], quote["net"], quote["gross"], quote["currency"]) == ("done", "1000.00", "1250.00", "RUB")
    assert (quote["engine"], quote["cover"]) == (VERSION, plant()["cover"])
    assert quote["model_hash"] == hashlib.sha256(write_json(plant()).encode()).hexdigest()


def test_a_quote_explains_itself(insurer):
    answer = insurer.api.post(URL, {"model": plant()}, headers=WAIT)
    result = answer.json()["result"]
    assert answer.status_code == 201
    assert result["premium"]["by_basis"] == pytest.approx(
        {"possibility": 1000, "expected": 200, "ceiling": 1300, "balanced": 1000}
    )
    assert {name: case["share"] for name, case in result["premium"]["cases"].items()} == {"fire": 1, "poisoning": 0}
    drivers, protections = answer.json()["explanation"].values()
    figures = [(one["precondition"], round(one["net"]), round(one["expected_change"])) for one in drivers]
    assert figures == [("f", 300, -100), ("c", 1000, -100)]
    wanted = {"cost": 5000, "net": 300, "change": -700, "expected_change": -90}
    assert protections["sprinklers"].pop("outcomes")["fire"]["frequency"] == pytest.approx(1e-6)
    assert protections == {"sprinklers": pytest.approx(wanted)}


@pytest.mark.parametrize("key", ["boiler-room", "bar-fire", "power-supply", "fire-sensors-two"])
@pytest.mark.parametrize(("basis", "most_tried"), [("possibility", 300), ("ceiling", 300), ("ceiling", 2)])
def test_each_driver_is_what_a_run_with_that_what_if_gives(key, basis, most_tried, monkeypatch):
    monkeypatch.setattr(pricing, "_MAX_TRIED", most_tried)
    monkeypatch.setattr(pricing, "MAX_DRIVERS", min(10, most_tried))
    document = library.load(key, "en") | {"cover": {"sum_insured": 1e9, "basis": basis}}
    for outcome in document["outcomes"].values():
        outcome["losses"] = {"all": 1e6}
    model = validate(document)
    nets = {
        (name, best): compute(model, Options(**{option: [name]}))["premium"]["net"]
        for name in model.preconditions
        for best, option in (("excluded", "exclude"), ("certain", "certain"))
        if best == "excluded" or model.preconditions[name].frequency is None
    }
    drivers = pricing.Pricer(model, 10, lambda *_: None).priced(document["cover"]).explanation["drivers"]
    assert [one["net"] for one in drivers] == pytest.approx([nets[one["precondition"], one["best"]] for one in drivers])
    assert drivers[0]["net"] == pytest.approx(min(nets.values()))


def test_a_quote_holds_the_result_of_a_run(owner):
    system = create_system(actor=owner.actor, document=plant())
    run = owner.api.post(f"/api/v1/systems/{system.id}/runs/", {}, headers=WAIT).json()["result"]
    quote = owner.api.post(URL, {"system": str(system.id)}, headers=WAIT).json()["result"]
    assert {key: run[key] for key in ("risk", "premium")} == {key: quote[key] for key in ("risk", "premium")}
    warned = plant(cover={"sum_insured": 1e7, "joint": [["fire", "poisoning"]]})
    warned["preconditions"] |= {"f": {"possibility": 1e-4}, "spare": {"probability": 0.5}}
    result = owner.api.post(URL, {"model": warned}, headers=WAIT).json()["result"]
    assert (result, len(result["warnings"])) == (compute(validate(warned)), 3)


def test_every_term_of_the_cover_counts(insurer):
    cover = {"sum_insured": 1e6, "deductible_percent": 0.5, "limit": 4e5, "term_years": 2, "basis": "expected"}
    cover |= {"expense_share": 0.3, "currency": "EUR"}
    quote = insurer.api.post(URL, {"model": plant(), "cover": cover}, headers=WAIT).json()
    assert (quote["net"], quote["gross"], quote["currency"]) == ("108.00", "154.29", "EUR")


def test_the_gross_premium_is_rounded_from_the_unrounded_net(insurer):
    quote = priced(insurer, outcomes=["poisoning"], limit=100.4, basis="expected", expense_share=0.9)
    assert (quote.net, quote.gross) == (Decimal("1.00"), Decimal("10.04"))


@pytest.mark.parametrize(("amount", "stored"), [(2.675, "2.68"), (1.005, "1.01"), (0.004, "0.00"), (1e-300, "0.00")])
def test_money_is_rounded_half_up_as_it_reads(amount, stored):
    assert str(rounded(amount)) == stored


def test_the_largest_sum_keeps_its_kopecks(insurer):
    assert priced(insurer, sum_insured=9_999_999_999_999.99).sum_insured == Decimal("9999999999999.99")


def test_a_premium_too_large_to_store_fails_with_its_reason(insurer):
    quote = priced(insurer, term_years=1e30)
    assert (quote.status, quote.net) == ("failed", None)
    assert "at most" in quote.error["detail"]


VAGUE = plant(preconditions={"f": {"possibility": 0.1}, "c": {"probability": 0.1}})


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"cover": {"sum_insured": -1}}, "/cover/sum_insured"),
        ({"cover": {"sum_insured": 1e13}}, "/cover/sum_insured"),
        ({"cover": {"sum_insured": 1, "expense_share": 1}}, "/cover/expense_share"),
        ({"cover": {"sum_insured": 9, "deductible": 1, "deductible_percent": 1}}, "/cover/deductible_percent"),
        ({"cover": {"sum_insured": 1, "joint": [["fire", "flood"]]}}, "/cover/joint/0/1"),
        ({"cover": {"sum_insured": 1, "outcomes": ["fire"], "joint": [["fire", "poisoning"]]}}, "/cover/joint/0/1"),
        ({"model": VAGUE, "cover": {"sum_insured": 1, "basis": "expected"}}, "/cover/basis"),
        ({"model": plant(cover={"sum_insured": -1})}, "/model/cover/sum_insured"),
        ({"model": plant(cover=None)}, "/cover"),
        ({"model": {"format": "zos/1", "name": "Empty"}}, "/model"),
        ({"system": "5f0c1c0e-6a53-4d0b-9a55-0d6a8f0c7a11"}, "/system"),
        ({"revision": 1}, "/revision"),
        ({"covr": {}}, "/covr"),
    ],
)
def test_a_rejected_request_names_its_field_and_changes_nothing(insurer, body, pointer):
    api, records = insurer.api, Record.objects.count()
    headers = {"Idempotency-Key": "k"}
    assert pointers(api.post(URL, {"model": plant()} | body, headers=headers)) == (422, [pointer])
    assert (Quote.objects.count(), Record.objects.count()) == (0, records)
    assert api.post(URL, {"model": plant()}, headers=headers).status_code == 202


def test_a_repeat_with_its_key_returns_the_first_quote(insurer, outsider):
    headers = WAIT | {"Idempotency-Key": "order 17"}
    first = insurer.api.post(URL, {"model": plant(), "cover": {"sum_insured": 5e4, "limit": 10}}, headers=headers)
    reworded = {"cover": {"limit": 10.0, "sum_insured": 50000}, "model": plant()}
    assert insurer.api.post(URL, reworded, headers=headers).json() == first.json()
    assert pointers(insurer.api.post(URL, {"model": plant()}, headers=headers)) == (422, ["/Idempotency-Key"])
    assert Quote.objects.count() == 1
    assert outsider.api.post(URL, reworded, headers=headers).json()["id"] != first.json()["id"]


@pytest.mark.parametrize("key", ["", "x" * 256, "clé"])
def test_an_unfit_key_is_refused(insurer, key):
    answer = insurer.api.post(URL, {"model": plant()}, headers={"Idempotency-Key": key})
    assert pointers(answer) == (400, ["/Idempotency-Key"])


def test_a_quote_never_changes_and_recomputes_the_same_after_its_system_has(owner):
    system = create_system(actor=owner.actor, document=plant())
    quote = owner.api.post(URL, {"system": str(system.id)}, headers=WAIT).json()
    replace_document(actor=owner.actor, system=system, document=VAGUE)
    address = f"{URL}{quote['id']}/"
    again = owner.api.post(f"{address}recomputations/", headers=WAIT).json()
    assert (again["agrees"], again["premium"]) == (True, quote["result"]["premium"])
    assert owner.api.get(address).json() == quote
    assert {method(address).status_code for method in (owner.api.put, owner.api.patch, owner.api.delete)} == {405}
    with pytest.raises(TypeError):
        Quote.objects.get().save()


def test_recomputing_notices_other_figures(insurer):
    quote = priced(insurer)
    result = quote.result
    result["premium"]["net"] += 0.001
    Quote.objects.update(result_text=json.dumps(result))
    assert insurer.api.post(f"{URL}{quote.id}/recomputations/", headers=WAIT).json()["agrees"] is False


def test_a_batch_answers_each_cover_as_a_single_quote_would(insurer):
    covers = [{"sum_insured": 1e7}, {"sum_insured": -1}, {"sum_insured": 5e3, "basis": "ceiling", "outcomes": ["fire"]}]
    batch = insurer.api.post(BATCHES, {"model": plant(), "covers": covers}, headers=WAIT).json()
    first, refused, last = batch["answers"]
    assert [one["net"] for one in batch["answers"]] == ["1000.00", None, "0.50"]
    assert (refused["status"], refused["error"]["errors"][0]["pointer"]) == ("failed", "/covers/1/sum_insured")
    single = insurer.api.post(URL, {"model": plant(), "cover": covers[2]}, headers=WAIT).json()
    assert insurer.api.get(f"{URL}{last['id']}/").json()["result"] == single["result"]
    assert insurer.api.post(f"{URL}{first['id']}/recomputations/", headers=WAIT).json()["agrees"]
    assert insurer.api.get(URL).json()["count"] == 3


def test_a_batch_takes_a_thousand_covers_and_no_more(insurer):
    covers = [{"sum_insured": 1e4 * (index + 1)} for index in range(quotes.MAX_IN_BATCH + 1)]
    assert pointers(insurer.api.post(BATCHES, {"model": plant(), "covers": covers})) == (422, ["/covers"])
    body, headers = {"model": plant(), "covers": covers[:-1]}, WAIT | {"Idempotency-Key": "b"}
    answers = insurer.api.post(BATCHES, body, headers=headers).json()["answers"]
    assert [one["net"] for one in answers] == [f"{max(300, index + 1)}.00" for index in range(1000)]
    insurer.api.post(BATCHES, body, headers=headers)
    assert (QuoteBatch.objects.count(), Quote.objects.count()) == (1, 1000)


def test_a_stored_result_is_sent_as_it_would_be_written_anew(insurer):
    answer = insurer.api.post(URL, {"model": plant(name='Цех "1"\u2028')}, headers=WAIT)
    quote = Quote.objects.get()
    assert (answer.json()["result"], answer.json()["explanation"]) == (quote.result, quote.explanation)
    assert answer.content == JSONRenderer().render(answer.json())
    indented = insurer.api.get(answer["Location"], headers={"Accept": "application/json; indent=2"})
    assert indented.content == JSONRenderer().render(answer.json(), "application/json; indent=2")


@pytest.mark.parametrize("basis", ["possibility", "expected", "ceiling", "balanced"])
@pytest.mark.parametrize(
    "terms", [{"term_years": 0.5}, {"stages": ["Wear", "Start-up"], "workforce": True}, {"aggregate_limit": 3e6}]
)
def test_each_protected_premium_is_what_a_run_with_that_protection_gives(basis, terms):
    document = library.load("boiler-room", "en") | {"cover": {"sum_insured": 9e6, "basis": basis, **terms}}
    model = validate(document)
    found = pricing.Pricer(model, 10, lambda *_: None).priced(document["cover"]).explanation["protections"]
    usual = compute(model)["premium"]["by_basis"]["expected"]
    for name, protection in document["protections"].items():
        stages = {key: one | {"set": one.get("set", {}) | protection["set"]} for key, one in document["stages"].items()}
        options = validate_options({"set": protection["set"]}, model)
        premium = compute(validate(document | {"stages": stages}), options)["premium"]
        assert found[name]["net"] == pytest.approx(premium["net"])
        assert found[name]["expected_change"] == pytest.approx(premium["by_basis"]["expected"] - usual)


def test_an_explanation_is_the_same_whether_it_is_worked_out_at_once_or_when_asked_for(monkeypatch):
    model = validate(library.load("boiler-room", "en"))
    covers = [{"sum_insured": 9e6}, {"sum_insured": 9e6, "stages": ["Wear", "Start-up"]}] * 2
    later = pricing.Pricer(model, 10, lambda *_: None)
    monkeypatch.setattr(pricing, "_SMALL_NODES", 0)
    at_once = pricing.Pricer(model, 10, lambda *_: None)
    assert (len(later._what_ifs), len(at_once._what_ifs)) == (0, 2)
    assert list(map(later.priced, covers)) == list(map(at_once.priced, covers))
