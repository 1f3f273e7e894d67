"""What else the user may have meant by a toe, and what may be wrong with a model's stresses."""

import itertools
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.meshes.faces import dot, length, unit
from weldlife_files.table.units import STRESS_MPA
from weldlife_files.welds.plate import Plate, said
from weldlife_files.welds.read_out import at_stations, extrapolated, tensors_mpa, walk_out
from weldlife_files.welds.severity import more_stress
from weldlife_files.welds.survey import Survey
from weldlife_files.welds.thickness import back_face
from weldlife_files.welds.toe_path import ON_AN_EDGE, directions

_MATTERS = 1.02
"""A reading that raises the stress by less than this is within the method's own scatter."""
_OTHER_SIDE_MATTERS = 1.1
_BEHIND = 2.0
"""Of the method's size: how far behind a toe the mesh's own is sought."""
_ROUNDED_FROM, _TOO_ROUNDED_FROM = 0.003, 0.03
"""Of the method's size. Rounding to 0.01 t moved the stress of test joints by up to 2.5 %."""
_MOST_PROBES = 100
_MOST_ONWARD = 4000
_MOST_INCREMENTS = 2000
_LOADED_FROM, _TILTED_FROM, _SUSPECT_FROM = 0.3, 0.15, 0.08
"""Of the largest stress: what may act on a surface that should be free."""


def doubts_of_toe(survey: Survey) -> Iterator[wl.Notice]:
    yield from _misplaced(survey)
    yield from _cut_short(survey)
    yield from _other_side(survey)
    if (factor := survey.factor(survey.at_stations_mpa[0])) > _MATTERS:
        yield wl.Notice(
            "hot-spot-order",
            "The stress falls towards the toe, so the hot-spot stress is below that at the nearest "
            "read-out point. Is another notch or a load close by?",
            field="toe",
            stricter=more_stress("the nearest read-out point's stress", factor),
        )


def _misplaced(survey: Survey) -> Iterator[wl.Notice]:
    toe, method = survey.toe, survey.method
    places, gaps, _ = survey.plate.edges.nearest(toe.places)
    is_behind = dot(unit(places - toe.places), survey.walk.stations[0].away) < -0.7
    if not (toe.is_on_edge.any() or (is_behind & (gaps <= _BEHIND * method.size_mm)).any()):
        places, gaps = _feet_of_other_parts(survey)
        is_behind = gaps > ON_AN_EDGE * method.size_mm + 2 * survey.model.surface.resolution
    stray = np.flatnonzero(~toe.is_on_edge & is_behind & (gaps <= _BEHIND * method.size_mm))
    if not stray.size:
        return
    worst = stray[gaps[stray].argmax()]
    found = f"The toe lies up to {gaps[worst]:.3g} mm out from the mesh's weld or attachment"
    yield wl.Notice(
        "toe-misplaced",
        f"{found}, as at {said(toe.shown[worst])}, where that ends at {said(places[worst])}.",
        field="toe",
    )
    factor = survey.factor(survey.read(survey.plate, places[stray], survey.tangents[stray]))
    if factor > 1:
        stricter = more_stress("the toe at the end of the mesh's weld", factor)
        message = "A toe that lies out from the mesh's weld or attachment reads low."
        yield wl.Notice("toe-misplaced", message, field="toe", stricter=stricter)


def _feet_of_other_parts(survey: Survey) -> tuple[wl.Array, wl.Array]:
    """Tied parts and expanded shells stand on the plate without sharing an edge with it."""
    toe, size_mm, patches = survey.toe, survey.method.size_mm, survey.model.surface.patches
    tried = np.union1d(
        np.arange(0, len(toe.places), len(toe.places) // _MOST_PROBES + 1),
        survey.severity.rivals(survey.hot_spot_mpa),
    )
    spots = survey.plate.locator.locate(toe.places[tried])
    away = unit(np.cross(survey.tangents[tried], spots.normals))
    above = spots.places + 0.01 * size_mm * spots.normals
    index, found = survey.whole.near(above, np.full(tried.size, _BEHIND * size_mm))
    offsets = found.places - spots.places[index]
    behind_mm = -dot(offsets, away[index])
    is_foot = (patches[found.faces] != patches[spots.faces[index]]) & (
        dot(found.normals, away[index]) > 0.3
    )
    is_foot &= length(offsets + behind_mm[:, None] * away[index]) < 0.1 * size_mm
    gaps = np.full(len(toe.places), np.inf)
    np.minimum.at(gaps, tried[index[is_foot]], behind_mm[is_foot])
    places = toe.places.copy()
    places[tried] -= np.nan_to_num(gaps[tried], posinf=0)[:, None] * away
    return places, gaps


def _cut_short(survey: Survey) -> Iterator[wl.Notice]:
    toe, factor = survey.toe, 1.0
    for end in () if toe.is_closed else {0, len(toe.places) - 1}:
        if not toe.is_on_edge[end]:
            continue
        for line in survey.plate.edges.onward(toe.places[end], toe.places, _MOST_ONWARD):
            index, tangents = directions(line, survey.method.spacing_mm, is_closed=False)
            for sign in (1, -1):  # only one side is the plate's
                factor = max(
                    factor, survey.factor(survey.read(survey.plate, line[index], sign * tangents))
                )
    if factor > _MATTERS:
        yield wl.Notice(
            "toe-goes-on",
            "The concave edge goes on past the toe that was given, and its stress is higher there. "
            "Give all of the toe; `weldlife inspect` lists it.",
            field="toe",
            stricter=more_stress("the rest of the toe", factor),
        )


def _other_side(survey: Survey) -> Iterator[wl.Notice]:
    """Where no weld is modelled, a plate of the same thickness may lie on either side."""
    toe, method, plate = survey.toe, survey.method, survey.plate
    if toe.is_on_edge.mean() > 0.5:
        pieces = plate.edges.nearest(toe.places[toe.is_on_edge])[2]
        patch = int(np.bincount(plate.edges.beyond[pieces]).argmax())
        plate = Plate.of(survey.model.surface, patch, method)
    found = walk_out(plate.locator, toe.places, -survey.tangents, method)
    backs = back_face(survey.whole, found.stations[-1].spots, method.thickness_mm)
    is_plate = found.has_arrived & np.isfinite(backs.gaps)
    is_plate &= plate.locator.locate(toe.places).gaps < 0.1 * method.size_mm
    if is_plate.mean() < 0.5:
        return
    stresses_mpa = np.nan_to_num(extrapolated(at_stations(survey.model, found), method))
    if (factor := survey.factor(stresses_mpa[:, is_plate])) > _OTHER_SIDE_MATTERS:
        yield wl.Notice(
            "other-side",
            f"A plate of this thickness also lies on the other side of the toe, as at "
            f"{said(found.stations[-1].spots.places[is_plate.argmax()])}, and its stress is "
            "higher. Check the plate point, or assess that side too.",
            field="plate_point",
            stricter=more_stress("the stress on the toe's other side", factor),
        )


def doubts_of_model(survey: Survey) -> Iterator[wl.Notice]:
    model, size_mm = survey.model, survey.method.size_mm
    yield from model.model.notices
    if not model.stress_unit:
        yield wl.Notice(
            "model-units",
            f"{model.path.name} states no units. The toe bears out mm, and its stresses are taken "
            "as MPa, as forces in N give. Give stress_unit, even if it is MPa.",
            field="stress_unit",
            stricter=wl.Stricter("stresses in kgf/mm²", range_factor=STRESS_MPA["kgf/mm2"]),
        )
    if (share := model.surface.resolution / size_mm) > _ROUNDED_FROM:
        yield wl.Notice(
            "rounded-coordinates",
            f"So far from the origin, {model.path.name} rounds its coordinates to "
            f"{model.surface.resolution:g} mm, which tilts the toe and its faces. Write a binary "
            "file, or move the model.",
            stricter=wl.Stricter(f"{3 * share:.1%} more stress", range_factor=1 + 3 * share)
            if share < _TOO_ROUNDED_FROM
            else wl.Stricter("exact coordinates"),
        )
    yield from _increments(survey)
    yield from _loaded_surface(survey)


def _increments(survey: Survey) -> Iterator[wl.Notice]:
    """Only a step's last increment is scaled by the loads, which takes the step to be linear."""
    for index, step in enumerate(survey.model.steps):
        if not step.earlier:
            continue
        readers = [(step, read) for read in step.earlier]
        readers = readers[:: len(readers) // _MOST_INCREMENTS + 1]
        earlier = extrapolated(at_stations(survey.model, survey.walk, readers), survey.method)
        earlier = np.nan_to_num(earlier).reshape(-1, len(readers))
        last = survey.hot_spot_mpa[..., index].ravel()
        scale = max(float(np.abs(last).max()), 1e-300)
        shares = (last / scale) @ earlier / max(float((last / scale) @ last), 1e-300)
        found = (
            f"Step {step.name} has {len(step.earlier) + 1} increments, and only the last is read"
        )
        is_ramp = bool((np.diff(np.concatenate([[0], shares, [1]])) > -0.01).all())
        if is_ramp and np.abs(earlier - last[:, None] * shares).max() <= 0.02 * scale:
            message = f"{found}. The loads scale it as if the model were linear."
            yield wl.Notice("increments", message, field="steps")
        else:
            yield wl.Notice(
                "increments",
                f"{found}, but the stress at the toe does not rise to it in proportion. The step "
                "is not linear, holds a history, or starts from the load of the step before. Solve "
                "each load by itself, in one linear step.",
                field="steps",
                stricter=wl.Stricter("the stresses of the other increments"),
            )


def _loaded_surface(survey: Survey) -> Iterator[wl.Notice]:
    """A free surface bears no stress, which local axes or a wrong order would put on it."""
    model, spots = survey.model, survey.walk.stations[-1].spots
    tensors = tensors_mpa(model, spots)
    sizes = np.maximum(np.abs(tensors).max(axis=(0, 2, 3)), 1e-300)

    def loaded(candidate: wl.Array) -> wl.Array:
        traction = length(np.einsum("psij,pj->psi", candidate, spots.normals))
        return np.asarray(traction.max(axis=0) / sizes)

    own = loaded(tensors)
    if any(not step.components for step in model.steps) and own.max() > _SUSPECT_FROM:
        six = tensors[:, :, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]
        places = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
        orders = [(0, 1, 2, *shears) for shears in itertools.permutations((3, 4, 5))]
        if min(loaded(six[..., order][..., places]).max() for order in orders) < own.max() / 2:
            yield wl.Notice(
                "component-order",
                f"With the components as {model.options.components}, a stress acts on the plate's "
                "free surface, which another order of the shear components would remove.",
                field="components",
                stricter=wl.Stricter("that order"),
            )
            return
    if own.max() > _TILTED_FROM:
        yield wl.Notice(
            "surface-loaded",
            f"In step {model.steps[own.argmax()].name}, {own.max():.0%} of the stress at the "
            "read-out points acts on the surface itself. Unless a pressure or a contact is there, "
            "check that the stresses are on the global axes, and the order of their components.",
            field="components",
            stricter=_on_global_axes(survey, tensors, own),
        )


def _on_global_axes(survey: Survey, tensors: wl.Array, shares: wl.Array) -> wl.Stricter:
    """`shares` are how much of each step's stress acts on the surface."""
    reading, is_loaded = "the stresses on the global axes", shares > _LOADED_FROM
    if is_loaded.any() and not all(step.components for step in survey.model.steps):
        return wl.Stricter("another order, or other axes")
    station = survey.walk.stations[-1]
    axes = np.array([station.spots.normals, station.away, station.along])
    on_surface = np.einsum("api,psij,pj->aps", axes, tensors, station.spots.normals) * is_loaded
    as_normal = np.zeros((3, 3 * len(tensors), len(shares)))
    as_normal[0] = on_surface.reshape(-1, len(shares))
    if (weight := survey.severity.share(as_normal)) > _TILTED_FROM:
        return wl.Stricter(reading)
    # Axes tilted by θ put tan θ of a stress on the surface, and leave cos² θ of it in the plane.
    tilt = float(shares[~is_loaded].max(initial=0))
    return wl.Stricter(reading, range_factor=max((1 + tilt**2) * (1 + 2 * weight), 1.001))
