"""weldlife backup"""

from pathlib import Path
from typing import Annotated

import typer

from weldlife_server.config.settings import Settings


def backup(
    settings: Settings,
    destination: Annotated[Path, typer.Argument(help="A new folder, to use as a --data-dir.")],
) -> None:
    """Copy the SQLite store, even while it is in use."""
    from weldlife_server.store.sqlite_file import back_up

    back_up(settings, destination)
