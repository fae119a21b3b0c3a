from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from tests.jobs.probe.models import Probe
from tests.support.installation import until
from zos_web.jobs import waiting


def wait_apart(job):
    try:
        return waiting.when_finished(job, 60)
    finally:
        connection.close()


def test_each_of_several_waiters_gets_its_own_job_and_no_sooner_than_it_ends(transactional_db, owner):
    first, second, third = (Probe.objects.create(organisation_id=owner.actor.organisation_id) for _ in range(3))
    with ThreadPoolExecutor(4) as pool:
        waits = [pool.submit(wait_apart, job) for job in (first, first, second, third)]
        until(lambda: len(waiting._rooms[Probe].waiters) == 4)
        Probe.objects.filter(pk=first.pk).update(status="done")
        assert [(one.result().pk, one.result().status) for one in waits[:2]] == [(first.pk, "done")] * 2
        assert not any(one.done() for one in waits[2:])
        Probe.objects.filter(pk=second.pk).update(status="failed")
        Probe.objects.filter(pk=third.pk).delete()
        assert (waits[2].result().pk, waits[2].result().status) == (second.pk, "failed")
        with pytest.raises(Probe.DoesNotExist):
            waits[3].result(30)
    assert not waiting._rooms[Probe].waiters
