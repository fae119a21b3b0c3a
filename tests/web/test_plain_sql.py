import pytest
from django.db import IntegrityError, connection, transaction

from zos_web.web import plain_sql
from zos_web.web.models import Submission


def test_the_cursor_of_a_statement_that_failed_is_closed(db):
    cursors = []

    def watch(execute, sql, values, many, context):
        cursors.append(context["cursor"].cursor)
        return execute(sql, values, many, context)

    plain_sql.insert(Submission(key="taken"))
    with pytest.raises(IntegrityError), transaction.atomic(), connection.execute_wrapper(watch):
        plain_sql.insert(Submission(key="taken"))
    with pytest.raises(connection.Database.Error, match="closed"):
        cursors[0].execute("SELECT 1")
