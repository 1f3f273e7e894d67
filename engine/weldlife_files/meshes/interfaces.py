"""What a plugin implements to add a format of finite-element results."""

import abc
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife.core.hooks import Extension

Indices: TypeAlias = NDArray[np.integer]
StressReader: TypeAlias = Callable[[Indices], wl.Array]


@attrs.frozen(eq=False)
class LoadStep:
    """`stresses` gives six components on the global axes for nodes, by their places from 0.

    A node with no stress has NaN. `components` is their order, such as "xx,yy,zz,xy,yz,zx"; leave
    it empty unless the file or its format states it, and the user is asked.
    """

    name: str
    stresses: StressReader
    components: str = attrs.field(default="", kw_only=True)
    description: str = attrs.field(default="", kw_only=True)
    earlier: Sequence[StressReader] = attrs.field(default=(), kw_only=True)
    """The step's increments before the last."""
    is_stress: bool = attrs.field(default=True, kw_only=True)
    """False for a tensor that may be something else, which is read only if the user names it."""


@attrs.frozen(kw_only=True, eq=False)
class Model:
    """A mesh in the file's own units, with nodal stresses.

    `elements` has, for "tetrahedron", "pyramid", "wedge" and "brick", blocks whose rows are the
    places of an element's nodes, in the order of VTK's linear or quadratic cell.
    """

    coordinates: wl.Array
    elements: Sequence[tuple[str, Indices]]
    steps: Sequence[LoadStep]
    node_numbers: Indices | None = None
    other_elements: Mapping[str, int] = attrs.field(factory=dict)
    """The counts of those that are left out, under words such as "shell" or "beam"."""
    digits: int = 15
    """The significant digits of the coordinates."""
    length_unit: str = ""
    stress_unit: str = ""
    """Only if the file states them."""
    notices: Sequence[wl.Notice] = ()


class ModelFormat(Extension, abc.ABC):
    """A format of finite-element results. Raise InputError for a file that is damaged."""

    kind = "model format"
    example_files: Sequence[Path] = ()
    """Small files, with which the conformance checks exercise the format."""

    @abc.abstractmethod
    def recognises(self, start: bytes) -> bool:
        """Tell from the first 4096 bytes whether the file is of this format."""

    @abc.abstractmethod
    def model(self, path: Path, progress: Callable[[float], None]) -> Model:
        """Read the mesh, and tell `progress` the share that is done. Stresses may be read later."""
