"""What ties a cluster's contracts together, and the terms that forms write."""

from urllib.parse import urlencode

import pytest
from django.http import QueryDict
from django.urls import reverse

from tests.insurance.samples import WAIT, pointers
from zos_web.engine.losses.payouts import payout
from zos_web.engine.validation import validate
from zos_web.systems.forms import layouts
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.services import create_system, replace_document

API = "/api/v1/"
RIVER = {"river": {"probability": 0.01, "preconditions": ["flood"]}}
pytestmark = pytest.mark.usefixtures("eager")


def mill(flood=None, **outcome):
    return {
        "format": "zos/1",
        "name": "Mill",
        "preconditions": {"flood": flood or {"probability": 0.01}, "spark": {"probability": 0.5}},
        "outcomes": {
            "wet": {"formula": "flood", "losses": {"property": 1000}, **outcome},
            "burnt": {"formula": "flood & spark", "losses": {"property": 300}},
        },
    }


def insure(person, cluster, subject, contract=None, **cover):
    body = subject | {"cover": {"sum_insured": 5000, "basis": "expected", "outcomes": ["wet"]} | cover}
    quote = person.api.post(f"{API}quotes/", body, headers=WAIT).json()["id"]
    return person.api.post(f"{cluster}contracts/", {"quote": quote} | (contract or {}))


def new_cluster(person, **values):
    return person.api.post(f"{API}clusters/", {"name": "Year", "confidence": 0.995} | values)["Location"]


def computed(person, cluster):
    result = person.api.post(f"{cluster}runs/", headers=WAIT).json()["result"]
    return result | {"codes": {one["code"] for one in result["warnings"]}}


def page(person, cluster):
    return person.pages.get(cluster.removeprefix("/api/v1")).text


def test_a_shock_and_a_layer_reach_the_figures_and_the_headline(insurer):
    cluster = new_cluster(insurer, shocks=RIVER)
    insure(insurer, cluster, {"model": mill()}, {"count": 100})
    assert computed(insurer, cluster)["payouts"]["quantile"] == pytest.approx(100_000)
    assert "Confidence not met" in page(insurer, cluster)
    insurer.api.patch(cluster, {"reinsurance": {"retention": "500", "premium": 400}})
    assert computed(insurer, cluster)["reinsurance"]["expected"] == pytest.approx(995)
    assert "Confidence met" in page(insurer, cluster)
    assert insurer.api.get(f"{cluster}xlsx/").status_code == 200


@pytest.mark.parametrize(
    ("fault", "pointer"),
    [
        ({"shocks": {"a": {"probability": 0.02, "preconditions": ["flood"]}}}, "/shocks/a/probability"),
        ({"shocks": {"a": {"probability": 0.01, "preconditions": ["flod"]}}}, "/shocks/a/preconditions/0"),
        ({"shocks": []}, "/shocks"),
        ({"reinsurance": {"retention": "5 EUR"}}, "/reinsurance/retention"),
        ({"reinsurance": {"limit": 5}}, "/reinsurance/retention"),
    ],
)
def test_a_faulty_shock_or_layer_is_refused_at_its_field(insurer, fault, pointer):
    insure(insurer, cluster := new_cluster(insurer), {"model": mill()})
    assert pointers(insurer.api.patch(cluster, fault)) == (422, [pointer])


def test_an_estimate_of_0_does_not_make_the_money_enough(insurer):
    cluster = new_cluster(insurer, reserve=10_000)
    insure(insurer, cluster, {"model": mill({"counts": {"events": 0, "trials": 20}})}, {"count": 100})
    assert computed(insurer, cluster)["ruin_probability"] == 0
    text = page(insurer, cluster)
    assert ("money is enough" in text, "the data allow worse" in text) == (False, True)


def test_contracts_on_one_system_are_warned_of_until_they_are_one_plant(insurer):
    cluster = new_cluster(insurer, reserve=10_000)
    first = insure(insurer, cluster, {"model": mill()}, {"count": 3}).json()
    insure(insurer, cluster, {"model": mill()}, outcomes=["wet", "burnt"], deductible=100, expense_share=0.5)
    apart = computed(insurer, cluster)
    assert "one_system" in apart["codes"]
    assert "Confidence undecided" in page(insurer, cluster)
    address = reverse("insurance:one-plant", args=[first["id"]])
    assert address in page(insurer, cluster)
    insurer.pages.post(address)
    joined = computed(insurer, cluster)
    assert not joined["codes"]
    assert "Confidence met" in page(insurer, cluster)
    for key in ("contracts", "premiums", "gross_premiums", "insured_value"):
        assert joined[key] == pytest.approx(apart[key])
    # One plant pays 1,900 or 2,100, and two others 1,000 each.
    variance = 0.005 * (1900**2 + 2100**2) - 20**2 + 2 * 0.01 * 0.99 * 1000**2
    assert [joined["payouts"]["mean"], joined["payouts"]["std"] ** 2] == pytest.approx([40, variance])
    assert pointers(insure(insurer, cluster, {"model": mill(label="Other")}, {"plant": "Mill"})) == (422, ["/plant"])


def test_a_plant_is_one_however_its_name_is_typed(insurer):
    cluster = new_cluster(insurer)
    for name in ("Цех № 1 «Ёлка»", 'цех №1 "елка"', "Цех № 2 «Ёлка»"):
        insure(insurer, cluster, {"model": mill()}, {"plant": name})
    assert computed(insurer, cluster)["payouts"]["std"] ** 2 == pytest.approx(0.01 * 0.99 * (2000**2 + 1000**2))


def test_two_layers_on_one_plant_meet_the_same_random_loss(insurer):
    subject, results = {"model": mill({"probability": 0.1}, loss_law={"law": "lognormal", "sigma": 1})}, []
    for covers in ([{"limit": 700}, {"deductible": 700, "limit": 4300}], [{}]):
        cluster = new_cluster(insurer)
        for cover in covers:
            insure(insurer, cluster, subject, {"plant": "A"}, **cover)
        results.append([computed(insurer, cluster)["payouts"][key] for key in ("mean", "std", "quantile", "tvar")])
    assert results[0] == pytest.approx(results[1], rel=3e-3)
    model = validate(subject["model"] | {"cover": {"sum_insured": 5000}})
    assert results[0][0] == pytest.approx(0.1 * payout(model.cover, 1000, model.outcomes["wet"].loss_law))


def test_a_plant_says_where_it_is_not_exact(admin):
    cluster, system = new_cluster(admin), create_system(actor=admin.actor, document=mill())
    insure(admin, cluster, {"system": str(system.id)}, {"plant": "A"}, aggregate_limit=500)
    replace_document(actor=admin.actor, system=system, document=mill({"probability": 0.02}))
    insure(admin, cluster, {"system": str(system.id)}, {"plant": "A"})
    result = computed(admin, cluster)
    assert (result["codes"], result["payouts"]["mean"]) == ({"plant_revisions", "plant_overstated"}, pytest.approx(40))


def test_the_quote_form_writes_the_terms_and_its_page_tells_them(admin, work, monkeypatch):
    monkeypatch.setattr("zos_web.insurance.views.quotes.SHORT_WAIT", 0)
    document = mill({"frequency": 8}, loss_law={"law": "gamma", "cv": 0.5})
    address = reverse("insurance:new-quote", args=[create_system(actor=admin.actor, document=document).id])
    terms = {"aggregate_limit": "2 000", "deductible": "10", "deductible_kind": "conditional", "loading": "10 %"}
    forms = [{f"cover-{key}": value for key, value in {"sum_insured": "5000", **more}.items()} for more in ({}, terms)]
    quotes = [admin.pages.post(address, form).url for form in forms]
    work()
    plain, limited = (admin.pages.get(quote).text for quote in quotes)
    assert "limits each case, not the year" in plain
    assert "Coefficient of variation = 0.5" in plain
    for words in ("paid at most 2,000", "Conditional: a greater", "loading of 10"):
        assert (words in plain, words in limited) == (False, True)


@pytest.mark.parametrize(
    ("old", "typed", "new"),
    [
        ({}, {"loss_law-law": "fixed"}, {}),
        ({}, {"loss_law-law": "gamma", "loss_law-cv": "50 %"}, {"loss_law": {"law": "gamma", "cv": 0.5}}),
        ({"loss_law": {"law": "gamma", "cv": 1}}, {"loss_law-law": "fixed", "deaths": "0.2"}, {"deaths": 0.2}),
        (
            {"loss_law": {"law": "gamma", "cv": 1}},
            {"loss_law-law": "pareto", "loss_law-cv": "1", "loss_law-shape": "2"},
            {"loss_law": {"law": "pareto", "shape": 2}},
        ),
    ],
)
def test_the_losses_form_writes_a_law_and_deaths(old, typed, new):
    form = RecordForm(layouts.losses(), {"formula": "x", **old}, QueryDict(urlencode(typed)))
    assert form.is_valid()
    assert form.record == {"formula": "x", **new}
