"""For the few statements that every request or job makes. The ORM takes longer to write one than it takes to run."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import Any, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

Row = TypeVar("Row", bound=Model)


def fetch(sql: str, *values: Any) -> list[Any]:
    with _executed(sql, values) as cursor:
        return cursor.fetchall()


def change(sql: str, *values: Any) -> int:
    """Returns how many rows were changed."""
    with _executed(sql, values) as cursor:
        return cursor.rowcount


def table(model: type[Model]) -> str:
    return f'"{model._meta.db_table}"'


@cache
def columns(*models: type[Model]) -> str:
    return ", ".join(f'{table(model)}."{field.column}"' for model in models for field in model._meta.fields)


def instance(model: type[Row], values: Iterator[Any]) -> Row:
    """Takes from `values` what a SELECT gave for the model's `columns`."""
    database, names, found = connections[DEFAULT_DB_ALIAS], [], []
    for (name, column, converters), value in zip(_readers(model), values, strict=False):
        for convert in converters:
            value = convert(value, column, database)
        names.append(name)
        found.append(value)
    return model.from_db(DEFAULT_DB_ALIAS, names, found)


def get(model: type[Row], key: UUID) -> Row:
    if not (rows := fetch(f"SELECT {columns(model)} FROM {table(model)} WHERE id = %s", key)):
        raise model.DoesNotExist  # type: ignore[attr-defined]
    return instance(model, iter(rows[0]))


def insert(row: Model) -> None:
    """Of a row that has its key. Its `save` is not called."""
    database, fields = connections[DEFAULT_DB_ALIAS], row._meta.fields
    change(_insertion(type(row)), *(field.get_db_prep_save(field.pre_save(row, True), database) for field in fields))


def update(row: Model, names: Collection[str]) -> bool:
    """Writes those fields. False if the row is gone."""
    database, fields = (
        connections[DEFAULT_DB_ALIAS],
        [field for field in row._meta.fields if field.name in names or field.attname in names],
    )
    settings = ", ".join(f'"{field.column}" = %s' for field in fields)
    values = (field.get_db_prep_save(field.pre_save(row, False), database) for field in fields)
    return bool(change(f"UPDATE {table(type(row))} SET {settings} WHERE id = %s", *values, row.pk))


@cache
def _insertion(model: type[Model]) -> str:
    names = [f'"{field.column}"' for field in model._meta.fields]
    return f"INSERT INTO {table(model)} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})"


@cache
def _readers(model: type[Model]) -> list[tuple[str, Any, list[Callable[..., Any]]]]:
    database: Any = connections[DEFAULT_DB_ALIAS]
    own = {field.attname: field.get_col(model._meta.db_table) for field in model._meta.fields}
    return [
        (name, column, database.ops.get_db_converters(column) + column.get_db_converters(database))
        for name, column in own.items()
    ]


@contextmanager
def _executed(sql: str, values: Sequence[Any]) -> Iterator[Any]:
    """A cursor that failed is closed too. Left to the collector, it waits for its own connection in some other thread,
    which on SQLite may hold the lock that this connection is waiting for."""
    database: Any = connections[DEFAULT_DB_ALIAS]
    if database.vendor == "sqlite":
        values = [_for_sqlite(value, database) for value in values]
    with getattr(database, "preparing_cursor", database.cursor)() as cursor:
        cursor.execute(sql, values)
        yield cursor


def _for_sqlite(value: Any, database: Any) -> Any:
    if isinstance(value, datetime):
        return database.ops.adapt_datetimefield_value(value)
    return value.hex if isinstance(value, UUID) else value
