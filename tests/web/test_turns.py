"""The sharing of a web process, and transactions that step aside. tests/jobs/test_fairness.py has real processes."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from tests.support.installation import until
from tests.support.samples import MODEL
from zos_web.insurance.services import quotes
from zos_web.systems import model_cache, revisions, services
from zos_web.web import turns
from zos_web.web.turns import Limits, Ticket, Turns

ONE = Limits(user=1, organisation=1, total=1)


def test_waiting_organisations_and_their_users_are_called_in_turn():
    desk, first, called = Turns(seats=40), Ticket("a1", "A", ONE), []

    def visit(ticket):
        assert desk.take(ticket)
        called.append(ticket.user)
        desk.give_back(ticket)

    desk.take(first)
    with ThreadPoolExecutor(6) as pool:
        for number, user in enumerate(["a1", "a1", "a1", "a2", "b1", "b1"], 1):
            pool.submit(visit, Ticket(user, user[0].upper(), ONE))
            until(lambda number=number: len(desk._waiting) == number)
        desk.give_back(first)
    assert called == ["b1", "a2", "b1", "a1", "a1", "a1"]


def test_an_organisation_gets_half_of_the_free_seats():
    desk = Turns(seats=40)
    assert [sum(desk.sit(Ticket("user", name, None)) for _ in range(50)) for name in "ABC"] == [20, 10, 5]


def test_a_request_with_no_seat_is_refused_and_holds_nothing(owner, monkeypatch):
    desk = Turns(seats=0)
    monkeypatch.setattr(turns, "_turns", desk)
    monkeypatch.setattr(turns, "_CROWDED_PATIENCE", 0)
    held = [Ticket(owner.user.pk, owner.organisation.pk, turns.LIGHT) for _ in range(turns.LIGHT.user)]
    assert all(map(desk.take, held))
    refused = owner.api.get("/api/v1/systems/")
    assert (refused.status_code, refused["Retry-After"], owner.pages.get("/systems/").status_code) == (429, "10", 429)
    desk.give_back(held.pop())
    assert [owner.api.get("/api/v1/systems/").status_code for _ in range(3)] == [200] * 3


@pytest.mark.django_db(transaction=True)
def test_no_model_is_validated_inside_a_transaction(owner, monkeypatch, eager):
    from datetime import date

    from tests.logs.helpers import observations, send
    from zos_web.logs import links
    from zos_web.logs import services as logs
    from zos_web.logs.models import Upload
    from zos_web.runs.services import start_run

    inside = []
    for module, name in ((revisions, "validate_edited"), (model_cache, "validate_stored"), (quotes, "validate")):

        def spy(*arguments, validate=getattr(module, name), **options):  # noqa: B008
            inside.append(connection.in_atomic_block)
            return validate(*arguments, **options)

        monkeypatch.setattr(module, name, spy)
    monkeypatch.setattr(model_cache, "remember", lambda *_: None)
    monkeypatch.setattr(model_cache, "_models", {})
    monkeypatch.setattr("zos_web.jobs.broker.send", lambda *_: True)
    system = services.create_system(actor=owner.actor, document=MODEL)
    services.save_part(actor=owner.actor, system=system, section="preconditions", name="new", record={"probability": 0})
    services.delete_part(actor=owner.actor, system=system, section="preconditions", name="new")
    log = logs.create_log(actor=owner.actor, name="Days", kind="observations")
    entry = logs.add_entry(actor=owner.actor, log=log, values={"trials": 10, "events": 1})
    link = links.link_precondition(actor=owner.actor, log=log, precondition=system.preconditions.first())
    logs.correct_entry(actor=owner.actor, entry=entry, values={"trials": 10, "events": 2})
    logs.add_entry(actor=owner.actor, log=log, values={"date": date(2025, 1, 1), "trials": 5, "events": 0})
    imported = send(owner, observations((1, 20, 1), (2, 30, 0)), log.id)
    assert [one["code"] for one in imported["result"]["warnings"]].count("same_days") == 1
    assert system.preconditions.first().record["counts"] == {"events": 3, "trials": 65}
    assert not Upload.objects.exists()
    links.unlink(actor=owner.actor, link=link)
    start_run(actor=owner.actor, system=system)
    quotes.request_quote(actor=owner.actor, model=MODEL)
    assert len(inside) >= 8
    assert not any(inside)


@pytest.mark.django_db(transaction=True)
def test_an_edit_that_is_overtaken_while_it_is_validated_loses_neither_change(owner, monkeypatch):
    system, validate = services.create_system(actor=owner.actor, document=MODEL), revisions.validate_edited

    def add(name):
        services.add_parts(actor=owner.actor, system=system, section="preconditions", records={name: {}})

    def overtaken(*arguments):
        monkeypatch.setattr(revisions, "validate_edited", validate)
        add("theirs")
        return validate(*arguments)

    monkeypatch.setattr(revisions, "validate_edited", overtaken)
    add("ours")
    names = [*MODEL["preconditions"], "theirs", "ours"]
    assert list(system.head.document["preconditions"]) == [row.name for row in system.preconditions.all()] == names
