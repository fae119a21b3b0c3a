"""The PostgreSQL and Redis that tests and benchmarks borrow. They touch only databases and keys of their own."""

import os
from functools import cache

import psycopg
import redis

POSTGRES = os.environ.get("ZOS_TEST_POSTGRES", "postgres://postgres@127.0.0.1:5432").rstrip("/")
REDIS = os.environ.get("ZOS_TEST_REDIS", "redis://127.0.0.1:6379/0")


def postgres_url(database):
    return f"{POSTGRES}/{database}"


def ask_postgres(statement, values=None):
    with psycopg.connect(postgres_url("postgres"), autocommit=True, connect_timeout=5) as connection:
        cursor = connection.execute(statement, values)
        return cursor.fetchall() if cursor.description else None


@cache
def missing_services():
    """What to tell someone who has not got them; None if both answer."""
    try:
        ask_postgres("SELECT 1")
    except psycopg.Error:
        return f"PostgreSQL does not answer at {POSTGRES}: start it, or set ZOS_TEST_POSTGRES to a server's URL"
    try:
        redis.Redis.from_url(REDIS, socket_connect_timeout=5).ping()
    except redis.RedisError:
        return f"Redis does not answer at {REDIS}: start it, or set ZOS_TEST_REDIS to a server's URL"
    return None
