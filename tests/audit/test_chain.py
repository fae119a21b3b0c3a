import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from tests.support.tampering import unguarded_history
from zos_web.accounts.models import User
from zos_web.accounts.services.tokens import create_token
from zos_web.audit.chain import Head, current_head, verify
from zos_web.audit.models import Record
from zos_web.audit.services import Target, record
from zos_web.engine.problems import InputError
from zos_web.web.actor import Actor

THING = Target("thing", 1, "Котёл")


@pytest.fixture
def history(db):
    return [record(Actor.system(), "thing.changed", THING, {"n": n}, {"n": n + 1}) for n in range(5)]


def fault(noted=None):
    return verify(noted).fault.text()


def test_an_untouched_chain_verifies_up_to_its_head(history):
    verdict = verify(Head(3, history[2].hash))
    assert (verdict.fault, verdict.head) == (None, Head(5, history[-1].hash))


def test_the_hash_of_a_record_is_the_same_in_every_release():
    moment = datetime.fromisoformat("2026-01-02T06:04:05+03:00")
    entry = Record(number=1, time=moment, username="эксперт", before="null", after='{"a": 1}', previous_hash="0" * 64)
    assert entry.computed_hash() == "53c79b574d1c03b34dcfb295b1a45e2d7baf353438c9e7a4dcce250b987ce301"


def test_awkward_values_verify_after_the_database_has_stored_them(db):
    after = {"я": 1e-300, "b": Decimal("1.10"), "a": [1.0, 10**30, "\0 \ud800 😀"], "when": timezone.now()}
    record(Actor(username="x\0"), "thing.changed", Target("thing", 1, "\ud800"), after=after)
    assert verify().fault is None
    assert list(Record.objects.get().after_value) == ["я", "b", "a", "when"]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE audit_record SET username = 'other' WHERE number = 2",
        "DELETE FROM audit_record WHERE number = 5",
        {
            "sqlite": "INSERT OR REPLACE INTO audit_record SELECT * FROM audit_record",
            "postgresql": "TRUNCATE audit_record",
        },
    ],
)
def test_the_database_refuses_to_change_the_history(history, statement):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        connection.cursor().execute(statement if isinstance(statement, str) else statement[connection.vendor])
    assert verify().head.number == 5


@pytest.mark.parametrize("field", [field for field in Record._meta.fields if not field.primary_key], ids=str)
def test_a_change_to_any_column_names_the_record(history, field):
    others = {"UUIDField": "0" * 31 + "1", "DateTimeField": timezone.now() - timedelta(days=1)}
    with unguarded_history():
        Record.objects.filter(number__in=[3, 4]).update(**{field.name: others.get(field.get_internal_type(), "x")})
    assert fault() == "Record 3 was altered"


@pytest.mark.parametrize("number", [1, 3])
def test_a_removed_record_is_named(history, number):
    with unguarded_history():
        Record.objects.filter(number=number).delete()
    assert fault() == f"Record {number} is missing"


def test_a_record_rewritten_with_its_hash_no_longer_joins_the_next(history):
    history[2].username = "other"
    history[2].hash = history[2].computed_hash()
    with unguarded_history():
        history[2].save(force_update=True)
    assert fault() == "Record 3 or 4 was altered: they no longer join"


def test_a_cut_tail_shows_against_a_noted_head_even_after_new_records(history):
    noted = Head.parse(f" {current_head()}\n")
    with unguarded_history():
        Record.objects.filter(number__gt=3).delete()
    assert verify().fault is None
    assert fault(noted).startswith("Records 4 to 5 are missing")
    for _ in range(3):
        record(Actor.system(), "thing.changed", THING)
    assert fault(noted).startswith("Record 5 differs from the noted head")


@pytest.mark.parametrize("text", ["", "5", "a" * 64, f"0:{'a' * 64}", f"5:{'a' * 63}"])
def test_a_mistyped_head_is_refused(text):
    with pytest.raises(InputError, match="number, a colon"):
        Head.parse(text)


def test_a_write_that_is_rolled_back_leaves_no_record_and_no_gap(history):
    with transaction.atomic():
        record(Actor.system(), "thing.changed", THING)
        transaction.set_rollback(True)
    assert record(Actor.system(), "thing.changed", THING).number == 6


def test_writers_at_the_same_time_make_one_chain(transactional_db):
    def write(writer):
        for n in range(20):
            with transaction.atomic():
                record(Actor.system(), "thing.changed", THING, after={"writer": writer, "n": n})
        connection.close()

    with ThreadPoolExecutor(6) as threads:
        list(threads.map(write, range(6)))
    verdict = verify()
    assert (verdict.fault, verdict.head.number) == (None, 120)


def test_a_writer_that_refers_to_a_locked_row_does_not_deadlock_with_its_holder(transactional_db, owner):
    locked = threading.Event()

    def hold_the_row():
        with transaction.atomic():
            User.objects.select_for_update().get(pk=owner.user.pk)
            locked.set()
            time.sleep(0.3)  # for the other to come to its commit
            record(Actor.system(), "thing.changed", THING)
        connection.close()

    with ThreadPoolExecutor(1) as threads:
        holder = threads.submit(hold_the_row)
        locked.wait(30)
        create_token(actor=owner.actor, user=owner.user, name="second")
        holder.result()
    assert [entry.action for entry in Record.objects.order_by("-number")[:2]] == ["token.created", "thing.changed"]
