from tests.runs.samples import store
from tests.support.routes import BUILDERS, EVERY_ROLE, Route, once
from zos_web.runs.services import start_run
from zos_web.systems.services import create_system


@once
def system(w):
    return create_system(actor=w.owner.actor, document=store(name=w.secret))


@once
def queued(w):
    return start_run(actor=w.owner.actor, system=system(w))


@once
def done(w):
    run = queued(w)
    w.work()
    return run


def of_system(w):
    return [system(w).id]


def of_run(w):
    return [done(w).id]


ROUTES = [
    Route("runs:list", "GET", EVERY_ROLE, args=of_system),
    Route("runs:latest", "GET", EVERY_ROLE, args=of_system),
    Route("runs:start", "POST", BUILDERS, args=of_system),
    Route("runs:analyse", "GET", BUILDERS, args=of_system),
    Route("runs:analyse", "POST", BUILDERS, args=of_system),
    Route("runs:detail", "GET", EVERY_ROLE, args=of_run),
    Route("runs:repeat", "POST", BUILDERS, args=of_run),
    Route("runs:tree", "GET", EVERY_ROLE, args=of_run),
    Route("runs:table", "GET", EVERY_ROLE, args=lambda w: [done(w).id, "evidence"]),
    Route("runs:picture", "GET", EVERY_ROLE, args=lambda w: [done(w).id, "measures"], recorded=True),
    Route("runs-api:system-runs", "GET", EVERY_ROLE, args=of_system),
    Route("runs-api:system-runs", "POST", BUILDERS, args=of_system),
    Route("runs-api:run", "GET", EVERY_ROLE, args=of_run),
    Route("runs-api:cancel", "POST", BUILDERS, args=lambda w: [queued(w).id]),
]
