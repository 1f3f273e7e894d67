"""HDF5, and MATLAB's version 7.3 with it."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife_files import Channel, ChannelFormat
from weldlife_plugins.formats.arrays import channels_of, extra

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MOST_TERMS = 8
_PACKING = ("scale_factor", "add_offset", "_fillvalue")


class Hdf5(ChannelFormat):
    name, title = "hdf5", "HDF5"
    sources = (wl.Source("HDF5, as h5py reads it", status="secondary"),)

    def recognises(self, start: bytes) -> bool:
        return any(start.startswith(_SIGNATURE, offset) for offset in (0, 512, 1024, 2048))

    @contextlib.contextmanager
    def channels(self, path: Path) -> Iterator[Sequence[Channel]]:
        h5py = extra("h5py", "hdf5", "HDF5 or MATLAB 7.3")
        with h5py.File(path, "r") as file:
            objects: list[tuple[str, Any]] = [("", file)]
            file.visititems(lambda name, item: objects.append((name, item)))
            channels: list[Channel] = []
            for name, item in objects:
                channels += _settings(name, item, is_dataset=isinstance(item, h5py.Dataset))
                # MATLAB keeps its text as numbers, and its own affairs under #refs#.
                is_text = item.attrs.get("MATLAB_class") == b"char" or name.startswith("#")
                if isinstance(item, h5py.Dataset) and item.shape is not None and not is_text:
                    channels += _of_dataset(name, item)
            yield channels


def _attribute(item: Any, *names: str) -> Any:
    found: Any = next((item.attrs[key] for key in item.attrs if key.lower() in names), None)
    value = np.ravel(found)[0] if np.size(found) else None
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _settings(name: str, item: Any, *, is_dataset: bool) -> Iterator[Channel]:
    """An attribute, be it a number or text, may state the rate, a calibration or a unit."""
    for key in item.attrs:
        value = np.ravel(item.attrs[key])
        is_applied = is_dataset and key.lower() in _PACKING
        if 1 < value.size <= _MOST_TERMS and value.dtype.kind in "iuf":  # such as a polynomial
            yield Channel(f"{key} list", np.array(["\t".join(map(str, value))]), group=name)
        if value.size != 1 or is_applied:
            continue
        if isinstance(text := _attribute(item, key.lower()), str):
            value = np.array([text])
        if value.dtype.kind in "iufU":
            unit = _attribute(item, f"{key.lower()}_unit", f"{key.lower()}_units")
            yield Channel(key, value, unit=str(unit or ""), group=name)


def _number(path: str, dataset: Any, key: str) -> Any:
    value = _attribute(dataset, key)
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        raise wl.InputError(
            "", f"gives {path} the {key} {str(value)!r}; must be a number"
        ) from None


def _of_dataset(path: str, dataset: Any) -> Iterator[Channel]:
    if dataset.external or dataset.is_virtual:
        raise wl.InputError("", f"keeps {path} in other files; save it as one")
    group, _, name = path.rpartition("/")
    unit = str(_attribute(dataset, "unit", "units") or "").partition(" since ")[0]
    packing = [_number(path, dataset, key) for key in _PACKING]
    for channel in channels_of(name, dataset, group, unit):
        if any(value is not None for value in packing):
            channel = attrs.evolve(channel, samples=_Packed(channel.samples, *packing))
        yield channel


@attrs.frozen(eq=False)
class _Packed:
    """By the CF conventions, which netCDF follows."""

    samples: Any
    scale: float | None
    offset: float | None
    fill: float | None

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, span: slice) -> Any:
        stored = self.samples[span]
        values = np.asarray(stored, np.float64) * (self.scale or 1) + (self.offset or 0)
        return np.where(stored == self.fill, np.nan, values)
