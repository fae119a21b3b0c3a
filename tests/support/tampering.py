"""What someone with full control of the database could do to the audit history."""

from contextlib import contextmanager

from django.db import connection


@contextmanager
def unguarded_history():
    """Lifts the triggers that keep the history append-only, and yields a cursor."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            lift, restore = (
                ["ALTER TABLE audit_record DISABLE TRIGGER USER"],
                ["ALTER TABLE audit_record ENABLE TRIGGER USER"],
            )
        else:
            triggers = cursor.execute("SELECT name, sql FROM sqlite_master WHERE name LIKE 'audit_no_%%'").fetchall()
            lift, restore = [f"DROP TRIGGER {name}" for name, _ in triggers], [sql for _, sql in triggers]
        for statement in lift:
            cursor.execute(statement)
        try:
            yield cursor
        finally:
            for statement in restore:
                cursor.execute(statement)
