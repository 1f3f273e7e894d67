"""Plots of traffic and PSDs: the influence line, the vehicles' passages, and the density."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from google.protobuf import json_format

import weldlife as wl
from weldlife.core.fields import build
from weldlife.core.registry import installed_registry
from weldlife.core.worksheet import Worksheet
from weldlife.loading.traffic.interfaces import fleet_of
from weldlife.loading.traffic.line import Line, line_of
from weldlife.loading.traffic.passage import passage_of
from weldlife_api.convert import Reader
from weldlife_api.histories import messages_in
from weldlife_api.v1 import loading_pb2 as pb
from weldlife_report.entry import Entry
from weldlife_report.fields import numbers_of
from weldlife_report.labels import labelled
from weldlife_report.plots.canvas import BLUE, GREY, PALE, SERIES, Sketch
from weldlife_report.wording import number

_MOST_LOADINGS = 6
_SEGMENTS = 100
_STRESS_PER_KN = "Stress under 1 kN (MPa)"


def sketches(entry: Entry) -> Iterator[Sketch]:
    for path, message in itertools.islice(
        messages_in(entry.case, (pb.Traffic, pb.Psd)), _MOST_LOADINGS
    ):
        name = labelled(path)[0]
        if isinstance(message, pb.Psd):
            points = (numbers_of(message, each) for each in ("frequency_hz", "density_mpa2_per_hz"))
            yield Sketch(f"{name}: the density of the stress.", partial(_psd, *points), False, 2.2)
        else:
            yield from _of_traffic(name, message)
    if entry.kind == "columnar" and entry.case.frequency_hz:
        matrix, row = entry.case.density_mpa2_per_hz, entry.result.worst_row
        density = numbers_of(matrix, "values").reshape(-1, matrix.columns)[row]
        draw = partial(_psd, numbers_of(entry.case, "frequency_hz"), density)
        yield Sketch(f"The PSD of the worst row, {row}.", draw, False, 2.2)
    if entry.kind == "custom" and "influence_line" in entry.case.input:
        given = json_format.MessageToDict(entry.case.input)["influence_line"]
        used = [
            use.name for use in entry.response.provenance.plugins if use.kind == "traffic model"
        ]
        with contextlib.suppress(wl.InputError, TypeError):  # a check may mean something else by it
            vehicles = _of_model(wl.LoadModel(used[0])) if used else ()
            yield from _crossing("Traffic", [build(wl.InfluenceLine, given)], vehicles)


def _of_traffic(name: str, traffic: pb.Traffic) -> Iterator[Sketch]:
    read = Reader().read
    lines = [lane.influence_line for lane in traffic.lanes] or [traffic.influence_line]
    listed = (traffic.lanes and traffic.lanes[0].vehicles) or traffic.vehicles
    vehicles: Sequence[wl.Vehicle] = [read(each, wl.Vehicle) for each in listed[: len(SERIES)]]
    if traffic.HasField("model"):
        vehicles = _of_model(read(traffic.model, wl.LoadModel))
    yield from _crossing(name, [read(line, wl.InfluenceLine) for line in lines], vehicles)


def _of_model(model: wl.LoadModel) -> Sequence[wl.Vehicle]:
    try:
        return fleet_of(model, Worksheet(installed_registry(), wl.Limits())).vehicles
    except wl.WeldlifeError:  # only the server has this model
        return ()


def _crossing(
    name: str, given: Sequence[wl.InfluenceLine], vehicles: Sequence[wl.Vehicle]
) -> Iterator[Sketch]:
    lines = [line_of(each, _SEGMENTS) for each in given]
    labels = [f"Lane {index + 1}" for index in range(len(lines))]
    draw = partial(_curves, lines, labels, "Position of the axle (m)", _STRESS_PER_KN)
    yield Sketch(f"{name}: the influence line.", draw, bool(vehicles), 2.3)
    if not vehicles:
        return
    shown = vehicles[: len(SERIES)]
    if given[0].direction == "falling":
        passages = [passage_of(each, lines[0].mirrored()).mirrored() for each in shown]
    else:
        passages = [passage_of(each, lines[0]) for each in shown]
    labels = [f"{i + 1}: {number(float(each.axle_kn.sum()))} kN" for i, each in enumerate(shown)]
    draw = partial(_curves, passages, labels, "Position of the front axle (m)", "Stress (MPa)")
    lane = " of lane 1" * (len(lines) > 1)
    yield Sketch(f"Each vehicle's passage{lane}, before any factor.", draw, True, 2.3)


def _curves(
    lines: Sequence[Line], labels: Sequence[str], across: str, upwards: str, axes: Any
) -> None:
    axes.axhline(0, color=GREY, lw=0.6)
    for line, label, colour in zip(lines, labels, itertools.cycle(SERIES)):
        position_m = [line.position_m[0], *line.position_m, line.position_m[-1]]
        axes.plot(position_m, [0, *line.stress_mpa_per_kn, 0], color=colour, lw=1.1, label=label)
    axes.set(xlabel=across, ylabel=upwards)
    if len(lines) > 1:
        axes.legend(fontsize=6)


def _psd(frequency_hz: wl.Array, density: wl.Array, axes: Any) -> None:
    stride = -(-density.size // 2000)
    if stride > 1:  # each stretch at its highest, so that no peak is lost
        starts = np.arange(0, density.size, stride)
        frequency_hz, density = frequency_hz[starts], np.maximum.reduceat(density, starts)
    axes.fill_between(frequency_hz, density, color=PALE, lw=0)
    axes.plot(frequency_hz, density, color=BLUE, lw=1.1)
    axes.set(xlabel="Frequency (Hz)", ylabel="Density (MPa²/Hz)", ylim=(0, None))
