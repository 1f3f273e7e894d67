"""Holds the thickness that was given against the mesh."""

from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.meshes.faces import dot, length
from weldlife_files.meshes.locating import Locator, Spots, depth_along
from weldlife_files.welds.method import Method
from weldlife_files.welds.plate import said
from weldlife_files.welds.survey import Survey

_WITHIN = 0.1
_AGREES = 0.03
"""Of the thickness: how far the mesh may differ before it is refused, and before it is noticed."""
_MOST_RAYS = 15
_STIFFENER_FROM = 3.0
_THICK_FROM_MM = 25.0


def back_face(whole: Locator, spots: Spots, depth_mm: float) -> Spots:
    """Find the parallel face at about this depth below each spot."""
    aims = spots.places - depth_mm * spots.normals
    # At the rim of flat elements round a tube, the normal points past the inner face.
    back = whole.locate(aims, 0.3 * depth_mm, -spots.normals)
    off_mm = np.abs(dot(back.places - aims, spots.normals))
    is_there = off_mm <= _WITHIN * depth_mm + 2 * whole.surface.resolution
    return back._replace(gaps=np.where(is_there, back.gaps, np.inf))


def doubts_of_thickness(survey: Survey, *, is_half: bool) -> Iterator[wl.Notice]:
    """Raises if the mesh nowhere has the thickness."""
    method, stations = survey.method, survey.walk.stations
    expected_mm = method.thickness_mm / (1 + is_half)
    backs = [back_face(survey.whole, each.spots, expected_mm) for each in stations]
    is_found = np.isfinite([back.gaps for back in backs])
    if method.is_on_an_edge:
        if is_found.mean() > 0.5:
            yield _wrong_type(survey)
        elif (span_mm := _straight_span_mm(survey)) > max(
            1.5 * method.thickness_mm, _THICK_FROM_MM
        ):
            yield wl.Notice(
                "thickness-contradicted",
                f"The toe is {span_mm:.4g} mm long, too long to cross the edge of a plate of "
                f"{method.thickness_mm:g} mm.",
                field="detail.thickness_mm",
                stricter=wl.Stricter("the plate's true thickness"),
            )
        return
    spots, missed = stations[0].spots, np.flatnonzero(~is_found.any(axis=0))
    tried = missed[:: missed.size // _MOST_RAYS + 1]
    surface = survey.model.surface
    rays = [depth_along(surface, spots.places[i], -spots.normals[i]) for i in tried]
    depths_mm, cosines = np.reshape(rays, (-1, 2)).T
    if missed.size == len(spots.places):
        raise _contradicted(method, float(np.median(depths_mm)), expected_mm)
    # At a bevelled rim, the ray leaves through the side and tells nothing of the thickness.
    depths_mm = np.where((cosines > 0.9) | (depths_mm > expected_mm), depths_mm, np.inf)
    if np.isfinite(depths_mm).any():
        is_stiffened = depths_mm.min() > _STIFFENER_FROM * expected_mm
        yield wl.Notice(
            "thickness-contradicted",
            f"At {missed.size} of {len(spots.places)} points, such as "
            f"{said(survey.toe.shown[tried[depths_mm.argmin()]])}, the mesh is "
            f"{depths_mm.min():.3g} mm deep, not {expected_mm:g}. Unless a member lies behind the "
            "plate there, give each thickness as a weld of its own.",
            field="detail.thickness_mm",
            stricter=None if is_stiffened else wl.Stricter("the mesh's thickness there"),
        )
    pairs = zip(stations, backs, strict=True)
    own_mm = np.array([dot(s.spots.places - back.places, s.spots.normals) for s, back in pairs])
    mesh_mm = float(np.median(own_mm[is_found]))
    if abs(mesh_mm - expected_mm) > _AGREES * expected_mm + 2 * surface.resolution:
        other = Method(method.name, mesh_mm * (1 + is_half))
        factor = survey.factor(survey.read(survey.plate, survey.toe.places, survey.tangents, other))
        yield wl.Notice(
            "thickness-contradicted",
            f"The mesh is {mesh_mm:.4g} mm thick at the toe, not {expected_mm:g}. Its stresses are "
            "taken as they are.",
            field="detail.thickness_mm",
            # A thinner plate than the mesh's would bend more, by the square of the ratio.
            stricter=wl.Stricter(
                "the stresses of the thinner of the two",
                range_factor=max(factor, (mesh_mm / expected_mm) ** 2, 1.001),
            ),
        )


def _straight_span_mm(survey: Survey) -> float:
    return float(length(survey.toe.places - survey.toe.places[0]).max())


def _contradicted(method: Method, mesh_mm: float, expected_mm: float) -> wl.InputError:
    if abs(mesh_mm / expected_mm - 1) <= _WITHIN:
        advice = "and has no parallel face there: is the plate point on the weld?"
    elif abs(2 * mesh_mm / expected_mm - 1) <= _WITHIN:
        advice = "so give that; or give --half-thickness, if it ends at the plate's middle plane"
    else:
        advice = (
            "so give that, or move the plate point to the plate that was meant. On a plate's "
            "edge, use a method of type b"
        )
    found = f"the mesh is {mesh_mm:.4g} mm thick under the read-out points"
    return wl.InputError("thickness_mm", f"got {method.thickness_mm:g}, but {found}, {advice}")


def _wrong_type(survey: Survey) -> wl.Notice:
    other = Method("a-quadratic", survey.method.thickness_mm)
    factor = survey.factor(survey.read(survey.plate, survey.toe.places, survey.tangents, other))
    return wl.Notice(
        "hot-spot-type",
        f"{survey.method.name} is for a toe on a plate's edge, but this one lies on the face of a "
        "plate. Use a method of type a.",
        field="method",
        stricter=wl.Stricter("a-quadratic", range_factor=factor) if factor > 1 else None,
    )
