"""What a figure counts, in the forms and the API."""

import pytest

from tests.systems import models
from tests.systems.pages import Form, errors_of, part_url, send, stored, text_of, url
from zos_web.systems import services

ENGLISH = {"Accept-Language": "en"}
MADE_UP = {"probability": 0.1, "per": "occasion", "illustrative": True}


def with_a(record, **more):
    document = models.small() | more
    document["preconditions"]["a"] = record
    return document


@pytest.mark.parametrize(
    ("old", "typed", "new"),
    [
        ({}, {"per": "year", "kind": "probability", "probability": "1 %"}, {"per": "year", "probability": 0.01}),
        ({"probability": 0.1}, {"per": "occasion"}, {"probability": 0.1, "per": "occasion"}),
        ({"probability": 0.1, "per": "year"}, {"per": "unsaid"}, {"probability": 0.1}),
        (MADE_UP, {"per": "frequency", "kind": "frequency", "frequency-value": "8,76"}, {"frequency": 8.76}),
        (
            {"frequency": 3},
            {"frequency-bounds-0": "1", "frequency-bounds-1": "5"},
            {"frequency": {"value": 3, "bounds": [1, 5]}},
        ),
        (
            {"frequency": 3},
            {"frequency-given": "events", "frequency-events": "26", "frequency-years": "1"},
            {"frequency": {"events": 26, "years": 1}},
        ),
        (
            {"exceedance": {"impact": "dose", "susceptibility": {"core": 2, "spread": 1}, "attenuation": 0.1}},
            {"exceedance-given": "margin", "exceedance-margin": "1,5"},
            {"exceedance": {"margin": 1.5}},
        ),
        (
            {"exceedance": {"impact": {"core": 1, "spread": 1}, "susceptibility": {"core": 2, "spread": 1}}},
            {
                **{"exceedance-impact-law": "shared", "exceedance-impact-shared": "dose"},
                **{"exceedance-susceptibility-law": "percent", "exceedance-susceptibility-spread_percent": "10 %"},
            },
            {"exceedance": {"impact": "dose", "susceptibility": {"core": 2, "spread_percent": 10}}},
        ),
        (MADE_UP, {"label": "Leak", "per": "year"}, {**MADE_UP, "label": "Leak", "per": "year"}),
        (MADE_UP, {"probability": "0.2"}, {"probability": 0.2, "per": "occasion"}),
    ],
)
def test_the_form_stores_what_was_chosen(owner, create, old, typed, new):
    system = create(with_a(old, impacts={"dose": {"mean": 1, "sigma": 0.2}}))
    assert send(owner, part_url(system, "preconditions", "a"), typed, language="ru").status_code == 302
    assert stored(system)["preconditions"]["a"] == new


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"per": "frequency"}, "kind", "does not give such a figure"),
        ({"per": "frequency", "kind": "frequency", "frequency-value": "5 ％"}, "frequency-value", "without the % sign"),
        ({"per": "frequency", "kind": "frequency", "frequency-value": "-1"}, "frequency-value", "negative"),
        ({"kind": "rate", "rate-value": "2*10-5", "rate-time": "1"}, "rate-value", "2*10^-5"),
    ],
)
def test_a_figure_of_the_wrong_sort_is_refused_at_its_field(owner, system, typed, field, words):
    assert words in errors_of(send(owner, part_url(system, "preconditions", "a"), typed))[field]


def test_each_expert_term_shows_its_probability(owner, system):
    assert "Very high ≈ 0.0855" in text_of(owner.pages.get(part_url(system, "preconditions", "a"), headers=ENGLISH))


def test_made_up_figures_are_marked_until_any_way_of_editing_changes_them(owner, create):
    group = {"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}
    document = with_a(MADE_UP, common_causes=group)
    document["preconditions"] |= {"b": MADE_UP, "spare": MADE_UP}
    system = create(document)
    assert (
        text_of(owner.pages.get(url("section", system, "preconditions"), headers=ENGLISH)).count("Made-up figures") == 3
    )

    body = {"name": "a", "record": {**MADE_UP, "probability": 0.3}}
    row = system.preconditions.get(name="a")
    assert owner.api.put(f"/api/v1/preconditions/{row.id}/", body, headers={"If-Match": "*"}).status_code == 200
    services.set_evidence(actor=owner.actor, system=system, evidence={"spare": {"frequency": 2}})
    real = {"probability": 0.3, "per": "occasion"}
    assert stored(system)["preconditions"] == {"a": real, "b": real, "spare": {"frequency": 2}}


def test_a_cover_with_no_basis_keeps_its_price(owner, create):
    system = create(models.small() | {"cover": {"sum_insured": 500}})
    assert Form(owner.pages.get(url("cover", system))).values["cover-basis"] == ["possibility"]
    send(owner, url("cover", system), {"cover-sum_insured": "600"})
    assert stored(system)["cover"] == {"sum_insured": 600}


def test_a_cover_takes_the_workforce_and_stages(owner, create):
    stages = {
        "start-up": {"years": 1, "set": {"a": {"probability": 1}, "spare": {"probability": 1}}},
        "work": {"years": 2},
    }
    workforce = [{"name": "stoker", "daily_rate": 10, "cases": [{"measure": 0.5, "days_lost": 1}]}]
    system = create(models.small() | {"stages": stages, "workforce": workforce})
    typed = {"cover-sum_insured": "1000", "cover-workforce": "on", "cover-stages": list(stages)}
    preview = send(owner, url("cover", system), typed, to=url("preview_cover", system)).json()["html"]
    assert "<dd>255 RUB</dd>" in preview  # 200 + 2 × 20, and 3 × 5 for the stoker
    assert list(errors_of(send(owner, url("cover", system), typed | {"cover-term_years": "3"}))) == ["cover-term_years"]
    send(owner, url("cover", system), typed)
    send(owner, part_url(system, "stages", "work"), {"name": "operation"})
    cover = {"sum_insured": 1000, "basis": "balanced", "workforce": True, "stages": ["start-up", "operation"]}
    assert stored(system)["cover"] == cover


@pytest.mark.parametrize(("per", "title"), [("occasion", "on one occasion"), ("year", "in mixed units")])
def test_the_preview_says_what_its_figure_counts(owner, create, per, title):
    document = with_a({"probability": 0.1, "per": "occasion"}, outcomes={"y": {"formula": "a | b"}})
    document["preconditions"]["b"]["per"] = per
    assert f"<dt>Probability {title}</dt>" in text_of(
        owner.pages.get(url("figures", create(document)), headers=ENGLISH)
    )
