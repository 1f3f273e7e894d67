"""The monitors' alarms as Prometheus metrics."""

from collections.abc import Iterator

import sqlalchemy as sa
from prometheus_client.core import GaugeMetricFamily

from weldlife.monitor.alarms import CODES
from weldlife_server.config.logs import owner_label
from weldlife_server.store.database import Store, StoreError
from weldlife_server.store.tables import monitor_statuses as statuses

_MOST_NAMED = 1000


def alarm_metrics(store: Store) -> Iterator[GaugeMetricFamily]:
    """Only monitors in alarm have series of their own, and only so many."""
    alarms = statuses.c.alarms
    counts = sa.select(alarms, sa.func.count()).where(alarms != "").group_by(alarms)
    each = sa.select(statuses.c.owner, statuses.c.name, alarms).where(alarms != "")
    # Silence can strike all at once, and must not crowd the other alarms out.
    each = each.order_by(alarms == "silent", statuses.c.owner, statuses.c.name).limit(_MOST_NAMED)
    try:
        with store.reading() as connection:
            counted, rows = connection.execute(counts).all(), connection.execute(each).all()
    except StoreError:
        return
    total = GaugeMetricFamily(
        "weldlife_monitors_in_alarm", "Monitors of all owners, by alarm.", labels=["alarm"]
    )
    for code in CODES:
        total.add_metric([code], sum(count for codes, count in counted if code in codes.split()))
    one = GaugeMetricFamily(
        "weldlife_monitor_alarm", "1 while the alarm lasts.", labels=["owner", "monitor", "alarm"]
    )
    for owner, name, codes in rows:
        for code in codes.split():
            one.add_metric([owner_label(owner), name, code], 1)
    yield from (total, one)
