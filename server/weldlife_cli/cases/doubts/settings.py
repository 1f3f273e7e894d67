"""Holds a request against the remarks of its files."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
from google.protobuf.message import Message

import weldlife as wl
from weldlife_api.convert import Reader
from weldlife_api.v1.custom_pb2 import CustomCase
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_files.reading import Reading
from weldlife_files.remarks.against_case import doubts_of_settings
from weldlife_files.remarks.case_settings import settings_of
from weldlife_files.remarks.settings import settings_in
from weldlife_files.table.factors import largest_stated

_CLASSES = {"detail": wl.Detail, "curve": wl.SNCurve, "law": wl.Law, "model": wl.LoadModel}


def against_remarks(case: Message, readings: Sequence[Reading]) -> Iterator[wl.Notice]:
    """Take the message of any kind of case, or a monitor's spec. Like files get one notice."""
    stating = {(each.thickness_mm, *settings_in(each.remarks)): each for each in readings}
    stating.pop((0.0,), None)
    if not stating:
        return
    settings = settings_of(case, _field)
    # What answers a stated stress concentration cannot stand for λ as well.
    used = largest_stated(notice for each in readings for notice in each.notices)
    settings = attrs.evolve(settings, scf=max(settings.scf / used, 1.0))
    for reading in stating.values():
        yield from doubts_of_settings(settings, reading)


def _field(message: Any, name: str) -> Any:
    if isinstance(message, Loading):
        message = next((kind for _, kind in message.ListFields()), None)
    value = getattr(message, name, None)
    try:
        if isinstance(message, CustomCase) and name == "input":
            return Reader().read(message, wl.CustomCase).input
        if not isinstance(value, Message):
            return value
        if not message.HasField(name):
            return None
        return Reader().read(value, _CLASSES[name]) if name in _CLASSES else value
    except wl.InputError:  # it is refused later, with its field
        return None
