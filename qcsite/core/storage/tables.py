"""Any model's rows as lines of JSON that read the same into SQLite and PostgreSQL."""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Field, Model
from django.utils.duration import duration_iso_string

_BATCH = 2000


def columns_of(model: type[Model]) -> "dict[str, Field[Any, Any]]":
    return {field.attname: field for field in model._meta.local_concrete_fields if not field.generated}


def dump_rows(source: BaseDatabaseWrapper, model: type[Model]) -> Iterator[bytes]:
    query = model._base_manager.order_by("pk").values_list(*columns_of(model)).query
    spell = json.JSONEncoder(default=_spelling, separators=(",", ":")).encode
    for row in query.get_compiler(connection=source).results_iter(chunked_fetch=True, chunk_size=_BATCH):
        yield spell(row).encode() + b"\n"


def load_rows(model: type[Model], columns: Sequence[str], lines: Iterable[bytes]) -> int:
    """Plain inserts, so that no default or clock puts its own value in. Gives the number of rows."""
    database = connections[DEFAULT_DB_ALIAS]
    fields = [columns_of(model)[name] for name in columns]
    quote = database.ops.quote_name
    names, marks = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
    rows = (
        [field.get_db_prep_save(field.to_python(value), database) for field, value in zip(fields, row, strict=True)]
        for row in map(json.loads, lines)
    )
    count = 0
    with database.cursor() as cursor:
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({marks})", batch)
            count += len(batch)
    return count


def last_key(source: BaseDatabaseWrapper, model: type[Model]) -> int | None:
    """The highest key ever given out. The audit trail names removed records by key, so none may be used twice."""
    if model._meta.auto_field is None:
        return None
    with source.cursor() as cursor:
        if source.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _key_column(model))
        key: int | None = cursor.fetchone()[0]
    return key


def set_last_key(model: type[Model], key: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [model._meta.db_table, key])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_key_column(model), key])


def empty_tables(models: Iterable[type[Model]]) -> None:
    tables = [model._meta.db_table for model in models]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables, reset_sequences=True))


def _key_column(model: type[Model]) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), model._meta.pk.column]


def _spelling(value: object) -> str:
    """Not Django's encoder, which drops the microseconds that the audit chain's hashes cover."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")
