"""A system is deleted while another transaction works on one of its runs, on PostgreSQL."""

import json

import pytest

from tests.runs.samples import store

_RACE = """
    import json, sys, threading, uuid
    from django.db import connection
    from tests.support.installation import until
    from tests.support.people import make_person
    from zos_web.jobs import broker
    from zos_web.jobs.attempts import Attempt
    from zos_web.runs.models import Run
    from zos_web.runs.services import start_run
    from zos_web.systems.models import System
    from zos_web.systems.services import create_system, delete_system

    broker.send = lambda *_: None  # this script is the run's worker
    actor = make_person(f"expert-{uuid.uuid4().hex[:6]}", "expert", "Plant").actor
    system = create_system(actor=actor, document=json.loads(sys.argv[1]))
    run = start_run(actor=actor, system=system)
    attempt = Attempt.at(run.job_kind, run.id)
    job = attempt.start()
    steps = {
        "finish": lambda: attempt.run(job),
        "start": lambda: start_run(actor=actor, system=system),
        "delete": lambda: delete_system(actor=actor, system=system),
    }
    faults = []

    def second():
        try:
            steps[sys.argv[3]]()
        except Exception as error:
            faults.append(type(error).__name__)

    def holds_up_another():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.fetchone()

    other = threading.Thread(target=second)

    def pause_before_the_history(execute, sql, *arguments):
        if "pg_advisory_xact_lock" in sql and other.ident is None:
            other.start()
            until(lambda: not other.is_alive() or holds_up_another())
        return execute(sql, *arguments)

    with connection.execute_wrapper(pause_before_the_history):
        steps[sys.argv[2]]()
    other.join()
    left = System.objects.filter(id=system.id).count() + Run.objects.filter(system_id=system.id).count()
    print(json.dumps([faults, left]))
"""


@pytest.mark.parametrize(
    ("first", "second", "faults"),
    [("finish", "delete", []), ("delete", "finish", []), ("start", "delete", []), ("delete", "start", ["Http404"])],
)
def test_they_take_turns(postgres_site, first, second, faults):
    printed = postgres_site.python(_RACE, json.dumps(store()), first, second)
    assert json.loads(printed.splitlines()[-1]) == [faults, 0]
