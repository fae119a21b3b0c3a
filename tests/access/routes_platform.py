from tests.conftest import PLANT
from tests.jobs.probe.models import Probe
from tests.support.people import make_person
from tests.support.routes import ADMINS, ANYONE, BUILDERS, EVERY_ROLE, OPERATORS, Route, once
from zos_web.accounts.services import tokens, users
from zos_web.jobs.services import submit
from zos_web.systems.services import create_system


@once
def person(w):
    return make_person(w.secret, "expert", PLANT)


@once
def token(w):
    return tokens.create_token(actor=w.owner.actor, user=w.owner.user, name=w.secret)[0]


@once
def job(w):
    return submit(actor=w.owner.actor, job=Probe())


@once
def system(w):
    return create_system(actor=w.owner.actor, document={"format": "zos/1", "name": w.secret})


@once
def new_password(w):
    for caller in (*w.members.values(), *w.outsiders.values()):
        caller.user.set_password("the old password")
        caller.user.save()
    return {"old_password": "the old password", "new_password": "a long new one", "repeated": "a long new one"}


@once
def deactivated(w):
    users.set_active(actor=w.admin.actor, user=person(w).user, active=False)
    return [person(w).user.pk]


def with_person(w):
    """An empty query, once there is something that outsiders must not see."""
    person(w), token(w)
    return {}


def of_person(w):
    return [person(w).user.pk]


def of_job(w):
    return [job(w).job_kind, job(w).pk]


def of_organisation(w):
    return [w.owner.organisation.pk]


ROUTES = [
    Route("home", "GET", EVERY_ROLE),
    Route("health", "GET", ANYONE),
    Route("readiness", "GET", ANYONE),
    Route("metrics", "GET", ANYONE, off=True),
    Route("accounts:sign-on", "GET", ANYONE, off=True),
    Route("accounts:sign-on-callback", "GET", ANYONE, off=True),
    Route("schema", "GET", ANYONE),
    Route("api-docs", "GET", ANYONE),
    Route("language", "POST", ANYONE, data=lambda w: {"language": "en"}, recorded=False),
    Route("accounts:sign-in", "GET", ANYONE),
    Route("accounts:sign-in", "POST", ANYONE, data=lambda w: {"username": "owner", "password": w.owner.password}),
    Route("accounts:sign-out", "POST", EVERY_ROLE),
    Route("accounts:password", "GET", EVERY_ROLE),
    Route("accounts:password", "POST", EVERY_ROLE, data=new_password),
    Route("accounts:tokens", "GET", EVERY_ROLE, data=with_person),
    Route("accounts:tokens", "POST", EVERY_ROLE, data=lambda w: {"name": "program", "scope": "read", "days": 30}),
    Route("accounts:revoke-token", "POST", BUILDERS, args=lambda w: [token(w).pk]),
    Route("accounts:people", "GET", ADMINS, data=with_person),
    Route("accounts:new-person", "GET", ADMINS),
    Route(
        "accounts:new-person",
        "POST",
        ADMINS,
        data=lambda w: {"username": "stoker", "role": "expert", "organisation": w.owner.organisation.pk},
        private=True,
    ),
    Route("accounts:person", "GET", ADMINS, args=of_person),
    Route("accounts:person", "POST", ADMINS, args=of_person, data=lambda w: {"role": "insurer"}),
    Route("accounts:reset-password", "POST", ADMINS, args=of_person),
    Route("accounts:deactivate", "POST", ADMINS, args=of_person),
    Route("accounts:reactivate", "POST", ADMINS, args=deactivated),
    Route("accounts:organisations", "GET", OPERATORS),
    Route("accounts:organisations", "POST", OPERATORS, data=lambda w: {"name": "New"}),
    Route("accounts:organisation", "GET", OPERATORS, args=of_organisation),
    Route("accounts:organisation", "POST", OPERATORS, args=of_organisation, data=lambda w: {"name": "Renamed"}),
    Route("audit:list", "GET", ADMINS, data=with_person),
    Route("audit:list", "GET", OPERATORS, data=lambda w: {"of": "installation"}),
    Route("audit:export", "GET", ADMINS, data=with_person, recorded=True),
    Route("audit:export", "GET", OPERATORS, data=lambda w: {"of": "installation"}, recorded=True),
    Route("audit:verify", "GET", ADMINS),
    Route("audit:verify", "POST", ADMINS),
    Route("audit:system", "GET", BUILDERS, args=lambda w: [system(w).pk]),
    Route("audit-api:list", "GET", ADMINS, data=with_person),
    Route("jobs:progress", "GET", EVERY_ROLE, args=of_job),
    Route("jobs:cancel", "POST", BUILDERS, args=of_job),
]
