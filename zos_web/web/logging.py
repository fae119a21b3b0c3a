"""Log lines that carry the id of the request behind them, in the web server and in the worker alike."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str] = ContextVar("request_id", default="")


class LineFormatter(logging.Formatter):
    """One line an event: JSON for a collector, `key=value` for a terminal. Fields come in `extra={"fields": …}`."""

    def __init__(self, style: str = "text") -> None:
        super().__init__()
        self.as_json = style == "json"

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        fields = dict(getattr(record, "fields", {}))
        # Django reports a failed request after the middleware has returned, but passes the request along.
        if current := request_id.get() or getattr(getattr(record, "request", None), "id", ""):
            fields["request_id"] = current
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self.as_json:
            head = {"time": time, "level": record.levelname, "logger": record.name, "message": record.getMessage()}
            return json.dumps({**head, **fields, **({"traceback": trace} if trace else {})}, default=str)
        pairs = (f"{key}={json.dumps(value, ensure_ascii=False, default=str)}" for key, value in fields.items())
        return " ".join([time, record.levelname, record.getMessage(), *pairs]) + (f"\n{trace}" if trace else "")
