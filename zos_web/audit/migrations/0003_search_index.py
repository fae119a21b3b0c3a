"""An index of the three-letter pieces of each record's search text.

It only makes a search for a rare word quick. A database that cannot have it gives the same answers without it.
"""

from contextlib import suppress
from typing import Any

from django.db import DatabaseError, migrations, transaction

STATEMENTS = {
    "sqlite": [
        "CREATE VIRTUAL TABLE audit_search USING fts5"
        "(search, content='', tokenize='trigram case_sensitive 1', detail=none, columnsize=0)",
        "INSERT INTO audit_search (rowid, search) SELECT number, search FROM audit_record",
        "CREATE TRIGGER audit_index AFTER INSERT ON audit_record"
        " BEGIN INSERT INTO audit_search (rowid, search) VALUES (NEW.number, NEW.search); END",
    ],
    "postgresql": [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        "CREATE INDEX audit_search ON audit_record USING gin (search gin_trgm_ops) WITH (gin_pending_list_limit=512)",
    ],
}


def add_index(apps: Any, schema_editor: Any) -> None:
    with suppress(DatabaseError), transaction.atomic(using=schema_editor.connection.alias):
        for statement in STATEMENTS[schema_editor.connection.vendor]:
            schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("audit", "0002_append_only")]
    operations = [migrations.RunPython(add_index)]
