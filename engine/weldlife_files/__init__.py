"""Reads engineers' data files. Only the names in `__all__` are public.

A server never opens a caller's path: it reads only the bytes that it is sent.
"""

from typing import TYPE_CHECKING, Any

from weldlife_files.design_loads import read_influence_line, read_psd, read_vehicles
from weldlife_files.formats.decoding import decoded
from weldlife_files.interfaces import (
    ArchiveFormat,
    Channel,
    ChannelFormat,
    TextFormat,
    TextLayout,
)
from weldlife_files.meshes.interfaces import LoadStep, Model, ModelFormat

if TYPE_CHECKING:
    from weldlife_files.python_api import read_loading
    from weldlife_files.welds.weld import read_weld_line

__all__ = [
    "ArchiveFormat",
    "Channel",
    "ChannelFormat",
    "LoadStep",
    "Model",
    "ModelFormat",
    "TextFormat",
    "TextLayout",
    "decoded",
    "read_influence_line",
    "read_loading",
    "read_psd",
    "read_vehicles",
    "read_weld_line",
]


def __getattr__(name: str) -> Any:
    """Every process loads the formats' plugin, and most of them never read a file."""
    if name == "read_weld_line":
        from weldlife_files.welds.weld import read_weld_line

        return read_weld_line
    if name != "read_loading":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from weldlife_files.python_api import read_loading

    return read_loading
