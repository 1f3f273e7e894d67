"""Opens a model, and settles its units, its steps and the order of its stress components."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown, unknown_name
from weldlife.core.fields import Checked, MostItems
from weldlife_files.formats.channel_file import failures_of
from weldlife_files.history.progress import progress_bar
from weldlife_files.meshes.faces import QUADRATIC, SHAPES, length, outer_faces
from weldlife_files.meshes.formats import format_of, model_formats
from weldlife_files.meshes.interfaces import Indices, LoadStep, Model, StressReader
from weldlife_files.meshes.surface import Surface
from weldlife_files.table.data_file import Origin
from weldlife_files.table.units import STRESS_MPA, key

LENGTH_MM = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8}
USUAL_ORDER = "xx,yy,zz,xy,yz,zx"
_AXES = str.maketrans("123", "xyz", "sS ")
SHELLS = (
    "Results on a shell's middle surface, such as those of CalculiX with OUTPUT=2D, may have lost "
    "their bending stress. Write them on expanded elements (OUTPUT=3D), or use solids"
)


@attrs.frozen(kw_only=True)
class ModelOptions(Checked):
    """What a user may say about a model, by flags or in a case file."""

    length_unit: str | None = None
    stress_unit: str | None = None
    components: str | None = None
    steps: Annotated[Sequence[str], MostItems(1000)] = ()

    def _check(self) -> None:
        if self.length_unit is not None and key(self.length_unit) not in LENGTH_MM:
            raise unknown_name("length_unit", "unit", self.length_unit, LENGTH_MM)
        if self.stress_unit is not None and key(self.stress_unit) not in STRESS_MPA:
            units = ("MPa", "N/mm2", "Pa", "kPa", "GPa", "psi", "ksi", "kN/cm2", "kgf/mm2")
            raise unknown_name("stress_unit", "unit", self.stress_unit, units)
        if self.components is not None:
            tensor_places(self.components)
        if len(set(self.steps)) < len(self.steps):
            raise wl.InputError("steps", f"got {shown(list(self.steps))}; name each step once")


def tensor_places(components: str) -> Indices:
    """Return where each entry of the 3 × 3 tensor stands among the six components."""
    names = ["".join(sorted(name.translate(_AXES).lower())) for name in components.split(",")]
    if sorted(names) != ["xx", "xy", "xz", "yy", "yz", "zz"]:
        wanted = f"must be the six in the file's order, such as {USUAL_ORDER}"
        raise wl.InputError("components", f"got {shown(components)}; {wanted}")
    return np.array([[names.index("".join(sorted(a + b))) for b in "xyz"] for a in "xyz"])


class OpenModel:
    """A model in mm and MPa."""

    def __init__(
        self, path: Path, options: ModelOptions, registry: wl.Registry | None = None
    ) -> None:
        if (format := format_of(path, registry)) is None:
            known = ", ".join(each.title for each in model_formats(registry))
            raise wl.InputError("", f"{path}: is no finite-element result. Formats: {known}")
        self.path, self.options, self.format = path, options, format
        with progress_bar(path, path) as progress, failures_of(format, Origin(path, path)):
            self.model = model = format.model(path, progress)
            _check(model)
        self.length_unit = self._unit("length_unit")
        self.stress_unit = self._unit("stress_unit")
        self.mm_per_unit = LENGTH_MM[key(self.length_unit or "mm")]
        self.coordinates_mm: wl.Array = np.asarray(model.coordinates, float) * self.mm_per_unit

    def error(self, problem: str, field: str = "") -> wl.InputError:
        return wl.InputError(field, f"{self.path}: {problem}")

    def _unit(self, field: str) -> str:
        given, stated = getattr(self.options, field) or "", getattr(self.model, field)
        if given and stated and key(given) != key(stated):
            raise wl.InputError(field, f"got {given!r}, but {self.path} states {stated}")
        return str(given or stated)

    @functools.cached_property
    def surface(self) -> Surface:
        if not any(len(block) for _, block in self.model.elements):
            others = self.model.other_elements
            found = ", ".join(f"{count} of the kind {name}" for name, count in others.items())
            reason = f". {SHELLS}" * ("shell" in others)
            raise self.error(f"has no solid elements, but {found or 'none at all'}{reason}")
        with progress_bar(self.path, self.path) as progress:
            faces = outer_faces(self.model, self.coordinates_mm)
            if not len(faces.kind):
                raise self.error("has no surface: is every element in it twice?")
            progress(0.5)
            surface = Surface(faces, self.coordinates_mm, self.model.digits)
        nodes = surface.node_places[faces.kind & QUADRATIC > 0]
        start, end = nodes[:, :4], np.roll(nodes[:, :4], -1, axis=1)
        is_astray = length(nodes[:, 4:] - (start + end) / 2) > 0.45 * length(end - start) + 1e-9
        if is_astray.any(axis=1).sum() > 0.05 * len(nodes):
            raise self.error(
                "has mid-side nodes that lie far from their edges: its elements do not list their "
                "nodes in the order of this format, or its coordinates have too few digits"
            )
        return surface

    @functools.cached_property
    def steps(self) -> list[LoadStep]:
        """Those that the loads go with, in order."""
        by_name = {step.name: step for step in self.model.steps}
        for name in self.options.steps:
            if name not in by_name:
                raise unknown_name("steps", f"step of {self.path},", name, by_name)
        chosen = [by_name[name] for name in self.options.steps]
        chosen = chosen or [step for step in self.model.steps if step.is_stress]
        if not chosen:
            others = f" If one of these is, name it with --step: {', '.join(by_name)}."
            raise self.error(
                "has nothing that is known to be a stress tensor at the nodes."
                + (others if by_name else " In CalculiX, ask for S under *EL FILE.")
            )
        return chosen

    @property
    def mpa_per_unit(self) -> float:
        if not self.stress_unit and self.mm_per_unit != 1:
            problem = f"is not given, and {self.path} does not state it. With N and m it is Pa"
            raise wl.InputError("stress_unit", problem)
        return STRESS_MPA[key(self.stress_unit or "MPa")]

    def places_in(self, step: LoadStep) -> Indices:
        given = self.options.components
        if not (given or step.components):
            raise wl.InputError(
                "components",
                f"is not given, and {self.path} does not state the order of the stress components "
                f"in {step.name}. VTK, CalculiX and Ansys have {USUAL_ORDER}; Abaqus and "
                "Code_Aster have xx,yy,zz,xy,xz,yz",
            )
        places = tensor_places(step.components or given or "")
        if given and not np.array_equal(places, tensor_places(given)):
            problem = f"got {given!r}, but {self.path} states {step.components}; leave it out"
            raise wl.InputError("components", problem)
        return places

    def tensors_mpa(self, step: LoadStep, read: StressReader, nodes: Indices) -> wl.Array:
        """Return the 3 × 3 stress at each node, from one of the step's readers."""
        places, factor = self.places_in(step), self.mpa_per_unit
        with failures_of(self.format, Origin(self.path, self.path)):
            values = np.asarray(read(nodes), float).reshape(len(nodes), 6)
        return values[:, places] * factor


def _check(model: Model) -> None:
    count = len(model.coordinates)
    if np.shape(model.coordinates) != (count, 3) or not (np.abs(model.coordinates) < 1e12).all():
        raise wl.InputError("", "has nodes without three finite coordinates")
    for name, block in model.elements:
        shape = SHAPES[name]
        if block.shape[1] not in (shape.corners, shape.corners + len(shape.edges)):
            raise wl.InputError("", f"has a {name} of {block.shape[1]} nodes")
        if block.size and not 0 <= block.min() <= block.max() < count:
            raise wl.InputError("", "has elements whose nodes are not in it")
