from tests.logs.helpers import MODEL, observations, upload
from tests.support.routes import BUILDERS, EVERY_ROLE, Route, once
from zos_web.logs import imports, links, services
from zos_web.systems.services import create_system

ENTRY = {"date": "2025-02-03", "trials": 50, "events": 2}
TABLE = "name;probability\nno_ppe;0.25"


@once
def log(w):
    return services.create_log(actor=w.owner.actor, name=w.secret, kind="observations")


@once
def system(w):
    return create_system(actor=w.owner.actor, document=MODEL | {"name": w.secret})


@once
def entry(w):
    return services.add_entry(actor=w.owner.actor, log=log(w), values={"trials": 10, "events": 1})


@once
def link(w):
    return links.link_precondition(actor=w.owner.actor, log=entry(w).log, precondition=system(w).preconditions.first())


def journal(w):
    return {"file": upload(observations((1, 10, 1)), f"{w.secret}.csv")}


@once
def queued(w):
    return [imports.start_import(actor=w.owner.actor, log=log(w), **journal(w)).id]


@once
def imported(w):
    ids = queued(w)
    w.work()
    return ids


@once
def previewed(w):
    job = imports.start_import(actor=w.owner.actor, log=log(w), preview=True, keeps_upload=True, **journal(w))
    w.work()
    return [job.id]


def signed_table(w):
    page = w.owner.pages.post(f"/systems/{system(w).id}/precondition-table/", {"file": upload(TABLE)})
    return {"changes": page.context["signed"]}


def of_log(w):
    return [entry(w).log_id]


def of_entry(w):
    return [log(w).id, entry(w).id]


def of_link(w):
    return [log(w).id, link(w).id]


def of_precondition(w):
    return [link(w).precondition_id]


def of_system(w):
    return [system(w).id]


def new_log(w):
    return {"name": "New", "kind": "failures"}


ROUTES = [
    Route("logs:list", "GET", EVERY_ROLE),
    Route("logs:new", "GET", BUILDERS),
    Route("logs:new", "POST", BUILDERS, data=new_log),
    Route("logs:template", "GET", EVERY_ROLE, args=lambda w: ["failures", "xlsx"], private=False),
    Route("logs:upload_new", "GET", BUILDERS),
    Route("logs:upload_new", "POST", BUILDERS, data=journal),
    Route("logs:upload", "GET", BUILDERS, args=of_log),
    Route("logs:upload", "POST", BUILDERS, args=of_log, data=journal),
    Route("logs:import", "GET", BUILDERS, args=previewed),
    Route("logs:import", "POST", BUILDERS, args=previewed, data=lambda w: {"save": ""}),
    Route("logs:discard", "POST", BUILDERS, args=previewed),
    Route("logs:undo", "POST", BUILDERS, args=imported),
    Route("logs:detail", "GET", EVERY_ROLE, args=of_log),
    Route("logs:detail", "POST", BUILDERS, args=of_log, data=lambda w: ENTRY),
    Route("logs:edit", "GET", BUILDERS, args=of_log),
    Route("logs:edit", "POST", BUILDERS, args=of_log, data=lambda w: {"name": "Renamed"}),
    Route("logs:delete", "POST", BUILDERS, args=of_log),
    Route("logs:export", "GET", EVERY_ROLE, args=of_log, recorded=True),
    Route("logs:entry", "GET", BUILDERS, args=of_entry),
    Route("logs:entry", "POST", BUILDERS, args=of_entry, data=lambda w: ENTRY),
    Route("logs:delete_entry", "POST", BUILDERS, args=of_entry),
    Route("logs:choose_precondition", "GET", BUILDERS, args=lambda w: [link(w).log_id], data=lambda w: {"q": "ppe"}),
    Route("logs:link", "GET", BUILDERS, args=of_precondition),
    Route("logs:link", "POST", BUILDERS, args=of_precondition),
    Route("logs:unlink", "POST", BUILDERS, args=of_precondition),
    Route("logs:precondition_table", "GET", EVERY_ROLE, args=of_system),
    Route(
        "logs:precondition_table",
        "POST",
        BUILDERS,
        args=of_system,
        data=lambda w: {"file": upload(TABLE)},
        recorded=False,
    ),
    Route("logs:save_table", "POST", BUILDERS, args=of_system, data=signed_table),
    Route("logs:export_table", "GET", EVERY_ROLE, args=lambda w: [system(w).id, "csv"], recorded=True),
    Route("logs-api:logs", "GET", EVERY_ROLE),
    Route("logs-api:logs", "POST", BUILDERS, data=new_log),
    Route("logs-api:imports", "POST", BUILDERS, data=journal, multipart=True),
    Route("logs-api:import", "GET", BUILDERS, args=imported),
    Route("logs-api:undo", "POST", BUILDERS, args=imported),
    Route("logs-api:cancel", "POST", BUILDERS, args=queued),
    Route("logs-api:log", "GET", EVERY_ROLE, args=of_log),
    Route("logs-api:log", "PATCH", BUILDERS, args=of_log, data=lambda w: {"name": "Renamed"}),
    Route("logs-api:log", "DELETE", BUILDERS, args=of_log),
    Route("logs-api:estimate", "GET", EVERY_ROLE, args=of_log),
    Route("logs-api:entries", "GET", EVERY_ROLE, args=of_log),
    Route("logs-api:entries", "POST", BUILDERS, args=of_log, data=lambda w: ENTRY),
    Route("logs-api:entry", "GET", EVERY_ROLE, args=of_entry),
    Route("logs-api:entry", "PUT", BUILDERS, args=of_entry, data=lambda w: ENTRY),
    Route("logs-api:entry", "DELETE", BUILDERS, args=of_entry),
    Route("logs-api:log-imports", "GET", BUILDERS, args=of_log),
    Route("logs-api:log-imports", "POST", BUILDERS, args=of_log, data=journal, multipart=True),
    Route("logs-api:links", "GET", EVERY_ROLE, args=lambda w: [link(w).log_id]),
    Route(
        "logs-api:links",
        "POST",
        BUILDERS,
        args=of_log,
        data=lambda w: {"system": str(system(w).id), "precondition": "no_ppe"},
    ),
    Route("logs-api:link", "GET", EVERY_ROLE, args=of_link),
    Route("logs-api:link", "DELETE", BUILDERS, args=of_link),
    Route("logs-api:precondition-table", "GET", EVERY_ROLE, args=of_system, recorded=True),
    Route(
        "logs-api:precondition-table",
        "POST",
        BUILDERS,
        args=of_system,
        data=lambda w: {"file": upload(TABLE)},
        multipart=True,
    ),
]
