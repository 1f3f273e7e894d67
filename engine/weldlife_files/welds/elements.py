"""Holds the size and the kind of the elements against the hot-spot method."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import weldlife as wl
from weldlife_files.meshes import shape_functions as shapes
from weldlife_files.meshes.faces import QUADRATIC
from weldlife_files.meshes.interfaces import Indices
from weldlife_files.meshes.locating import Spots
from weldlife_files.meshes.surface import Surface
from weldlife_files.welds.method import Method
from weldlife_files.welds.read_out import extrapolated, in_the_plane, tensors_mpa, walk
from weldlife_files.welds.severity import more_stress
from weldlife_files.welds.survey import Survey
from weldlife_files.welds.thickness import back_face

_LONGER_ELEMENTS = 1.35
"""A free mesh scatters this much about its nominal size."""
_COARSE_UP_TO = 2.6
_COARSE_FACTOR = 1.15
"""Elements of t in place of 0.4 t read up to 12 % low on a transverse attachment."""
_MAY_GOVERN_FROM = 0.5
"""Of the worst point's stress: a better mesh might show such a point to govern."""
_ONE_LAYER_FROM = 2 / 3
"""Of the thickness: the height of an element that is alone through the plate."""
_SAME_STRESS = 0.01
_MOST_UNBENT = 0.1
"""Of the read-out points. With full integration, few have the same stress on both faces."""
_QUADRATIC_ADVICE = "Use quadratic elements, such as S8R or C3D20R"


def doubts_of_mesh(survey: Survey, *, is_half: bool) -> Iterator[wl.Notice]:
    """Raises if the elements may have lost the plate's bending."""
    method, surface = survey.method, survey.model.surface
    within_mm = [0.37 * method.distances_mm[0]]
    (near,) = walk(
        survey.plate.locator, survey.toe.places, survey.tangents, within_mm, method.spacing_mm
    ).stations
    lengths_mm = surface.length_across(near.spots.faces, near.along)
    yield from _too_coarse(survey, lengths_mm)
    yield from _too_fine(survey, lengths_mm)
    faces = np.array([station.spots.faces for station in [near, *survey.walk.stations]])
    if (is_linear := surface.faces.kind[faces] & QUADRATIC == 0).any():
        yield from _linear(survey, faces[is_linear], lengths_mm * is_linear[0], is_half)


def _may_govern(survey: Survey, is_chosen: NDArray[np.bool_]) -> bool:
    if is_chosen.all():
        return True
    return survey.severity.share(survey.hot_spot_mpa[:, is_chosen]) >= _MAY_GOVERN_FROM


def _too_coarse(survey: Survey, lengths_mm: wl.Array) -> Iterator[wl.Notice]:
    method = survey.method
    ratios = lengths_mm / method.element_mm
    if not _may_govern(survey, is_coarse := ratios > _LONGER_ELEMENTS):
        return
    found = f"The elements at the toe are up to {lengths_mm.max():.3g} mm long"
    wanted = f"too coarse for {method.name}, which needs {method.element_mm:g} mm or less"
    advice = "Refine the mesh" + ", or use a coarse method" * (not method.is_coarse)
    yield wl.Notice("coarse-mesh", f"{found}: {wanted}. {advice}.", field="method")
    if method.is_coarse or _may_govern(survey, ratios > _COARSE_UP_TO):
        stricter = wl.Stricter("a finer mesh")
    elif (factor := survey.factor(_COARSE_FACTOR * survey.hot_spot_mpa[:, is_coarse])) > 1:
        stricter = more_stress("15 % more stress on the coarse elements", factor)
    else:
        return
    message = "So coarse a mesh may read low, as a read-out point shares the toe's averaged stress."
    yield wl.Notice("coarse-mesh", message, field="method", stricter=stricter)


def _too_fine(survey: Survey, lengths_mm: wl.Array) -> Iterator[wl.Notice]:
    """A coarse method counts on the toe's peak to spread into its first element."""
    method, toe = survey.method, survey.toe
    fine = Method("b-quadratic" if method.is_on_an_edge else "a-linear", method.thickness_mm)
    # A free mesh has some short triangles among its long ones, so those within t count too.
    around_mm = sliding_window_view(np.pad(lengths_mm, 4, "edge"), 9).max(axis=1)
    is_fine = around_mm <= _LONGER_ELEMENTS * fine.element_mm
    if not (method.is_coarse and is_fine.any()):
        return
    fine_mpa = survey.read(survey.plate, toe.places[is_fine], survey.tangents[is_fine], fine)
    if (factor := survey.factor(fine_mpa)) > 1.02:
        yield wl.Notice(
            "coarse-method",
            f"{method.name} is meant for elements of {method.element_mm:g} mm, and reads low on "
            f"these of {lengths_mm.min():.3g} mm. Use {fine.name}.",
            field="method",
            stricter=more_stress(fine.name, factor),
        )


def _linear(
    survey: Survey, faces: Indices, lengths_mm: wl.Array, is_half: bool
) -> Iterator[wl.Notice]:
    """`faces` are the linear ones that are read, and `lengths_mm` those of them at the toe."""
    method, surface = survey.method, survey.model.surface
    height = float(surface.faces.height[faces].max()) / method.thickness_mm
    corners = surface.faces.corners[faces]
    # A wedge that lies on its side is a triangle of constant strain in the plate's section.
    is_stiff = (corners < 8) & ~((corners == 6) & _is_triangle(surface, faces))
    bends = not (method.is_on_an_edge or is_half)
    if bends and height > _ONE_LAYER_FROM and not is_stiff.any():
        _refuse_lost_bending(survey)
    # The toe's nodes are averaged with the weld's or the attachment's, whose stress is far lower.
    of_toe = 1 - method.distances_mm[0] / np.maximum(lengths_mm, method.distances_mm[0])
    if is_stiff.any():
        problem = "tetrahedra, pyramids or wedges, which are too stiff in bending"
    elif _may_govern(survey, of_toe > 1 - 1 / _LONGER_ELEMENTS):
        problem = (
            f"elements so long that the first read-out point takes {of_toe.max():.0%} of the "
            "toe's averaged stress, which is too low"
        )
    elif method.is_on_an_edge:
        problem = "elements, which may miss the steep rise towards a plate's edge, and its bending"
    else:
        stresses_mpa = survey.hot_spot_mpa
        if bends and height > _ONE_LAYER_FROM:
            stresses_mpa = stresses_mpa * _COARSE_FACTOR
        elif bends:
            # With one integration point, an element gives the stress at its middle for its surface.
            stresses_mpa = stresses_mpa + _bending_mpa(survey) * height / (1 - height)
        factor = survey.factor(stresses_mpa * (1 + of_toe[:, None]))
        yield wl.Notice(
            "linear-elements",
            "The stresses come from linear elements, which may read them low, above all bending.",
            stricter=more_stress("the error of linear elements made good", factor)
            if factor > 1.001
            else None,
        )
        return
    message = f"The stresses come from linear {problem}. {_QUADRATIC_ADVICE}."
    yield wl.Notice("linear-elements", message, stricter=wl.Stricter("quadratic elements"))


def _is_triangle(surface: Surface, faces: Indices) -> NDArray[np.bool_]:
    """A collapsed quadrilateral is one too."""
    corners = surface.faces.nodes[faces, :4]
    return np.asarray((corners == np.roll(corners, 1, axis=1)).any(axis=1))


def _bending_mpa(survey: Survey) -> wl.Array:
    fronts, backs = survey.at_stations_mpa, []
    for front, station in zip(fronts, survey.walk.stations, strict=True):
        spots = back_face(survey.whole, station.spots, survey.method.thickness_mm)
        back = in_the_plane(tensors_mpa(survey.model, spots), station)
        backs.append(np.where(np.isfinite(spots.gaps[:, None] + back), back, front))
    return extrapolated(fronts - backs, survey.method) / 2


def _refuse_lost_bending(survey: Survey) -> None:
    """A result does not say how its elements were integrated, but their two faces show it."""
    surface, method = survey.model.surface, survey.method
    faces = np.concatenate([station.spots.faces for station in survey.walk.stations[1:]])
    read = np.concatenate([station.spots.faces for station in survey.walk.stations])
    plate = np.flatnonzero(surface.patches == surface.patches[read[0]])
    # Any element that shares a node has its stress averaged in.
    around = plate[np.isin(surface.faces.nodes[plate], surface.faces.nodes[read]).any(axis=1)]
    if _is_triangle(surface, around).any():
        reason = "Triangles such as S3 and C3D6 are among them, which keep about a quarter of it"
    else:
        fronts = _middles(survey, faces)
        backs = back_face(survey.whole, fronts, method.thickness_mm)
        front, back = (
            tensors_mpa(survey.model, _middles(survey, e.faces)) for e in (fronts, backs)
        )
        change, size = (np.abs(each).max(axis=(2, 3)) for each in (front - back, front))
        is_bent = (change > _SAME_STRESS * size).any(axis=1)[np.isfinite(backs.gaps)]
        if is_bent.size and is_bent.mean() >= 1 - _MOST_UNBENT:
            return
        reason = (
            "Both faces have the same stress in every step, as elements with one integration "
            "point give, such as S4R and C3D8R"
        )
    raise survey.model.error(
        "has one linear element through the plate at the toe, and its results may have lost their "
        f"bending stress. {reason}. {_QUADRATIC_ADVICE}"
    )


def _middles(survey: Survey, faces: Indices) -> Spots:
    surface = survey.model.surface
    return Spots(
        faces=faces,
        uv=shapes.CENTRES[surface.faces.kind[faces]],
        places=surface.centres[faces],
        normals=surface.centre_normals[faces],
        gaps=np.zeros(len(faces)),
    )
