"""Walks from the toe to the read-out points, and reads the stresses there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife_files.meshes import shape_functions as shapes
from weldlife_files.meshes.faces import dot, length, unit
from weldlife_files.meshes.interfaces import LoadStep, StressReader
from weldlife_files.meshes.locating import Locator, Spots
from weldlife_files.meshes.opening import OpenModel
from weldlife_files.welds.method import Method

_MOST_SLIDING = 0.27
"""The sine of the angle by which a walk may be turned aside, as along a plane of symmetry."""
_MOST_STRIDES = 40


class Station(NamedTuple):
    """One read-out point for each point of the toe, with the direction away from the toe."""

    spots: Spots
    away: wl.Array

    @property
    def along(self) -> wl.Array:
        """The toe's direction t = e × n, so that the sign of τ does not depend on the listing."""
        return np.cross(self.away, self.spots.normals)


class Walk(NamedTuple):
    stations: list[Station]
    has_arrived: NDArray[np.bool_]


def walk(
    plate: Locator,
    places: wl.Array,
    tangents: wl.Array,
    distances_mm: Sequence[float],
    stride_mm: float,
) -> Walk:
    """Go square to the tangents, to their right as seen from outside, and along the surface."""
    spots = plate.locate(places)
    away = unit(np.cross(tangents, spots.normals))
    slack_mm = 0.01 * stride_mm + 2 * plate.surface.resolution
    gone_mm, is_going, stations = np.zeros(len(places)), np.ones(len(places), bool), []
    for distance_mm in distances_mm:
        spots, away = spots.at(np.arange(len(places))), away.copy()
        for _ in range(_MOST_STRIDES):
            going = np.flatnonzero(is_going & (distance_mm - gone_mm > 1e-4 * stride_mm))
            if not going.size:
                break
            strides = np.minimum(distance_mm - gone_mm[going], stride_mm)
            start = spots.places[going]
            aims = start + strides[:, None] * away[going]
            found = plate.locate(aims, 0.6 * strides.max() + slack_mm)
            aside = length(np.cross(found.places - aims, found.normals))
            has_left = np.isinf(found.gaps) | (aside > _MOST_SLIDING * strides + slack_mm)
            is_going[going[has_left]] = False
            moves = found.places - start
            # What is left within the slack is made up for by the next station, not by more strides.
            gone_mm[going] += np.where(strides <= slack_mm, strides, length(moves))
            is_turned = (aside > slack_mm) & (strides > stride_mm / 2)
            heading = np.where(is_turned[:, None], moves, away[going])
            away[going] = unit(heading - dot(heading, found.normals)[:, None] * found.normals)
            for ours, theirs in zip(spots, found, strict=True):
                ours[going] = theirs
        is_going &= distance_mm - gone_mm <= slack_mm
        stations.append(Station(spots, away))
    return Walk(stations, is_going)


def walk_out(plate: Locator, places: wl.Array, tangents: wl.Array, method: Method) -> Walk:
    return walk(plate, places, tangents, method.distances_mm, method.spacing_mm)


def tensors_mpa(
    model: OpenModel, spots: Spots, readers: Sequence[tuple[LoadStep, StressReader]] = ()
) -> wl.Array:
    """Interpolate the stress of each step, or of each of these readers: spots by steps by 3 × 3."""
    faces = model.surface.faces
    nodes, where = np.unique(faces.nodes[spots.faces], return_inverse=True)
    weights, where = shapes.weights(faces.kind[spots.faces], spots.uv), where.reshape(-1, 8)
    tensors = [
        np.einsum("sn,snij->sij", weights, model.tensors_mpa(step, read, nodes)[where])
        for step, read in readers or [(step, step.stresses) for step in model.steps]
    ]
    return np.stack(tensors, axis=1)


def in_the_plane(tensors: wl.Array, station: Station) -> wl.Array:
    """Return σ⊥ = e·S·e, τ = e·S·t and σ∥ = t·S·t, each as points by steps."""
    away, along = station.away, station.along
    pairs = (away, away), (away, along), (along, along)
    return np.array([np.einsum("pi,psij,pj->ps", one, tensors, other) for one, other in pairs])


def at_stations(
    model: OpenModel, found: Walk, readers: Sequence[tuple[LoadStep, StressReader]] = ()
) -> wl.Array:
    """Return the stresses in the plane at each station: stations by 3 by points by steps."""
    return np.array(
        [in_the_plane(tensors_mpa(model, each.spots, readers), each) for each in found.stations]
    )


def extrapolated(at_stations_mpa: wl.Array, method: Method) -> wl.Array:
    return np.tensordot(method.weights, at_stations_mpa, 1)
