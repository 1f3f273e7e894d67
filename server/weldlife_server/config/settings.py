"""The service's settings: from flags, then WELDLIFE_* variables, then a TOML file.

The command builds its flags from this module, so it must stay quick to import.
"""

# ruff: noqa: RUF009 - `_setting` returns a field

import dataclasses
import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

if TYPE_CHECKING:
    import weldlife as wl

_FLAG_WORDS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def _setting(default: Any, help: str, *, worker: bool = False, **rules: Any) -> Any:
    """`worker` marks what `weldlife worker` takes too. Rules: least, most, choices, metavar."""
    return dataclasses.field(default=default, metadata={"help": help, "worker": worker, **rules})


def _engine_limit(help: str) -> Any:
    return _setting(None, help, worker=True, least=1)


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    listen: str = _setting("127.0.0.1:50051", "Port 0 takes a free one.", metavar="HOST:PORT")
    http_listen: str | None = _setting(
        None, "Also serve HTTP/JSON and the console.", metavar="HOST:PORT"
    )
    http_origins: str | None = _setting(
        None, "The origins of other web pages that may call it, with commas.", metavar="URLS"
    )
    data_dir: Path = _setting(Path("weldlife-data"), "The SQLite store's folder.", worker=True)
    database_url: str | None = _setting(
        None, "Keep the store in this PostgreSQL database instead.", worker=True, metavar="URL"
    )
    codes_dir: Path | None = _setting(None, "A folder of codes in TOML.", worker=True)
    workers: int | None = _setting(
        None, "Workers to start; by default one a core, up to 4.", least=0, most=1024
    )
    worker_timeout_s: float = _setting(
        10.0, "Others take over a worker's cases after this silence.", worker=True, least=1
    )
    retention_s: float | None = _setting(None, "Delete jobs this long after they finish.", least=0)
    drain_s: float = _setting(30.0, "Time for work to end after SIGTERM.", worker=True, least=0)

    tls_cert: Path | None = _setting(None, "The server's certificate chain, in PEM.")
    tls_key: Path | None = _setting(None, "Its private key, in PEM.")
    tls_client_ca: Path | None = _setting(None, "Require client certificates signed by this CA.")
    tokens_file: Path | None = _setting(None, "Require a token of this file's OWNER TOKEN lines.")
    insecure: bool = _setting(False, "Listen beyond loopback without TLS and authentication.")

    health_listen: str | None = _setting(None, "A plain port for health.", metavar="HOST:PORT")
    metrics_listen: str | None = _setting(None, "Serve Prometheus metrics.", metavar="HOST:PORT")
    public_probes: bool = _setting(False, "Let those two open ports listen beyond loopback.")
    log_level: str = _setting(
        "info", "debug logs every call.", worker=True, choices=("debug", "info", "warning", "error")
    )
    log_format: str = _setting("json", "Of standard error.", worker=True, choices=("json", "text"))

    max_message_bytes: int = _setting(
        256 << 20, "One message, or one answer of a job.", worker=True, least=1024, most=900 << 20
    )
    max_json_bytes: int = _setting(48 << 20, "One request in JSON.", least=1024)
    max_concurrent_calls: int = _setting(256, "Calls in progress, and as many watches.", least=1)
    max_batch_cases: int = _setting(1_000_000, "Cases in one batch or job.", least=1)
    max_queued_jobs: int = _setting(10_000, "Unfinished jobs of one owner.", least=1)
    max_job_case_s: float = _setting(
        86400.0, "Time for a case in a job, or in an outside plugin.", worker=True, least=0.1
    )
    max_file_bytes: int = _setting(32 << 20, "A data file that is sent to be read.", least=1)
    max_unpacked_bytes: int = _setting(
        256 << 20, "Its content, unpacked.", least=1 << 20, most=1e15
    )
    max_file_samples: int = _setting(4_000_000, "The samples or rows of its loading.", least=1)
    max_file_s: float = _setting(300.0, "Time to read it.", least=0.1)
    max_monitors: int = _setting(100_000, "Monitors of one owner.", least=1)
    max_monitor_residue_points: int = _setting(1_000_000, "A monitor's residue.", least=1)

    max_nesting: float | None = _engine_limit("Depth of mixed loadings.")
    max_repeats: float | None = _engine_limit("Repeats of a loading.")
    max_residue_points: float | None = _engine_limit("A history's residue.")
    max_kept_cycles: float | None = _engine_limit("Cycles kept one by one.")
    max_monte_carlo_samples: float | None = _engine_limit("Monte Carlo samples.")
    max_mesh_nodes: float | None = _engine_limit("Nodes of a finite-element mesh.")
    max_node_samples: float | None = _engine_limit("Nodes times samples of a model.")

    def engine_limits(self) -> "wl.Limits":
        import attrs

        import weldlife as wl

        given = {name: getattr(self, name, None) for name in attrs.fields_dict(wl.Limits)}
        return wl.Limits(**{name: value for name, value in given.items() if value is not None})

    def enforce(
        self, limit: str, amount: float, field: str, worded: Callable[[str], str] = str
    ) -> None:
        """Refuse an amount above the named limit, in the engine's words."""
        if amount > (allowed := getattr(self, limit)):
            from weldlife import LimitError

            problem = f"{amount:.12g} exceeds the limit {limit} = {allowed:.12g}"
            raise LimitError(field, worded(problem))

    def as_text(self, *names: str) -> dict[str, str]:
        """Return the named settings in the form that `from_text` reads."""
        return {name: str(value) for name in names if (value := getattr(self, name)) is not None}

    @classmethod
    def from_text(cls, values: Mapping[str, str]) -> "Settings":
        return cls(**{name: _parsed(name, value, name) for name, value in values.items()})


FIELDS = {field.name: field for field in dataclasses.fields(Settings)}
WORKER_SETTINGS = tuple(name for name, field in FIELDS.items() if field.metadata["worker"])


def kind_of(name: str) -> Any:
    """Return the setting's type, None aside."""
    return (get_args(FIELDS[name].type) or [FIELDS[name].type])[0]


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def load_settings(flags: Mapping[str, Any], config: Path | None = None) -> Settings:
    """Merge the three sources. A flag that is None, or a variable that is empty, is not given."""
    sources = [{} if config is None else _from_file(config), {}, {}]
    for name in FIELDS:
        if text := os.environ.get(variable := f"WELDLIFE_{name.upper()}"):
            sources[1][name] = _parsed(name, text, variable)
        if flags.get(name) is not None:
            sources[2][name] = _parsed(name, flags[name], flag_of(name))
    values: dict[str, Any] = {}
    for source in sources:
        if "data_dir" in source:  # the strongest source that names a store decides which
            values.pop("database_url", None)
        values |= source
    return Settings(**values)


def _from_file(config: Path) -> dict[str, Any]:
    import tomllib

    from weldlife.core.errors import InputError, unknown_name

    try:
        table = tomllib.loads(config.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(str(config), f"cannot be read: {error}") from None
    values = {}
    for name, given in table.items():
        if name not in FIELDS:
            raise unknown_name(str(config), "setting", name, FIELDS)
        value = _parsed(name, given, f"{config}: {name}")
        values[name] = config.parent / value if isinstance(value, Path) else value
    return values


def _parsed(name: str, given: Any, place: str) -> Any:
    kind, rules = kind_of(name), FIELDS[name].metadata
    value: Any
    if kind is bool:
        value, wanted = _FLAG_WORDS.get(str(given).lower()), "true or false"
    elif kind in (int, float):
        least, most = rules["least"], rules.get("most", 1e9 if name.endswith("_s") else 1e300)
        value = _number(given, kind, least, most)
        wanted = f"a {'whole ' * (kind is int)}number, at least {least}"
        wanted += f" and at most {most:.12g}" * (most < 1e300)
    else:
        choices = rules.get("choices", [given])
        value = given if isinstance(given, str) and given and given in choices else None
        wanted = f"one of {', '.join(choices)}" if "choices" in rules else "text, and not empty"
    if value is None:
        from weldlife.core.errors import InputError, shown

        got = "" if name == "database_url" else f"got {shown(given)}; "
        raise InputError(place, f"{got}must be {wanted}")
    return Path(os.path.expanduser(str(value))) if kind is Path else value  # noqa: PTH111


def _number(given: Any, kind: Any, least: float, most: float) -> Any:
    try:
        number = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        return None
    if not least <= number <= most or (kind is int and not number.is_integer()):
        return None
    return kind(number)
