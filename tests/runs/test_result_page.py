import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from tests.runs.samples import computed, ladder, model_of, store
from zos_web import library
from zos_web.presentation.units import how_often
from zos_web.reports.documents.passport import passport
from zos_web.runs.models import Run
from zos_web.systems.services import create_system, replace_document


def text_of(response, status=200):
    assert response.status_code == status
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.content.decode())).split())


def page_of(person, run):
    return text_of(person.pages.get(run.get_absolute_url()))


@pytest.mark.parametrize(
    ("probability", "english", "russian"),
    [
        (1 / 2412, "about once in 2,400 years", "примерно раз в 2\u00a0400 лет"),
        (1 / 21, "about once in 21 years", "примерно раз в 21 год"),
        (1 / 43, "about once in 43 years", "примерно раз в 43 года"),
        (0.65, "in about 65 years out of 100", "примерно в 65 годах из 100"),
        (0.999985, "almost every year", "почти каждый год"),
        (1, "every year", "каждый год"),
        (5e-324, "less than once in a billion years", "реже раза в миллиард лет"),
    ],
)
def test_a_probability_reads_as_a_frequency(probability, english, russian):
    assert how_often(probability) == english
    with translation.override("ru"):
        assert how_often(probability) == russian


def test_the_compute_button_leads_to_a_page_that_waits_and_then_answers(owner, work):
    system = create_system(actor=owner.actor, document=store())
    url = owner.pages.post(f"/systems/{system.id}/runs/start/").url
    assert "Stop the computation" in text_of(owner.pages.get(url))
    work()
    page = text_of(owner.pages.get(url))
    for said in (
        "“Fire” happens about once in 2,200 years.",
        "Norm not met 440 times the norm. Even the lower bound is above the norm of 1·10⁻⁶ a year.",
        "Net premium 445 RUB",
        "Gross premium 556.25 RUB",
        "By the possibility measure 10,000",
        "By upper bounds 542.50",
        "Spark · Dust 2 2.5·10⁻⁴",
        "the least risk comes from: Filter.",
        "Fire 0.99955",
        "Fire brigade's records",
    ):
        assert said in page
    assert "What-if" not in page
    assert page.count("Fuzzy probability") == 1  # only as an offer


def test_a_draft_is_told_what_it_lacks(owner):
    system = create_system(actor=owner.actor, document=model_of({"valve": {}}, "valve"))
    assert "valve : nothing is known" in text_of(owner.pages.post(f"/systems/{system.id}/runs/start/"), 422)
    assert not Run.objects.exists()


def test_with_no_probability_the_answer_is_the_worst_case(owner, work):
    document = store(cover={"sum_insured": 1e6}, stages={"s": {"years": 2}})
    document["preconditions"]["spark"] = {"possibility": 0.1}
    page = page_of(owner, computed(owner, work, document))
    assert "At worst, “Fire” happens about once in 180 years. The evidence gives no probability" in page
    assert "Expected loss — Needs a probability" in page
    assert "“Fire” has no probability" in page
    assert "only the measures that need none" in page
    assert "None" not in page


def test_a_result_of_bounds_alone_says_so(owner, work):
    names = [f"x{at}" for at in range(40)]
    formula = " | ".join(
        f"{name} & {names[(at * 7 + 3) % 40]} & {names[(at * 11 + 5) % 40]}" for at, name in enumerate(names)
    )
    document = model_of({name: {"probability": 0.1} for name in names}, formula)
    run = computed(owner, work, document, {"node_limit": 10, "time_limit": 1, "with": ["paths", "importance", "fuzzy"]})
    assert run.result["outcomes"]["y"]["exact"] is False
    assert "The exact probability was out of reach" in page_of(owner, run)


def test_a_model_of_success_is_answered_by_its_failure(owner, work):
    run = computed(owner, work, model_of({"pump": {"probability": 0.999}}, "pump", describes="success"))
    assert "“y” fails about once in 1,000 years." in page_of(owner, run)
    assert "Probability of success 0.999" in page_of(owner, run)
    assert "Failure of “y” 0.001" in text_of(owner.pages.get(f"/systems/{run.system_id}/runs/"))


def test_a_success_short_of_certain_is_never_shown_as_one(owner, work):
    page = page_of(owner, computed(owner, work, model_of({"x": {"probability": 1e-20}}, "x")))
    assert "y 1 − 1·10⁻²⁰ 1 − 1·10⁻²⁰ 1 − 1·10⁻²⁰ 1 1 − 1·10⁻²⁰" in page


def test_where_every_cause_is_needed_significance_ranks_them(owner, work):
    document = model_of({"often": {"probability": 0.5}, "rare": {"probability": 0.01}}, "often & rare")
    assert "Relative significance (Birnbaum) rare 100 % often 2 %" in page_of(owner, computed(owner, work, document))


def test_a_workforce_alone_has_its_own_answer(owner, work):
    run = computed(owner, work, library.load("sports-team", "en") | {"cover": None})
    assert "The possibilistic risk to the workforce is 3,400 a year." in page_of(owner, run)


def test_a_common_cause_is_named_by_its_members(owner, work):
    groups = {"pumps": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}
    document = model_of({name: {"probability": 0.01} for name in "ab"}, "a & b", common_causes=groups)
    labelled = {**document, "common_causes": {"pumps": {**groups["pumps"], "label": "One feeder"}}}
    assert "Common cause “One feeder”" in page_of(owner, computed(owner, work, labelled))
    assert "Common cause of a, b pumps: Beta-factor, 0.1 0.001" in page_of(owner, computed(owner, work, document))


def test_the_probit_model_and_a_panels_agreement_are_named(owner, work):
    preconditions = {
        "toxic": {"probit": {"model": "chlorine", "intensity": 400, "time": 30}},
        "slip": {"experts": {"opinions": [{"term": "L"}, {"term": "M"}]}},
    }
    page = page_of(owner, computed(owner, work, model_of(preconditions, "toxic & slip")))
    assert "probit model “Death from chlorine”: 400 ppm; 30 min" in page
    assert "the panel's agreement is 70 %" in page


def test_a_what_if_says_so_wherever_its_figures_go(owner, work):
    run = computed(owner, work, store(), {"set": {"q": 0.5}, "exclude": ["gas"], "certain": ["dust"]})
    for url in ("", "tables/evidence/", "pictures/measures.svg"):
        page = text_of(owner.pages.get(run.get_absolute_url() + url))
        assert all(said in page for said in ("What-if", "“q” is set to 0.5", "“Gas” is excluded", "“Dust” is taken"))
    assert "What-if" in text_of(owner.pages.get(f"/systems/{run.system_id}/runs/"))


def test_a_stale_result_offers_the_same_run_on_the_new_revision(owner, work):
    run = computed(owner, work, store(), {"exclude": ["gas"]})
    replace_document(actor=owner.actor, system=run.system, document=store(parameters={"q": 0.4}))
    assert "It is for revision 1, and the model is now at revision 2. Recompute" in page_of(owner, run)
    url = owner.pages.post(f"/runs/{run.id}/repeat/").url
    work()
    page = text_of(owner.pages.get(url))
    assert "about once in 100 years" in page
    assert "out of date" not in page


def test_options_that_no_longer_fit_lead_to_the_form(owner, work):
    run = computed(owner, work, store(), {"exclude": ["gas"]})
    replace_document(actor=owner.actor, system=run.system, document=model_of({"x": {"probability": 0.1}}, "x"))
    assert "do not fit the model" in text_of(owner.pages.post(f"/runs/{run.id}/repeat/", follow=True))


def test_a_large_model_is_offered_what_the_button_left_out(owner, work):
    run = computed(owner, work, ladder(320))
    assert run.options == {"with": ["importance"]}
    assert "Paths and barriers" in page_of(owner, run)
    owner.pages.post(f"/runs/{run.id}/repeat/", {"add": "paths"})
    assert Run.objects.first().options == {"with": ["importance", "paths"]}


@pytest.mark.parametrize("key", ["boiler-room", "bridge", "power-supply", "sports-team", "worker-poisoning"])
def test_each_picture_and_table_of_a_library_model_can_be_had(owner, work, key):
    run = computed(owner, work, library.load(key, "en"), library.entry(key, "en").options)
    page = owner.pages.get(run.get_absolute_url()).content.decode()
    for url in re.findall(r'href="(/runs/[^"]*/(?:pictures|tables)/[^"]*)"', page):
        answer = owner.pages.get(html.unescape(url))
        assert answer.status_code == 200
        assert answer.content.startswith(b"<svg") == (".svg" in url)
    assert page.count("Download SVG") == page.count("<svg xmlns") - page.count(
        "tree-legend"
    )  # that is saved with the tree


def test_queries_do_not_grow_with_the_model_and_a_long_table_is_paged(owner, work):
    counts = []
    for size in (3, 300):
        names = [f"x{at}" for at in range(size)]
        run = computed(owner, work, model_of({name: {"probability": 0.001} for name in names}, " | ".join(names)), {})
        with CaptureQueriesContext(connection) as queries:
            page = page_of(owner, run)
        counts.append(len(queries))
    assert counts[1] <= counts[0]
    assert "All rows (300)" in page
    assert "x299" in text_of(owner.pages.get(f"/runs/{run.id}/tables/preconditions/?page=2"))


@pytest.mark.parametrize("tail", ["?outcome=nothing", "?outcome=%00", "tables/tree/", "pictures/evidence.svg"])
def test_what_a_result_lacks_is_not_found(owner, work, tail):
    run = computed(owner, work, store(), {})
    assert owner.pages.get(run.get_absolute_url() + tail).status_code in (400, 404)


def test_a_chance_on_one_occasion_offers_to_add_how_often_the_job_is_done(owner, work):
    run = computed(owner, work, model_of({"a": {"probability": 0.002, "per": "occasion"}}, "a"))
    offer = f"/systems/{run.system_id}/occasions/y/"
    assert offer in owner.pages.get(run.get_absolute_url()).content.decode()
    assert owner.pages.get(offer).status_code == 200
    assert "0.002 chance on one occasion" in text_of(owner.pages.get(f"/systems/{run.system_id}/runs/"))
    yearly = computed(owner, work, model_of({"a": {"frequency": 8.76}}, "a"))
    assert "/occasions/" not in owner.pages.get(yearly.get_absolute_url()).content.decode()
    assert "8.76 times a year" in text_of(owner.pages.get(f"/systems/{yearly.system_id}/runs/"))


def test_a_norm_that_a_stage_breaks_is_not_shown_as_met(owner, work):
    document = store(stages={"start": {"label": "Start-up", "years": 1, "set": {"q": 0.5}}, "usual": {"years": 9}})
    document["outcomes"]["fire"]["norm"] = 1e-3
    run = computed(owner, work, document)
    page = page_of(owner, run)
    assert "Norm met in the usual year only" in page
    assert "At the stage “Start-up”: norm not met, 22 times the norm." in page
    assert "need protection or better data: “Start-up”." in page
    assert "call for nothing more" not in page
    assert "Above the norm at some stage" in text_of(owner.pages.get(f"/systems/{run.system_id}/runs/"))
    assert 'badge ok">Norm met' not in owner.pages.get("/register/").text
    compared = owner.pages.get("/compare/", {"a": run.revision_id, "b": run.revision_id})
    assert "Above the norm at some stage yes yes" in text_of(compared)


def test_the_advice_follows_the_plan_with_no_new_run(owner, work):
    document = store()
    run = computed(owner, work, document)
    document["protections"]["Filter"]["status"] = "done"
    replace_document(actor=owner.actor, system=run.system, document=document)
    page = page_of(owner, run)
    assert "Marked as carried out, but not counted in these figures: Filter." in page
    assert "It costs" not in page
    assert "out of date" not in page


def test_an_analysed_gate_leads_the_page_in_its_own_unit(owner, work):
    document = store()
    document["preconditions"]["spark"] = {"label": "Spark", "frequency": 20}
    system = create_system(actor=owner.actor, document=document)
    address = owner.pages.post(f"/systems/{system.id}/runs/start/", {"event": "fuel"})["Location"]
    work()
    shown = owner.pages.get(address.partition("#")[0]).context
    assert [one.sentence for one in shown["answers"]] == [
        "“Fuel” happens on about one occasion in 22.",
        "“Fire” happens 0.89 times a year.",
    ]
    assert shown["summary"][0].title == "Main causes: Fuel"


def test_the_list_of_runs_shows_the_gravest_outcome(owner, work):
    document = store()
    document["outcomes"] = {"smoke": {"label": "Smoke", "formula": "dust", "norm": 0.5}, **document["outcomes"]}
    page = text_of(owner.pages.get(f"/systems/{computed(owner, work, document).system_id}/runs/"))
    assert "Fire Norm not met" in page
    assert "Norm met" not in page


def test_a_result_of_an_earlier_release_says_so_wherever_it_is_read(owner, work):
    run = computed(owner, work, store())
    compared = f"/compare/?a={run.revision_id}&b={run.revision_id}"
    addresses = (run.get_absolute_url(), f"/systems/{run.system_id}/runs/", compared)

    def cautioned():
        texts = [text_of(owner.pages.get(one)) for one in addresses]
        texts.append(str(passport(Run.objects.get(id=run.id)).blocks))
        return {"Computed by an earlier release" in text for text in texts}

    assert cautioned() == {False}
    Run.objects.update(engine_version="1.0.1")
    assert cautioned() == {True}


def test_the_list_of_runs_gives_the_upper_bound_where_no_failure_was_seen(owner, work):
    run = computed(owner, work, model_of({"a": {"counts": {"events": 0, "trials": 20}}}, "a"))
    assert "≤ 0.1684" in text_of(owner.pages.get(f"/systems/{run.system_id}/runs/"))
