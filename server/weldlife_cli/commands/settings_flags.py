"""Gives a command a flag for each of the service's settings."""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from weldlife_server.config.settings import FIELDS, flag_of, kind_of, load_settings

_METAVARS = {Path: "PATH", int: "N", float: "N"}

_CONFIG = typer.Option(
    "--config",
    envvar="WELDLIFE_CONFIG",
    metavar="FILE.toml",
    help="Settings by name. WELDLIFE_NAME variables override it, and flags override both.",
)


def with_settings(command: Callable[..., None], names: Iterable[str]) -> Callable[..., None]:
    """Give a command a flag for each named setting, in place of its first parameter."""
    own = list(inspect.signature(command).parameters.values())[1:]
    flags = {"config": Annotated[Path | None, _CONFIG]} | {name: _flag(name) for name in names}

    def run(config: Path | None, **given: Any) -> None:
        arguments = {parameter.name: given.pop(parameter.name) for parameter in own}
        command(load_settings(given, config), **arguments)

    parameters = own + [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in flags.items()
    ]
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run


def _flag(name: str) -> Any:
    """Values stay text here, so that flags, variables and files share one check."""
    field, kind = FIELDS[name], kind_of(name)
    help = field.metadata["help"]
    if kind is bool:
        return Annotated[bool | None, typer.Option(flag_of(name), help=help)]
    help += "" if field.default is None else f" Default: {field.default}."
    choices = "|".join(field.metadata.get("choices", ()))
    metavar = field.metadata.get("metavar") or choices or _METAVARS[kind]
    return Annotated[str | None, typer.Option(flag_of(name), metavar=metavar, help=help)]
