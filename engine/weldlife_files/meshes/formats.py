"""Asks the formats that plugins offer whether a file is a model of theirs."""

from pathlib import Path

import weldlife as wl
from weldlife.core.registry import installed_registry, offers_of
from weldlife_files.formats.offered import asked
from weldlife_files.formats.opening import start_of
from weldlife_files.meshes.interfaces import ModelFormat


def format_of(path: Path, registry: wl.Registry | None = None) -> ModelFormat | None:
    start = start_of(path)
    claims = [each for each in model_formats(registry) if asked(each, each.recognises, start)]
    if len(claims) > 1:
        names = " and as ".join(each.name for each in claims)
        raise wl.InputError("", f"{path}: may be read as {names}; remove one of these plugins")
    return claims[0] if claims else None


def model_formats(registry: wl.Registry | None) -> list[ModelFormat]:
    usable = offers_of(registry or installed_registry()).usable()
    return [each for each, _ in usable if isinstance(each, ModelFormat)]
