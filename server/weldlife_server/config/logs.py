"""Logs to standard error, one record a line. A record's `extra` becomes its fields."""

import datetime
import json
import logging
import re
import sys
from contextvars import ContextVar
from typing import Any

from weldlife_server.config.settings import Settings

_STANDARD = {*logging.makeLogRecord({}).__dict__, "message", "asctime"}
_PASSWORD = re.compile(r"(?<=://)([^\s:/@]*):\S*@|(password=)[^\s&]+")

current_owner: ContextVar[str] = ContextVar("owner", default="")
"""For whom this thread is working. Each of its records names them."""


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        fields: dict[str, Any] = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": without_passwords(record.getMessage()),
            "logger": record.name,
            "pid": record.process,
        }
        fields["owner"] = current_owner.get()
        fields |= {name: value for name, value in vars(record).items() if name not in _STANDARD}
        fields["owner"] = owner_label(fields["owner"])
        if not fields["owner"]:
            del fields["owner"]
        if record.exc_info:
            fields["exception"] = without_passwords(self.formatException(record.exc_info))
        if self._as_json:
            return json.dumps(fields, default=str)
        # Quoted, so that a caller's text cannot forge a line.
        head = [fields.pop("time"), fields.pop("level"), json.dumps(fields.pop("message"))[1:-1]]
        return " ".join(head + [f"{k}={json.dumps(v, default=str)}" for k, v in fields.items()])


class _WithoutEchoes(logging.Filter):
    """While the database is away, its pollers would say so many times a second."""

    def __init__(self) -> None:
        super().__init__()
        self._period = 0
        self._said: set[tuple[str, str]] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name != "dbos" and not hasattr(record, "cause"):
            return True
        if (period := int(record.created // 10)) != self._period:
            self._period, self._said = period, set()
        words = (record.getMessage(), getattr(record, "cause", ""))
        is_new = words not in self._said
        self._said.add(words)
        return is_new


def owner_label(owner: str) -> str:
    """Name an owner as the tokens file does. Of a nameless token's digest, the start will do."""
    return owner[:19] if owner.startswith("sha256:") else owner.removeprefix("name:")


def without_passwords(text: str) -> str:
    """Blank the passwords of any database URLs, which a library may have put in its message."""
    return _PASSWORD.sub(lambda found: f"{found[2]}***" if found[2] else f"{found[1]}:***@", text)


def start_logging(settings: Settings) -> None:
    """Send our records, and libraries' warnings, through one formatter."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter(settings.log_format == "json"))
    handler.addFilter(_WithoutEchoes())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("weldlife").setLevel(settings.log_level.upper())
    # DBOS installs a handler of its own unless it finds one.
    logging.getLogger("dbos").addHandler(logging.NullHandler())
