import pytest
from django.db import DatabaseError, connection

from tests.support.tampering import unguarded_history
from zos_web.audit import chain, triggers
from zos_web.audit.models import Record


@pytest.mark.django_db(transaction=True)
def test_triggers_that_are_lifted_are_noticed_and_can_be_made_again(admin):
    assert chain.verify().is_protected
    with unguarded_history():
        assert (chain.verify().fault, chain.verify().is_protected) == (None, False)
        assert "zos audit protect" in admin.pages.post("/audit/verify/").text
    triggers.make_again()
    assert chain.verify().is_protected
    with pytest.raises(DatabaseError), connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {Record._meta.db_table}")
