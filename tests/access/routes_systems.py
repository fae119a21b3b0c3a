from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.routes import BUILDERS, EVERY_ROLE, Route, once
from tests.systems import models
from zos_web.formats.model_file import write_json
from zos_web.systems import services

ANYHOW = {"If-Match": "*"}
SEEN = {"base": 2, "seen": 2}
NEW = {"name": "c", "record": {"probability": 0.5}}
FORMS = {"base": 2, "typed": [{"form": "evidence", "old": {}}]}
TYPED = {**SEEN, "name": "c", "kind": "probability", "probability": "0.5"}


@once
def system(w):
    """At revision 2."""
    created = services.create_system(actor=w.owner.actor, document={**models.small(), "name": w.secret})
    services.save_keys(actor=w.owner.actor, system=created, values={"cover": {"sum_insured": 1}})
    return created


def of_system(*more):
    return lambda w: [system(w).id, *more]


def spare(w):
    return [system(w).preconditions.get(name="spare").id]


def part(w):
    return [system(w).id, "preconditions", *spare(w)]


def outcome(w):
    return [system(w).id, system(w).outcomes.get().id]


def upload(w):
    return {"uploads": SimpleUploadedFile("model.json", write_json(models.small()).encode())}


def read(name, args, allowed=EVERY_ROLE, **options):
    return Route(name, "GET", allowed, args=args, **options)


def write(name, args, data=None, method="POST", **options):
    return Route(name, method, BUILDERS, args=args, data=lambda w: data or {}, **options)


def form(name, args, data):
    return [read(name, args, BUILDERS), write(name, args, data)]


WORKER = {"workforce": ["", "n0"], "workforce-n0-name": "stoker", "workforce-n0-daily_rate": "1"}
ROUTES = [
    read("systems:list", None),
    *form("systems:new", None, {"name": "New"}),
    write("systems:from_library", None, {"key": "boiler-room"}),
    read("systems:import", None, BUILDERS),
    Route("systems:import", "POST", BUILDERS, data=upload),
    *(read(f"systems:{name}", of_system()) for name in ("model", "figures", "names", "revisions")),
    read("systems:named", of_system(), data=lambda w: {"name": "y"}),
    read("systems:editor_state", of_system()),
    Route(
        "systems:editor_check",
        "POST",
        EVERY_ROLE,
        args=of_system(),
        data=lambda w: {"base": 2},
        recorded=False,
        json=True,
    ),
    Route("systems:editor_form", "POST", EVERY_ROLE, args=of_system(), data=lambda w: FORMS, recorded=False, json=True),
    write("systems:editor_read", of_system(), FORMS, recorded=False, json=True),
    write("systems:editor_save", of_system(), {"base": 2, "edits": [{"key": "spare"}]}, json=True),
    write("systems:preview_workforce", of_system(), SEEN, recorded=False),
    write("systems:preview_cover", of_system(), SEEN, recorded=False),
    read("systems:section", of_system("preconditions")),
    *(write(f"systems:{name}", of_system(), SEEN) for name in ("copy", "turn", "archive", "delete", "remove_cover")),
    *form("systems:settings", of_system(), {**SEEN, "name": "Other"}),
    *form("systems:workforce", of_system(), {**SEEN, **WORKER}),
    *form("systems:cover", of_system(), {**SEEN, "cover-sum_insured": "2"}),
    *form("systems:list_preconditions", of_system(), {"lines": "leak"}),
    write("systems:add_cause", of_system(), {"label": "leak"}),
    *form("systems:losses", outcome, {**SEEN, "losses": "", "norm": "0.1"}),
    *form("systems:add-occasions", of_system("y"), {**SEEN, "label": "job", "frequency": "3"}),
    *form("systems:part_new", of_system("preconditions"), TYPED),
    *form("systems:part", part, TYPED),
    *form("systems:delete_part", part, SEEN),
    write("systems:preview_new", of_system("preconditions"), TYPED, recorded=False),
    write("systems:preview", part, TYPED, recorded=False),
    read("systems:revision", of_system(1)),
    write("systems:restore", of_system(1), SEEN),
    read("systems:download", of_system(1), recorded=True),
    read("systems:openpsa", of_system(1)),
    read("systems:download_openpsa", of_system(1), recorded=True),
    read("systems-api:systems", None),
    write("systems-api:systems", None, models.small()),
    *(read(f"systems-api:{name}", of_system()) for name in ("system", "model", "revisions", "preconditions")),
    write("systems-api:system", of_system(), {"archived": True}, "PATCH"),
    write("systems-api:system", of_system(), None, "DELETE"),
    write("systems-api:model", of_system(), models.small(), "PUT", headers=lambda w: ANYHOW),
    read("systems-api:openpsa", of_system(), recorded=True),
    read("systems-api:openpsa-file", of_system(), recorded=True),
    read("systems-api:revision", of_system(1)),
    read("systems-api:revision-model", of_system(1)),
    write("systems-api:restore", of_system(1)),
    write("systems-api:preconditions", of_system(), NEW),
    read("systems-api:precondition", spare),
    write("systems-api:precondition", spare, NEW, "PUT", headers=lambda w: ANYHOW),
    write("systems-api:precondition", spare, None, "DELETE"),
]
