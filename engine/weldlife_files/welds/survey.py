"""One toe on one model, with its read-out points and their stresses."""

import numpy as np

import weldlife as wl
from weldlife_files.meshes.faces import dot, length, unit
from weldlife_files.meshes.locating import Locator
from weldlife_files.meshes.opening import OpenModel
from weldlife_files.welds.method import Method
from weldlife_files.welds.plate import Plate, find_plate, said
from weldlife_files.welds.read_out import Walk, at_stations, extrapolated, walk, walk_out
from weldlife_files.welds.severity import Severity
from weldlife_files.welds.toe_path import Toe, trace


class Survey:
    """`tangents` run so that the plate lies to their right. One reading is weighed against
    another under the detail and the loads of `case`."""

    def __init__(
        self,
        model: OpenModel,
        given_mm: wl.Array,
        plate_point_mm: wl.Array,
        method: Method,
        case: wl.WeldLineCase,
        registry: wl.Registry | None,
    ) -> None:
        self.model, self.method = model, method
        surface = model.surface
        self.whole = Locator(surface, np.arange(len(surface.radii)))
        self.plate = find_plate(model, self.whole, given_mm, plate_point_mm, method)
        self.toe = toe = trace(given_mm, self.plate, method)
        self.tangents = toe.tangents * _side(self.plate, toe, plate_point_mm, method)
        self.walk = walk_out(self.plate.locator, toe.places, self.tangents, method)
        if not self.walk.has_arrived.all():
            raise _left_the_plate(toe, self.walk, method)
        self.at_stations_mpa = at_stations(model, self.walk)
        for _, _, point, step in np.argwhere(~np.isfinite(self.at_stations_mpa))[:1]:
            place = f"near {said(toe.shown[point])} in step {model.steps[step].name}"
            raise model.error(f"has no stress at the nodes {place}; write it for all of them")
        self.hot_spot_mpa = extrapolated(self.at_stations_mpa, method)
        self.severity = Severity(case, self.hot_spot_mpa, registry)

    def read(
        self, plate: Plate, places: wl.Array, tangents: wl.Array, method: Method | None = None
    ) -> wl.Array:
        """Return the hot-spot stresses of another toe, at those of its points that can be read."""
        method = method or self.method
        found = walk_out(plate.locator, places, tangents, method)
        stresses_mpa = extrapolated(at_stations(self.model, found), method)
        return stresses_mpa[:, found.has_arrived & np.isfinite(stresses_mpa).all(axis=(0, 2))]

    def factor(self, other_mpa: wl.Array) -> float:
        """Return the factor on the toe's stresses that makes them as severe as these, or 1."""
        return max(self.severity.share(other_mpa), 1.0)


def _left_the_plate(toe: Toe, found: Walk, method: Method) -> wl.InputError:
    left, arrived = np.flatnonzero(~found.has_arrived), np.flatnonzero(found.has_arrived)
    advice = "Check the thickness, and that the plate point is not on the weld"
    if arrived.size:
        run = max(np.split(arrived, np.flatnonzero(np.diff(arrived) > 1) + 1), key=len)
        advice = f"It can be read from {said(toe.shown[run[0]])} to {said(toe.shown[run[-1]])}"
    return wl.InputError(
        "toe",
        f"at {left.size} of {len(toe.places)} points, such as {said(toe.shown[left[0]])}, the "
        f"read-out points leave the plate's face within {method.distances_mm[-1]:g} mm. {advice}",
    )


def _side(plate: Plate, toe: Toe, plate_point_mm: wl.Array, method: Method) -> float:
    """At a weld the plate's face lies on one side only. Elsewhere, the plate point chooses."""
    step_mm = method.spacing_mm
    right, left = (
        walk(plate.locator, toe.places, sign * toe.tangents, [step_mm], step_mm).has_arrived.mean()
        for sign in (1, -1)
    )
    if min(right, left) < 0.5:
        return 1.0 if right >= left else -1.0
    gaps = length(toe.places - plate_point_mm)
    nearest = np.flatnonzero(gaps <= gaps.min() * (1 + 1e-9))
    normals = plate.locator.locate(toe.places[nearest]).normals
    away = unit(np.cross(toe.tangents[nearest], normals))
    aside_mm = float(dot(plate_point_mm - toe.places[nearest], away).mean())
    if abs(aside_mm) < 0.05 * max(method.size_mm, gaps.min()):
        raise wl.InputError(
            "plate_point",
            f"got {said(plate_point_mm)}, in line with the toe; it must lie clearly on the side "
            "where the stresses are to be read",
        )
    return float(np.sign(aside_mm))
