import pytest

from tests.runs.samples import FIRE, computed, model_of, store
from zos_web.engine import VERSION
from zos_web.runs.models import Run
from zos_web.systems.services import create_system, replace_document


@pytest.fixture
def system(owner):
    return create_system(actor=owner.actor, document=store())


@pytest.fixture
def runs(system):
    return f"/api/v1/systems/{system.id}/runs/"


def test_a_run_with_no_body_is_queued_and_then_done(owner, system, runs, work):
    answer = owner.api.post(runs)
    assert (answer.status_code, answer.json()["status"], answer.json()["result"]) == (202, "queued", None)
    work()
    run = owner.api.get(answer["Location"]).json()
    assert run["result"]["outcomes"]["fire"]["probability"] == pytest.approx(FIRE)
    assert (run["status"], run["error"], run["stale"], run["what_if"]) == ("done", None, False, False)
    assert (run["revision"], run["revision_hash"], run["engine"]) == (1, system.head.hash, VERSION)


def test_waiting_gives_the_result_with_its_options(owner, runs, eager):
    answer = owner.api.post(runs, {"with": ["paths"], "set": {"q": 0.02}}, headers={"Prefer": "wait=5"})
    fire = answer.json()["result"]["outcomes"]["fire"]
    assert (answer.status_code, answer.json()["what_if"], fire["paths"]["count"]) == (201, True, 2)
    assert fire["probability"] == pytest.approx(2 * FIRE)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"exclude": ["spork"]}, "/exclude/0"),
        ({"width": ["paths"]}, "/width"),
        ({"time_limit": 1e6}, "/time_limit"),
        ({"sweep": {"parameter": "q", "from": 1, "to": 0}}, "/sweep/from"),
        ([], ""),
    ],
)
def test_bad_options_are_refused_at_their_place(owner, runs, body, pointer):
    answer = owner.api.post(runs, body)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)
    assert not Run.objects.exists()


def test_a_draft_is_refused_with_what_it_lacks(owner):
    system = create_system(actor=owner.actor, document=model_of({"x": {}}, "x"))
    answer = owner.api.post(f"/api/v1/systems/{system.id}/runs/")
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, "/preconditions/x")


def test_what_the_engine_refuses_fails_the_run_with_the_reason(owner, runs, eager):
    run = owner.api.post(runs, {"sweep": {"parameter": "q", "from": 0, "to": 2}}, headers={"Prefer": "wait=5"}).json()
    assert (run["status"], run["result"], run["error"]["code"]) == ("failed", None, "refused")
    assert "spark" in run["error"]["detail"]


def test_a_cancelled_run_is_never_computed_and_a_done_one_cannot_be_cancelled(owner, runs, work):
    first, second = owner.api.post(runs)["Location"], owner.api.post(runs)["Location"]
    assert owner.api.post(f"{first}cancel/").json()["status"] == "cancelled"
    work()
    assert owner.api.get(first).json()["result"] is None
    assert owner.api.post(f"{second}cancel/").status_code == 409
    assert [run["status"] for run in owner.api.get(runs).json()["results"]] == ["done", "cancelled"]


def test_a_result_is_stale_while_the_model_differs(owner, work):
    run = computed(owner, work, store(), {})
    for document, stale in ((store(parameters={"q": 0.5}), True), (store(), False)):
        replace_document(actor=owner.actor, system=run.system, document=document)
        assert owner.api.get(f"/api/v1/runs/{run.id}/").json()["stale"] is stale


def test_a_run_computes_the_revision_that_it_was_asked_for(owner, system, runs, work):
    location = owner.api.post(runs)["Location"]
    replace_document(actor=owner.actor, system=system, document=store(parameters={"q": 0.5}))
    work()
    assert owner.api.get(location).json()["result"]["outcomes"]["fire"]["probability"] == pytest.approx(FIRE)
