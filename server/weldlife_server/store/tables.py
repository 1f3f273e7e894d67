"""The store's tables. They are a stored format: a change needs a new version and a migration.

Times are seconds since 1970 by the database's clock, so hosts need not agree on the time.
"""

from typing import Any

import sqlalchemy as sa

FORMAT_VERSION = 2

metadata = sa.MetaData()


def _column(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, **{"nullable": False} | options)


store = sa.Table("weldlife_store", metadata, _column("format_version", sa.Integer))

jobs = sa.Table(
    "weldlife_jobs",
    metadata,
    _column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    _column("id", sa.Text, unique=True),
    _column("owner", sa.Text),
    _column("request_id", sa.Text, nullable=True),
    _column("input_sha256", sa.Text),
    _column("state", sa.Text),  # see jobs/states.py
    _column("cases", sa.BigInteger),
    _column("answered_cases", sa.BigInteger),
    _column("error_cases", sa.BigInteger),
    _column("failing_cases", sa.BigInteger),
    _column("retention_s", sa.Double, nullable=True),
    _column("created_unix_s", sa.Double),
    _column("finished_unix_s", sa.Double, nullable=True, index=True),
    _column("expires_unix_s", sa.Double, nullable=True, index=True),
    sa.UniqueConstraint("owner", "request_id"),
    sa.Index("weldlife_jobs_by_owner", "owner", "number"),
    sa.Index("weldlife_jobs_by_state", "state", "owner"),
    sqlite_autoincrement=True,
)

cases = sa.Table(
    "weldlife_cases",
    metadata,
    _column("job", sa.BigInteger, primary_key=True),
    _column("position", sa.BigInteger, primary_key=True),
    _column("lost_workers", sa.Integer, key="starts"),  # those lost with this case in hand
    _column("label", sa.LargeBinary),  # the request's id in UTF-8; PostgreSQL's text has no NUL
    _column("response", sa.LargeBinary, nullable=True),  # an AssessResponse
    _column("request", sa.LargeBinary, nullable=True),  # an AssessRequest, until it is answered
)

workers = sa.Table(
    "weldlife_heartbeats",
    metadata,
    _column("id", sa.Text, primary_key=True),
    _column("beat_unix_s", sa.Double),
    _column("timeout_s", sa.Double),
    _column("plugins_sha256", sa.Text),
)

monitors = sa.Table(
    "weldlife_monitors",
    metadata,
    _column("owner", sa.Text, primary_key=True),
    _column("name", sa.Text, primary_key=True),
    _column("stamp", sa.Text),  # new at every change but an append, which moves next_offset
    _column("next_offset", sa.BigInteger),
    _column("samples", sa.BigInteger),
    _column("created_unix_s", sa.Double),
    _column("updated_unix_s", sa.Double),
    _column("spec", sa.LargeBinary),  # a MonitorSpec, sealed: see seal.py
    _column("state", sa.LargeBinary),  # see monitors/state_format.py
)


def _of_monitor(name: str, *columns: Any) -> sa.Table:
    """What most appends leave alone is kept apart, as SQLite rewrites a whole row."""
    keys = (_column(key, sa.Text, primary_key=True) for key in ("owner", "name"))
    parent = sa.ForeignKeyConstraint(["owner", "name"], list(monitors.primary_key))
    return sa.Table(name, metadata, *keys, *columns, parent)


monitor_histories = _of_monitor(
    "weldlife_monitor_histories",
    _column("history", sa.LargeBinary, nullable=True),  # null until the first append
)

monitor_checkpoints = _of_monitor(
    "weldlife_monitor_checkpoints",
    _column("next_offset", sa.BigInteger, primary_key=True),
    _column("before_suspect", sa.Boolean),
    _column("created_unix_s", sa.Double),
    _column("snapshot", sa.LargeBinary),
)

# The last review of each monitor, null before the first. All of it can be worked out again.
monitor_statuses = _of_monitor(
    "weldlife_monitor_statuses",
    _column("stamp", sa.Text, nullable=True),
    _column("next_offset", sa.BigInteger, nullable=True),
    _column("reviewed_unix_s", sa.Double, nullable=True),
    _column("expires_unix_s", sa.Double, nullable=True),
    _column("alarms", sa.Text, nullable=True),  # their codes, joined by spaces
    _column("status", sa.LargeBinary, nullable=True),  # a MonitorStatus, sealed
)
