"""Lays monitors out for a terminal."""

import math
from collections.abc import Iterable, Iterator

from weldlife.core.errors import printable
from weldlife_api.v1 import common_pb2
from weldlife_api.v1 import monitors_pb2 as pb
from weldlife_cli.views.columns import table, utc

_RATES = ("damage_per_year", "remaining_life_years", "permissible_remaining_life_years")
_VERDICTS = {common_pb2.VERDICT_PASS: "PASS", common_pb2.VERDICT_FAIL: "FAIL"}


def monitors_table(monitors: Iterable[pb.Monitor]) -> str:
    rows = [["name", "detail", "samples", "next offset", "updated"]]
    rows[0] += ["verdict", "years left", "alarms", "critical notices"]
    for each in monitors:
        detail, status = f"{each.spec.detail.code} {each.spec.detail.category}".strip(), each.status
        years = years_left(each)
        rows.append(
            [
                each.name,
                detail or "own curve" * each.spec.HasField("curve"),
                str(each.samples),
                str(each.next_offset),
                utc(each.updated_unix_s),
                _VERDICTS.get(status.verdict, "-"),
                "-" if years < 0 else "unlimited" if years == math.inf else f"{years:.4g}",
                " ".join(alarm.code for alarm in status.alarms) or "-",
                " ".join(status.critical_notices) or "-",
            ]
        )
    return table(rows, indent="")


def years_left(monitor: pb.Monitor) -> float:
    """Return the permissible remaining life, or -1 if it is not known."""
    is_known = monitor.status.HasField("permissible_remaining_life_years")
    return monitor.status.permissible_remaining_life_years if is_known else -1


def outlook_view(reading: pb.ReadMonitorResponse) -> str:
    status = reading.monitor.status
    numbers = {"measured_damage": reading.damage, "spent_damage": status.spent_damage}
    numbers |= {name: getattr(reading, name) for name in _RATES if reading.HasField(name)}  # type: ignore[arg-type]
    rows = [(name, f"{value:.6g}") for name, value in numbers.items()]
    lines = [table([*rows, ("next_offset", str(reading.monitor.next_offset))])]
    lines += [
        f"  ALARM {printable(each.code)}: {printable(each.message)}" for each in status.alarms
    ]
    return "\n".join(lines)


def history_csv(history: pb.GetMonitorHistoryResponse) -> Iterator[str]:
    names = [field.name for field in pb.MonitorPeriod.DESCRIPTOR.fields]
    yield ",".join(["start", *names])
    for period in history.periods:
        numbers = (f"{getattr(period, name):.15g}" for name in names)
        yield ",".join([utc(history.start_unix_s + period.start_s), *numbers])


def checkpoints_table(checkpoints: Iterable[pb.Checkpoint]) -> str:
    rows = [
        [str(each.next_offset), utc(each.created_unix_s), "suspect samples" * each.before_suspect]
        for each in checkpoints
    ]
    return table([["next offset", "kept", "before"], *rows], indent="")
