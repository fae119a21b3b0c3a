import time
from typing import Any

import psycopg
from django.conf import settings
from django.db.backends.postgresql import base

_CHECK_SECONDS = 2
_PLAN_SECONDS = 5  # a plan that was made for a small table is slow once that has grown


class TimedConnection(psycopg.Connection[Any]):
    """The server's `statement_timeout` is no help when the server itself is frozen, or cut off."""

    seconds: float = _CHECK_SECONDS
    _plans_until = 0.0

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            return super().wait(gen, interval, timeout or self.seconds)
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:  # the answer never came
                self.pgconn.finish()
            raise

    def answers(self) -> bool:
        usual, self.seconds = self.seconds, _CHECK_SECONDS
        try:
            if time.monotonic() < self._plans_until:
                self.execute("")
            else:
                self.execute("DISCARD PLANS")
                self._plans_until = time.monotonic() + _PLAN_SECONDS
        except psycopg.Error:
            return False
        finally:
            self.seconds = usual
        return True


class DatabaseWrapper(base.DatabaseWrapper):
    def use_pool(self, seconds: float) -> None:
        """For a part of `zos serve`, before its first query. Commands keep a plain connection: a migration is long."""
        self.settings_dict.update(CONN_MAX_AGE=0, CONN_HEALTH_CHECKS=False, STATEMENT_SECONDS=seconds)
        self.settings_dict["OPTIONS"]["pool"] = {
            "connection_class": TimedConnection,
            "min_size": 0,
            "max_size": settings.ZOS_DATABASE_POOL,
            "timeout": 10,
            "max_idle": 60,
            "reconnect_timeout": 3,  # its pauses double, so a longer one would keep it away from a server that is back
        }

    def get_connection_params(self) -> dict[str, Any]:
        return super().get_connection_params() | {"prepare_threshold": 2}  # the ORM's own cursors never prepare

    def preparing_cursor(self) -> Any:
        """The server plans a statement that comes again only once. That is most of the cost of a simple one."""
        self.close_if_health_check_failed()
        self.ensure_connection()
        with self.wrap_database_errors:
            return self._prepare_cursor(psycopg.Cursor(self.connection))  # type: ignore[attr-defined]

    def get_new_connection(self, conn_params: Any) -> Any:
        """The pool's own check sleeps for a second or more after each dead connection, and they all die together."""
        connection = super().get_new_connection(conn_params)
        if self.pool and not connection.answers():
            self.pool.putconn(connection)
            self.pool.drain()
            return super().get_new_connection(conn_params)
        return connection

    def _configure_connection(self, connection: Any) -> bool:
        if seconds := self.settings_dict.get("STATEMENT_SECONDS"):
            connection.seconds = seconds + _CHECK_SECONDS
            # A client that is frozen inside a transaction must not keep its locks for ever.
            idle = 2 * settings.ZOS_DATABASE_TIMEOUT
            connection.execute(
                f"SET statement_timeout = {round(1000 * seconds)}; "
                f"SET idle_in_transaction_session_timeout = {round(1000 * idle)}"
            )
        return super()._configure_connection(connection)  # type: ignore[misc]
