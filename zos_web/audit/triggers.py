"""The triggers that keep the history append-only: whether they stand as the migration made them, and their repair."""

from importlib import import_module

from django.db import connection, transaction

_MADE_BY = import_module("zos_web.audit.migrations.0002_append_only").STATEMENTS
_SQLITE_NAMES = ("audit_no_update", "audit_no_delete", "audit_no_replace")
# 58 is BEFORE UPDATE OR DELETE OR TRUNCATE; O and A fire in an ordinary session.
_POSTGRES_BODY = """
    SELECT prosrc FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE tgrelid = 'audit_record'::regclass AND tgname = 'audit_append_only' AND tgtype = 58
    AND tgenabled IN ('O', 'A') AND tgqual IS NULL AND tgattr = ''::int2vector
"""


def are_in_force() -> bool:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRES_BODY)
            return cursor.fetchall() == [(_MADE_BY["postgresql"][0].split("$$")[1],)]
        cursor.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        return set(_MADE_BY["sqlite"]) <= {sql for (sql,) in cursor.fetchall()}


@transaction.atomic
def make_again() -> None:
    drops = {
        "sqlite": [f"DROP TRIGGER IF EXISTS {name}" for name in _SQLITE_NAMES],
        "postgresql": [
            "DROP TRIGGER IF EXISTS audit_append_only ON audit_record",
            "DROP FUNCTION IF EXISTS audit_refuse() CASCADE",
        ],
    }
    with connection.cursor() as cursor:
        for statement in drops[connection.vendor] + _MADE_BY[connection.vendor]:
            cursor.execute(statement)
