"""What makes a row true."""

import json
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.register.samples import compute_all, plant, protected, rows
from tests.runs.samples import computed
from zos_web.audit.models import Record
from zos_web.register.models import Digest
from zos_web.runs.models import Run
from zos_web.runs.services import start_run
from zos_web.systems.services import archive_system, create_system, delete_system, replace_document, restore_revision


def page(person, query=""):
    return person.pages.get(f"/register/{query}")


def test_a_row_has_the_figures_of_its_result(owner, work):
    run = computed(owner, work, plant(norm=1e-3))
    [row] = rows(owner)
    assert row | {"computed_at": None} == {
        **{"system": str(run.system_id), "system_name": "Plant", "site": "", "workshop": "", "outcome": "fire"},
        **{"title": "Fire", "state": "current", "stale": False, "job": None, "run": str(run.id), "computed_at": None},
        **{"frequency": 0.02, "frequency_bounds": [0.02, 0.02], "yearly": True, "previous_frequency": None},
        **{"norm": 1e-3, "verdict": "not_met", "times_norm": 20, "loss": 5e6, "yearly_loss": 1e5, "currency": "RUB"},
        **{"cell": {"frequency": 4, "loss": 3, "level": "medium"}, "doubts": []},
    }
    assert "20 times the norm" in owner.pages.get("/", follow=True).text


@pytest.mark.parametrize(
    "options", [{"exclude": ["x"]}, {"certain": ["x"]}, {"set": {"x": {"probability": 0.5}}}, {"events": ["e"]}]
)
def test_a_what_if_is_passed_over(owner, work, options):
    run = computed(owner, work, plant(events={"e": {"formula": "!x"}}))
    start_run(actor=owner.actor, system=run.system, options=options)
    assert [row["job"] for row in rows(owner)] == [None]
    assert work() == 1
    assert [(row["run"], row["frequency"]) for row in rows(owner)] == [(str(run.id), 0.02)]


def test_staleness_and_trend_follow_edits_and_restoring(owner, work):
    def seen():
        [row] = rows(owner)
        return row["stale"], row["frequency"], row["previous_frequency"]

    [system] = compute_all(owner, work, plant(norm=0.5))
    assert 'badge ok">Norm met' in page(owner).text
    replace_document(actor=owner.actor, system=system, document=plant(evidence=0.08, norm=0.5))
    assert seen() == (True, 0.02, None)
    assert 'badge ok">Norm met' not in page(owner).text
    for _ in range(2):  # computing one model twice keeps the trend
        start_run(actor=owner.actor, system=system)
        work()
        assert seen() == (False, 0.08, 0.02)
    assert "4 times higher" in page(owner).text
    restore_revision(actor=owner.actor, system=system, number=1)
    assert seen() == (False, 0.02, 0.08)


def test_the_worst_come_first_and_the_unknown_before_the_safe(owner, work):
    compute_all(
        owner,
        work,
        plant("met", 1e-6, norm=1e-3),
        plant("above", norm=0.01),
        plant("high", 0.5, 1e9),
        plant("far above", 1e-3, norm=1e-6),
        plant("undecided", {"interval": [0, 0.03]}, norm=0.02),
    )
    create_system(actor=owner.actor, document=plant("new"))
    create_system(actor=owner.actor, document=plant("draft", {}))
    create_system(actor=owner.actor, document={"format": "zos/1", "name": "empty"})
    archive_system(actor=owner.actor, system=create_system(actor=owner.actor, document=plant("archived")))
    found = rows(owner)
    names = ["far above", "above", "undecided", "high", "draft", "empty", "new", "met"]
    assert [row["system_name"] for row in found] == names
    assert [(row["state"], row["frequency"], row["verdict"]) for row in found[4:7]] == [
        (state, None, None) for state in ("draft", "draft", "not_computed")
    ]
    assert [row["system_name"] for row in rows(owner, "?show=above&q=FAR")] == ["far above"]
    assert [row["system_name"] for row in rows(owner, "?cell=5-5")] == ["high"]


@pytest.mark.parametrize(
    ("document", "doubt"),
    [
        (plant(evidence={"probability": 0.02, "per": "occasion"}), "not_yearly"),
        (plant(evidence={"probability": 0.02, "illustrative": True}), "illustrative"),
        (plant(evidence={"possibility": 0.3}), "no_probability"),
        (plant(evidence={"rate": {"value": 1e-3, "time": 8760}}), "understated"),
        (plant(loss=0), "no_losses"),
    ],
)
def test_what_is_no_real_yearly_estimate_stays_out_of_the_matrix_and_the_sum(owner, work, document, doubt):
    compute_all(owner, work, document, plant("Real"))
    [row] = rows(owner, "?show=outside")
    assert (row["doubts"], row["cell"], row["yearly_loss"]) == ([doubt], None, None)
    shown = page(owner).context
    assert (shown["totals"].losses, shown["totals"].summed) == (["100,000\u00a0RUB"], 1)
    assert sum(count for _, cells in shown["matrix"] for _, count in cells) == 1


def test_bounds_are_not_shown_as_a_figure(owner, work):
    document = plant(preconditions={f"x{at}": {"probability": 0.1} for at in range(60)})
    document["outcomes"]["fire"]["formula"] = " | ".join(
        f"x{at} & x{(7 * at + 1) % 60} & x{(13 * at + 5) % 60}" for at in range(60)
    )
    computed(owner, work, document, {"node_limit": 10, "time_limit": 1})
    [row] = rows(owner)
    assert (row["doubts"], row["frequency"], row["cell"], row["yearly_loss"]) == (["bounds_only"], None, None, None)
    assert row["frequency_bounds"][0] < row["frequency_bounds"][1]


def test_made_up_figures_mark_only_the_outcomes_that_use_them(owner, work):
    document = plant(norm=1e-6)
    document["preconditions"]["z"] = {"probability": 0.1, "illustrative": True}
    document["outcomes"]["flood"] = {"formula": "z", "losses": {"property": 1}, "norm": 1e-6}
    compute_all(owner, work, document)
    assert {row["outcome"]: row["doubts"] for row in rows(owner)} == {"fire": [], "flood": ["illustrative"]}
    assert [row["outcome"] for row in rows(owner)] == ["flood", "fire"]
    assert page(owner).context["totals"].above == 2


def test_a_model_of_success_shows_its_failure(owner, work):
    compute_all(owner, work, plant(evidence=0.999, describes="success"))
    [row] = rows(owner)
    assert (row["title"], row["frequency"]) == ("Failure of “Fire”", pytest.approx(0.001))
    assert row["cell"]["frequency"] == 3  # on the edge, in spite of rounding


def test_currencies_are_never_added_and_the_matrix_has_one(owner, admin, work):
    compute_all(owner, work, plant("a"), plant("b", cover={"sum_insured": 1, "currency": "EUR"}))
    assert page(owner).context["totals"].losses == ["100,000\u00a0EUR", "100,000\u00a0RUB"]
    assert [row["doubts"] for row in rows(owner)] == [[], ["other_currency"]]
    bands = {"frequency": [0.1, 0.2, 0.3, 0.4], "loss": [1, 2, 3, 5e6], "currency": "EUR"}
    assert admin.api.put("/api/v1/register/bands/", bands).json() == bands
    assert rows(owner, "?q=b")[0]["cell"] == {"frequency": 1, "loss": 5, "level": "medium"}
    assert json.loads(Record.objects.get(action="matrix.changed").after) == bands


def test_bands_that_do_not_rise_are_refused_at_their_field(admin):
    form = admin.pages.get("/register/bands/").context["form"].initial
    answer = admin.pages.post("/register/bands/", {**form, "loss2": "5"})
    assert (answer.status_code, list(answer.context["form"].errors)) == (422, ["loss2"])


def test_rows_are_filtered_and_grouped_by_place(owner, work):
    systems = compute_all(owner, work, plant("a", 0.5), plant("b", 0.05), plant("c", 0.005))
    for system, site in zip(systems, ["North", "South", " North "], strict=True):
        assert owner.api.patch(f"/api/v1/systems/{system.id}/", {"site": site}).json()["site"] == site.strip()
    owner.pages.post(f"/register/places/{systems[2].id}/", {"site": "North", "workshop": "Forge"})
    assert [(row["system_name"], row["stale"]) for row in rows(owner, "?group=site")] == [(n, False) for n in "acb"]
    assert [row["system_name"] for row in rows(owner, "?site=North&workshop=Forge")] == ["c"]
    groups = [(title, summed.losses) for title, summed, _ in page(owner, "?group=site").context["groups"]]
    assert groups == [("North", ["2,525,000\u00a0RUB"]), ("South", ["250,000\u00a0RUB"])]
    assert json.loads(Record.objects.filter(action="system.placed").latest("number").after) == {"workshop": "Forge"}


def test_recomputing_fills_the_queue_and_says_what_it_left(owner, work, settings):
    def press():
        return owner.pages.post("/register/recompute/", follow=True).text

    compute_all(owner, work, plant("current"))
    for document in (plant("a"), plant("b"), plant("c"), plant("Sketch", {})):
        create_system(actor=owner.actor, document=document)
    settings.ZOS_QUEUE_LIMITS = {**settings.ZOS_QUEUE_LIMITS, "long": 2}
    told = press()
    assert [words for words in ("Runs started: 2.", "Systems left: 1.", "computed: Sketch.") if words not in told] == []
    settings.ZOS_QUEUE_LIMITS["long"] = 10
    assert "Runs started: 1." in press()  # those that wait are not started twice
    assert work() == 3
    assert [row["system_name"] for row in rows(owner, "?show=not_current")] == ["Sketch"]


def test_runs_from_before_the_register_are_found(owner, work):
    [system] = compute_all(owner, work, plant())
    start_run(actor=owner.actor, system=system, options={"exclude": ["x"]})
    work()
    before = rows(owner)
    Digest.objects.all().delete()
    import_module("zos_web.register.migrations.0002_stored_runs").list_stored_runs(apps, None)
    assert rows(owner) == before
    assert Digest.objects.get().text
    delete_system(actor=owner.actor, system=system)
    assert (Digest.objects.count(), Run.objects.count(), rows(owner)) == (0, 0, [])


@pytest.mark.parametrize("path", ["/register/?group=site", "/register/plan/", "/api/v1/register/"])
def test_the_number_of_queries_does_not_grow(owner, work, path):
    client, counts = owner.api if "api" in path else owner.pages, []
    for more in (1, 6):
        compute_all(owner, work, *(protected(f"s{at}") for at in range(more)))
        client.get(path)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 9


def test_no_failure_seen_is_not_a_low_risk(owner, work):
    compute_all(owner, work, plant(evidence={"counts": {"events": 0, "trials": 20}}), plant("Never", evidence=0))
    unseen, never = rows(owner)
    assert (unseen["doubts"], unseen["cell"], unseen["yearly_loss"]) == (["estimate_zero"], None, None)
    assert (never["doubts"], never["cell"]["level"], never["yearly_loss"]) == ([], "low", 0)


def test_a_figure_from_a_log_with_open_questions_is_marked(owner, work):
    compute_all(owner, work, plant(evidence={"probability": 0.02, "log": {"name": "Shifts", "doubts": ["Totals?"]}}))
    [row] = rows(owner)
    assert (row["doubts"], row["yearly_loss"]) == (["log_in_doubt"], 1e5)


def test_a_norm_that_a_stage_breaks_comes_before_one_that_is_kept(owner, work):
    stages = {"start": {"years": 1, "set": {"x": {"probability": 0.5}}}}
    compute_all(owner, work, plant("Kept", norm=0.1), plant("Staged", evidence=1e-6, norm=0.1, stages=stages))
    assert [row["system_name"] for row in rows(owner)] == ["Staged", "Kept"]
