"""The queue's rules, step by step in one process. test_faults.py tries them with real ones."""

from datetime import timedelta

import pytest
from django.db import transaction
from django.db.models import F
from django.utils import timezone, translation
from rest_framework.test import APIRequestFactory

from tests.jobs.probe.models import Probe, Stored
from zos_web.audit.models import Record
from zos_web.jobs import broker, sweeper
from zos_web.jobs.api import JobSerializer, answer
from zos_web.jobs.attempts import Attempt
from zos_web.jobs.lines import EXPRESS, LONG, QUICK, Lines
from zos_web.jobs.services import cancel, submit
from zos_web.web.errors import Conflict, TooMany

LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def probe(owner):
    return lambda **orders: submit(actor=owner.actor, job=Probe(orders=orders))


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(broker, "send", lambda *message: messages.append(message) or True)
    monkeypatch.setattr(broker, "waiting", lambda lane: len(messages))
    return messages


def fresh(job):
    return Probe.objects.get(pk=job.pk)


def start(job):
    attempt = Attempt.at(job.job_kind, job.pk)
    return attempt, attempt.start()


def test_a_message_leaves_only_on_commit_and_carries_only_the_id(probe, sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            probe()
            transaction.set_rollback(True)
        job = probe()
        assert not sent
    assert sent == [("probe.probe", job.pk, "long")]


def test_only_one_of_two_claims_succeeds(probe):
    job = probe()
    assert [start(job)[1], start(job)[1]] == [job, None]


def test_a_worker_that_lost_its_lease_cannot_store_its_result(probe, sent):
    job = probe()
    slow, slow_job = start(job)
    sweeper.sweep()
    assert fresh(job).status == "running"
    Probe.objects.update(lease_until=LONG_AGO)
    sweeper.sweep(sweeper.sweep())
    second, second_job = start(job)
    slow.run(slow_job)
    assert (fresh(job).status, Stored.objects.count()) == ("running", 0)
    second.run(second_job)
    assert (fresh(job).status, fresh(job).result, Stored.objects.count()) == ("done", 42, 1)


def test_a_lease_that_is_renewed_before_the_sweeper_acts_is_kept(probe, sent):
    job = probe()
    attempt, _ = start(job)
    Probe.objects.update(lease_until=LONG_AGO)
    [(seen, lease_until)] = sweeper.sweep()
    assert fresh(job).status == "running"
    attempt.renew()
    seen.lose_if_silent(lease_until)
    assert fresh(job).status == "running"


def take(post):
    kind, job_id = Lines(post).call_next()[0]
    return Attempt.at(kind, job_id).start()


def test_organisations_take_turns_and_each_line_keeps_its_order(owner, outsider, insurer):
    for person, names in ((owner, "abcde"), (outsider, "XY"), (insurer, "1")):
        for name in names:
            submit(actor=person.actor, job=Probe(orders={"name": name}))
    Probe.objects.update(lane="quick")
    assert "".join(take(QUICK).orders["name"] for _ in range(8)) == "aX1bYcde"
    assert Lines(QUICK).call_next() == []


def test_a_free_long_worker_goes_to_the_organisation_that_holds_fewest(probe, outsider):
    probe(), probe()
    theirs = [submit(actor=outsider.actor, job=Probe()) for _ in range(2)]
    take(LONG)
    assert take(LONG) == theirs[0]
    Probe.objects.filter(pk=theirs[0].pk).update(status="done")
    assert take(LONG) == theirs[1]


def test_the_express_tries_each_waiting_job_once_and_the_newest_first(probe, sent):
    jobs = [probe(), probe()]
    assert Lines(EXPRESS).call_next() == []  # a long worker may be idle
    Probe.objects.update(created_at=F("created_at") - timedelta(minutes=1))
    for job in reversed(jobs):
        tried = take(EXPRESS)
        assert tried == job
        Attempt(job.job_kind, job.pk, tried.claim).hand_back(is_long=True)
    assert Lines(EXPRESS).call_next() == []
    assert (take(LONG), fresh(jobs[0]).attempts) == (jobs[0], 1)


def test_a_job_fails_after_three_lost_workers(probe, sent):
    job = probe()
    for _ in range(3):
        assert start(job)[1]
        Probe.objects.update(lease_until=LONG_AGO)
        sweeper.sweep(sweeper.sweep())
    assert fresh(job).error["code"] == "lost"
    assert Record.objects.latest("number").action == "job.failed"


def test_the_sweeper_sends_a_lost_message_once(probe, sent):
    job = probe()
    for _ in range(3):
        Probe.objects.update(sent_at=LONG_AGO)
        sweeper.sweep()
    assert sent == [("probe.probe", job.pk, "long")]


def test_a_refusal_keeps_its_place_and_is_told_in_the_readers_language(probe, work):
    job = probe(refuse=True)
    work()
    with translation.override("ru"):
        assert fresh(job).error["errors"] == [{"pointer": "/outcomes/0", "detail": "Роль is wrong"}]


def test_a_result_that_is_refused_leaves_nothing_behind(probe, work):
    job = probe(refuse_to_store=True)
    work()
    assert (fresh(job).status, fresh(job).result, Stored.objects.count()) == ("failed", None, 0)


def test_a_fault_in_the_program_fails_the_job_and_goes_to_the_log(probe, work, caplog):
    job = probe(divide_by=0)
    work()
    assert fresh(job).error["code"] == "fault"
    assert "ZeroDivisionError" in caplog.text


def test_a_cancelled_job_stops_at_its_next_report_and_stores_nothing(probe, owner, tmp_path):
    attempt, job = start(probe(gate=str(tmp_path / "never")))
    cancel(actor=owner.actor, job=fresh(job))
    attempt.run(job)
    assert (fresh(job).status, Stored.objects.count()) == ("cancelled", 0)


def test_a_job_that_is_done_cannot_be_cancelled(probe, owner, work):
    job = probe()
    work()
    with pytest.raises(Conflict):
        cancel(actor=owner.actor, job=job)


def test_the_limit_on_waiting_jobs_is_for_each_organisation(probe, outsider, settings, work):
    settings.ZOS_QUEUE_LIMITS = {"long": 2}
    probe(), probe()
    with pytest.raises(TooMany, match="already has 2"):
        probe()
    submit(actor=outsider.actor, job=Probe())
    work()
    assert probe().status == "queued"


@pytest.mark.parametrize(
    ("prefer", "status"), [("", 202), ("wait=soon", 202), ("wait=5", 201), ('respond-async, WAIT="5"', 201)]
)
def test_prefer_wait(probe, eager, prefer, status):
    response = answer(APIRequestFactory().post("/", headers={"Prefer": prefer}), probe(), JobSerializer, "/here/")
    assert (response.status_code, response["Location"]) == (status, "/here/")
    assert response.data["status"] == {201: "done", 202: "queued"}[status]


def test_a_wait_that_runs_out_is_a_202(probe, settings):
    settings.ZOS_LONGEST_WAIT = 0.05
    request = APIRequestFactory().post("/", headers={"Prefer": "wait=999999"})
    assert answer(request, probe(), JobSerializer, "/here/").status_code == 202


def test_the_progress_bar_reloads_its_page_when_the_job_ends(probe, owner, work):
    job = probe()
    Probe.objects.update(share=0.25)
    path = f"/jobs/probe.probe/{job.pk}/"
    assert 'value="0.25"' in owner.pages.get(path, headers={"Accept-Language": "ru"}).text
    work()
    assert owner.pages.get(path)["HX-Refresh"] == "true"
