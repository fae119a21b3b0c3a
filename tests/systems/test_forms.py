import json

import pytest

from tests.systems import models
from tests.systems.pages import Form, errors_of, part_url, send, stored, text_of, url
from zos_web.systems import services
from zos_web.systems.forms import repeaters
from zos_web.systems.sections import SECTIONS


def forms_of(system):
    rows = [row for section in SECTIONS.values() for row in section.rows(system)]
    yield from (row.get_absolute_url() for row in rows)
    yield from (url("losses", system, row.id) for row in rows if row.section == "outcomes")
    yield from (url(route, system) for route in ("cover", "workforce", "settings"))


def test_saving_any_form_untouched_changes_nothing(owner, full):
    for address in forms_of(full):
        assert send(owner, address, language="ru").status_code == 302, address
    assert full.revisions.count() == 1


@pytest.mark.parametrize(
    ("section", "name", "field", "typed", "place", "value"),
    [
        ("preconditions", "spark", "possibility", "4 %", ["possibility"], 0.04),
        ("preconditions", "gas", "exceedance-impact-spread", "t/300", ["exceedance", "impact", "spread"], "t/300"),
        ("preconditions", "slip", "experts-opinions-0-term", "H", ["experts", "opinions", 0, "term"], "H"),
        ("preconditions", "door", "interval-1", "0,5", ["interval", 1], 0.5),
        ("outcomes", "blackout", "network-links-0-via", "fan", ["network", "links", 0, "via"], "fan"),
        ("outcomes", "poisoning", "paths-1-value", "gas  door,fan", ["paths", 1], ["gas", "door", "fan"]),
        ("outcomes", "fire", "formula", "spark", ["formula"], "spark"),
        ("parameters", "twice", "value", "3*t", ["value"], "3*t"),
        ("common_causes", "pumps", "factors-0-value", "5 %", ["factors", 0], 0.05),
        ("stages", "start-up / пуск", "set-parameters-0-value", "1 000,5", ["set", "t"], 1000.5),
        (
            "protections",
            "new fan",
            "set-preconditions-0-value-probability",
            "2·10^-6",
            ["set", "fan", "probability"],
            2e-6,
        ),
    ],
)
def test_a_change_to_one_field_keeps_all_the_rest(owner, full, section, name, field, typed, place, value):
    expected = models.everything()
    holder = expected[section][name]
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value
    assert send(owner, part_url(full, section, name), {field: typed}).status_code == 302
    assert json.dumps(stored(full)) == json.dumps(expected)


def quantities(**fields):
    return {f"exceedance-{name.replace('_', '-', 1)}": value for name, value in fields.items()}


@pytest.mark.parametrize(
    ("typed", "evidence"),
    [
        ({"kind": "nothing"}, {}),
        ({"kind": "probability", "probability": "1e-5"}, {"probability": 1e-5}),
        (
            {"kind": "possibility", "possibility": "1", "stated_probability": "", "necessity": "0,2"},
            {"possibility": 1, "necessity": 0.2},
        ),
        (
            {
                "kind": "rate",
                "rate-value": "2e-6",
                "rate-time": "17 520",
                "rate-bounds-0": "0",
                "rate-bounds-1": "1e-5",
            },
            {"rate": {"value": 2e-6, "time": 17520, "bounds": [0, 1e-5]}},
        ),
        ({"kind": "counts", "counts-events": "0", "counts-trials": "9"}, {"counts": {"events": 0, "trials": 9}}),
        ({"kind": "interval", "interval-0": "0", "interval-1": "3 %"}, {"interval": [0, 0.03]}),
        (
            {"kind": "fuzzy", "fuzzy-mode": "0.1", "fuzzy-right": "0", "fuzzy-shape": "hyperbolic"},
            {"fuzzy": {"mode": 0.1, "right": 0, "shape": "hyperbolic"}},
        ),
        (
            {"kind": "experts", "experts-opinions-n1-term": "VL", "experts-opinions-n1-label": "foreman"},
            {"experts": {"opinions": [{"label": "foreman", "term": "VL"}]}},
        ),
        (
            {
                "kind": "exceedance",
                "exceedance-attenuation": "10 %",
                **quantities(impact_law="instrument", impact_reading="5", impact_accuracy_class="2,5 %"),
                **quantities(impact_full_scale="10", susceptibility_law="uniform"),
                **quantities(susceptibility_low="1", susceptibility_high="2"),
            },
            {
                "exceedance": {
                    "impact": {"core": 5, "accuracy_class": 2.5, "full_scale": 10},
                    "attenuation": 0.1,
                    "susceptibility": {"law": "uniform", "low": 1, "high": 2},
                }
            },
        ),
        (
            {"kind": "probit", "probit-chlorine_intensity": "400", "probit-chlorine_time": "30"},
            {"probit": {"model": "chlorine", "intensity": 400, "time": 30}},
        ),
        (
            {"kind": "probit", "probit-model": "custom", "probit-intensity": "2", "probit-a": "−1", "probit-b": "2"},
            {"probit": {"model": "custom", "intensity": 2, "a": -1, "b": 2}},
        ),
    ],
)
def test_every_kind_of_evidence_can_be_typed_and_replaces_the_old_kind(owner, full, typed, evidence):
    assert send(owner, part_url(full, "preconditions", "spark"), typed).status_code == 302
    assert stored(full)["preconditions"]["spark"] == {"source": "Data sheet", "attributes": {"k": "v"}, **evidence}


def test_another_law_takes_out_the_fields_of_the_old_one(owner, full):
    typed = quantities(impact_law="normal", impact_core="1", impact_spread="0")
    typed |= quantities(susceptibility_law="exponential", susceptibility_mean="4")
    send(owner, part_url(full, "preconditions", "load"), typed)
    assert stored(full)["preconditions"]["load"]["exceedance"] == {
        "impact": {"core": 1, "spread": 0},
        "susceptibility": {"law": "exponential", "mean": 4},
        "form": "linear",
    }


@pytest.mark.parametrize(
    ("section", "name", "field", "typed", "message"),
    [
        ("preconditions", "p1", "probability", "", "this value is required"),
        ("preconditions", "p1", "probability", "0.1.2", "is not a number"),
        ("preconditions", "p2", "probability", "3", "write 0.03"),
        ("preconditions", "p1", "probability", "1,000", "is ambiguous"),
        ("preconditions", "p1", "probability", "tt / 2", "unknown parameter"),
        ("preconditions", "p1", "name", "fire", "is taken"),
        ("preconditions", "p1", "name", "1st", "cannot be a name"),
        ("preconditions", "p1", "label", "a\0b", "Null characters"),
        ("preconditions", "gas", "exceedance-impact-spread", "-1", "is negative"),
        ("preconditions", "gas", "exceedance-impact-core", "3 %", "without the % sign"),
        ("preconditions", "door", "interval-0", "0.9", "is above the upper end"),
        ("preconditions", "no_ppe", "counts-events", "2001", "more than the 2000 trials"),
        ("preconditions", "slip", "experts-opinions-1-term", "XL", "unknown value"),
        ("events", "cloud", "formula", "gas & (fan", "is missing at character"),
        ("events", "cloud", "formula", "gas & fire", "in a circle"),
        ("outcomes", "poisoning", "paths-1-value", "gas, slipp", "Did you mean “slip”"),
        ("outcomes", "blackout", "network-target", "nowhere", "is on no link"),
        ("parameters", "t", "value", "half", "in a circle"),
        ("parameters", "half", "value", "1/0", "has no value"),
        ("common_causes", "pumps", "members", "p1", "too few items"),
        ("stages", "start-up / пуск", "set-parameters-0-key", "tt", "unknown parameter"),
        ("stages", "operation", "years", "-1", "is negative"),
    ],
)
def test_bad_input_is_named_at_its_field_and_stays_in_the_form(owner, full, section, name, field, typed, message):
    page = send(owner, part_url(full, section, name), {field: typed})
    errors = errors_of(page)
    assert list(errors) == [field]
    assert message in errors[field]
    assert Form(page).values[field] == [typed] or typed == "XL"
    assert stored(full) == models.everything()


def test_a_fault_in_a_row_is_shown_at_that_row_after_others_were_removed(owner, full):
    typed = {"paths": ["", "n5", "1", "n7"], "paths-n5-value": "", "paths-n7-value": "nobody"}
    assert list(errors_of(send(owner, part_url(full, "outcomes", "poisoning"), typed))) == ["paths-n7-value"]


def test_paths_become_the_same_formula(owner, full):
    send(owner, part_url(full, "outcomes", "poisoning"), {"logic": "formula"})
    record = stored(full)["outcomes"]["poisoning"]
    assert (record["formula"], "paths" in record) == ("cloud & no_ppe | gas & slip", False)


def test_a_removed_row_takes_only_its_own_hidden_keys(owner, full):
    send(owner, url("workforce", full), {"workforce-0-cases": ["", "1"], "workforce-0-count": "3"})
    [worker] = stored(full)["workforce"]
    assert worker == {**models.everything()["workforce"][0], "count": 3, "cases": [{"measure": 0.1, "days_lost": 1}]}


def test_a_table_too_long_for_the_form_stays_as_it_is(owner, full, monkeypatch):
    monkeypatch.setattr(repeaters, "MAX_ROWS", 2)
    send(owner, part_url(full, "outcomes", "blackout"), {"label": "Dark"})
    assert stored(full)["outcomes"]["blackout"] == {**models.everything()["outcomes"]["blackout"], "label": "Dark"}


def test_a_new_protection_needs_something_to_change(owner, system):
    address, typed = url("part_new", system, "protections"), {"name": "Guard", "cost": "5"}
    assert errors_of(send(owner, address, typed)) == {"set-preconditions-n0-key": "this value is required"}
    send(owner, address, {**typed, "set-preconditions-n0-key": "a", "set-preconditions-n0-value-probability": "0"})
    assert stored(system)["protections"] == {"Guard": {"cost": 5, "set": {"a": {"probability": 0}}}}


def test_losses_take_the_usual_kinds_in_russian_and_refuse_one_twice(owner, system):
    address = url("losses", system, system.outcomes.get().id)
    typed = {"losses": ["", "0", "n1"], "losses-n1-key": "здоровье", "losses-n1-value": "1 000 000", "norm": "1e-6"}
    assert list(errors_of(send(owner, address, {**typed, "losses-n1-key": "Имущество"}, language="ru"))) == [
        "losses-n1-key"
    ]
    send(owner, address, typed, language="ru")
    assert stored(system)["outcomes"]["y"] == {
        "formula": "a & b",
        "losses": {"property": 1000, "health": 10**6},
        "norm": 1e-6,
    }


def test_a_deductible_in_per_cent_may_carry_its_sign(owner, system):
    typed = {
        "cover-sum_insured": "100",
        "cover-deductible_percent": "3 %",
        "cover-expense_share": "20 %",
        "cover-limit": "0",
    }
    send(owner, url("cover", system), typed)
    assert stored(system)["cover"] == {
        "sum_insured": 100,
        "deductible_percent": 3,
        "limit": 0,
        "basis": "balanced",
        "expense_share": 0.2,
    }
    assert list(errors_of(send(owner, url("cover", system), {"cover-deductible": "5"}))) == ["cover-deductible_percent"]


def test_a_part_with_no_name_gets_a_free_one(owner, system):
    for label in ("Open door", "Leak", "Leak", "а"):  # the last is Cyrillic, and looks like the name a
        send(owner, url("part_new", system, "preconditions"), {"label": label, "once_more": "1"})
    assert list(stored(system)["preconditions"])[3:] == ["x1", "Leak", "x2", "x3"]


def test_the_second_editor_of_a_part_sees_the_first_ones_change_and_keeps_their_own(owner, colleague, system):
    address = part_url(system, "preconditions", "a")
    opened = colleague.pages.get(address)
    send(owner, address, {"probability": "0.55"})
    services.set_evidence(actor=owner.actor, system=system, evidence={"b": {"probability": 1}})
    refused = send(colleague, address, {"probability": "0,77"}, page=opened)
    assert refused.status_code == 412
    assert "<ins>0.55</ins>" in text_of(refused)
    assert [line.part for line in refused.context["overtaken"]] == ["Precondition a"]
    assert stored(system)["preconditions"]["a"] == {"probability": 0.55}
    assert send(colleague, address, page=refused).status_code == 302
    assert stored(system)["preconditions"]["a"] == {"probability": 0.77}


def test_editors_of_different_parts_both_save(owner, colleague, system):
    address, opened = url("cover", system), colleague.pages.get(url("cover", system))
    send(owner, part_url(system, "preconditions", "a"), {"name": "c"})
    assert send(colleague, address, {"cover-sum_insured": "5"}, page=opened).status_code == 302
    assert (stored(system)["outcomes"]["y"]["formula"], stored(system)["cover"]) == (
        "c & b",
        {"sum_insured": 5, "basis": "balanced"},
    )


def test_a_cover_changed_meanwhile_is_shown_before_it_is_replaced(owner, colleague, full):
    address, opened = url("cover", full), colleague.pages.get(url("cover", full))
    send(owner, address, {"cover-limit": "7"})
    refused = send(colleague, address, {"cover-sum_insured": "5"}, page=opened)
    assert [(line.detail, line.after) for line in refused.context["overtaken"]] == [("Limit for one case", "7")]
    assert stored(full)["cover"]["sum_insured"] == 2e7


def test_what_was_typed_outlives_the_deletion_of_its_part(owner, colleague, system):
    address = part_url(system, "preconditions", "spare")
    opened = colleague.pages.get(address)
    services.delete_part(actor=owner.actor, system=system, section="preconditions", name="spare")
    refused = send(colleague, address, {"label": "Mine"}, page=opened)
    assert refused.status_code == 412
    send(colleague, address, page=refused)
    assert stored(system)["preconditions"]["spare"] == {"probability": 0.3, "label": "Mine"}


@pytest.mark.parametrize(
    ("typed", "said"),
    [("2 000 ч", "without “ч”"), ("40 млн руб.", "without “млн руб.”"), ("1e-5 h", "without “h”"), ("±60", "± sign")],
)
def test_a_number_with_its_unit_is_refused_in_plain_words(owner, full, typed, said):
    answer = send(owner, part_url(full, "preconditions", "gas"), quantities(impact_spread=typed))
    assert said in errors_of(answer)["exceedance-impact-spread"]


def test_the_list_of_preconditions_shows_the_attenuation_of_an_impact(owner, full):
    send(owner, part_url(full, "preconditions", "gas"), {"exceedance-attenuation": "0.37"})
    assert "; attenuation 0.37" in text_of(owner.pages.get(url("section", full, "preconditions")))


def test_a_cause_may_be_typed_by_its_description(owner, full):
    send(owner, part_url(full, "outcomes", "poisoning"), {"paths-1-value": "second  pump, Propane; door fan"})
    assert stored(full)["outcomes"]["poisoning"]["paths"][1] == ["p2", "gas", "door", "fan"]
    send(owner, part_url(full, "protections", "new fan"), {"set-preconditions-0-key": "Propane"})
    assert list(stored(full)["protections"]["new fan"]["set"]) == ["gas"]


def test_a_description_that_two_causes_share_is_not_guessed_at(owner, full):
    send(owner, part_url(full, "preconditions", "door"), {"label": "Propane"})
    answer = send(owner, part_url(full, "outcomes", "poisoning"), {"paths-1-value": "Propane"})
    assert "Propane" in errors_of(answer)["paths-1-value"]


def test_a_fault_in_another_part_names_that_part_in_words(owner):
    document = models.small() | {"protections": {"Guard": {"cost": 1, "set": {"a": {"probability": 0}}}}}
    document["preconditions"]["b"] = document["preconditions"]["a"]
    system = services.create_system(actor=owner.actor, document=document)
    group = {"members": "a, b", "model": "beta-factor", "factors-n0-value": "0.1"}
    answer = send(owner, url("part_new", system, "common_causes"), group)
    assert errors_of(answer)["__all__"].startswith("Protection “Guard”: ")


def test_a_loading_above_one_needs_its_per_cent_sign(owner, create):
    system = create(models.small() | {"cover": {"sum_insured": 1000}})
    assert send(owner, url("cover", system), {"cover-loading": "10"}).status_code == 422
    assert send(owner, url("cover", system), {"cover-loading": "150 %"}).status_code == 302
    assert stored(system)["cover"]["loading"] == 1.5
    assert 'value="150 %"' in owner.pages.get(url("cover", system)).text
