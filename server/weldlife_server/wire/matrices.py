"""Collects a matrix that arrives in chunks. gRPC and protobuf copy one large message many times."""

import collections
import contextlib
import weakref
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

import weldlife as wl
from weldlife_api.v1.assessment_pb2 import AssessRequest
from weldlife_api.v1.columnar_pb2 import Matrix
from weldlife_server.config.settings import Settings

_MOST_SPARE_VALUES = 1 << 24
_spare: collections.deque[wl.Array] = collections.deque(maxlen=1)
"""The memory of the last matrix. Fresh pages cost the system more than all the sums."""


def streamed_matrix(
    request: AssessRequest, chunks: Iterable[ArrayLike], settings: Settings
) -> wl.Array | None:
    """Return None, and leave the chunks alone, if no matrix is streamed."""
    for field, matrix in request.columnar.ListFields():
        if isinstance(matrix, Matrix) and matrix.streamed_rows:
            return _collected(matrix, f"columnar.{field.name}", chunks, settings)
    return None


def _collected(
    matrix: Matrix, field: str, chunks: Iterable[ArrayLike], settings: Settings
) -> wl.Array:
    if not matrix.columns:
        raise wl.InputError(f"{field}.columns", "got 0; must be at least 1")
    size, filled = matrix.streamed_rows * matrix.columns, 0
    settings.enforce("max_message_bytes", 8 * size, field)
    values = _room_for(size)
    for chunk in map(np.asarray, chunks):
        if (filled := filled + chunk.size) > size:
            break
        values[filled - chunk.size : filled] = chunk
    if filled != size:
        came = "more" if filled > size else filled
        problem = f"got {matrix.streamed_rows}, which must have {size} values, but {came} came"
        raise wl.InputError(f"{field}.streamed_rows", problem)
    return values.reshape(-1, matrix.columns)


def _room_for(size: int) -> wl.Array:
    """The memory becomes spare only when the array and every view of it have gone."""
    memory = np.empty(0)
    with contextlib.suppress(IndexError):
        memory = _spare.pop()
    memory = memory if memory.size >= size else np.empty(size)
    values = np.frombuffer(memory.data, count=size)
    if memory.size <= _MOST_SPARE_VALUES:
        weakref.finalize(values, _spare.append, memory)
    return values
