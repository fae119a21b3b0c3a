"""Plain SQL must store and read what the ORM does. `ZOS_TEST_DATABASE=postgres` runs this on prepared statements."""

import uuid

import pytest

from tests.insurance.samples import plant
from zos_web.accounts.models import Organisation, Token, User
from zos_web.audit.models import Record
from zos_web.insurance.models import Quote
from zos_web.insurance.services.quotes import request_quote
from zos_web.web import plain_sql


def values_of(row):
    return [(type(value := getattr(row, field.attname)), value) for field in row._meta.fields]


@pytest.mark.parametrize("model", [Quote, Token, User, Organisation])
def test_a_row_is_read_as_the_orm_reads_it(model, insurer, work):
    request_quote(actor=insurer.actor, model=plant())
    work()
    stored = model.objects.first()
    for _ in range(4):  # the later ones are prepared
        assert values_of(plain_sql.get(model, stored.pk)) == values_of(stored)
    with pytest.raises(model.DoesNotExist):
        plain_sql.get(model, uuid.uuid4())


def test_a_row_is_written_as_the_orm_writes_it(insurer, work):
    quote = request_quote(actor=insurer.actor, model=plant(name="100 % 'плант' %s"))
    assert Quote.objects.filter(**{field.attname: getattr(quote, field.attname) for field in Quote._meta.fields}).get()
    work()
    assert Quote.objects.filter(status="done", net=1000, claim=None, finished_at__gt=quote.created_at).get() == quote
    assert Record.objects.filter(target_id=str(quote.pk), user_id=insurer.actor.user_id).count() == 2
