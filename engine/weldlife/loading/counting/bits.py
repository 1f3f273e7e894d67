"""Compares many samples at once, for use inside kernels.

These emit plain LLVM operations, which become vector instructions on any processor. They check
no bounds: the caller must have 64 entries from each index that it gives.
"""

import functools
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WORD = 64
LANES = 16
ROW = 4
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_WORD = ir.IntType(WORD)

_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def _is_contiguous_doubles(array: Any) -> bool:
    return bool(array.dtype == types.float64 and array.ndim == 1 and array.layout == "C")


def _load(builder: Any, data: Any, index: Any, lane: int) -> Any:
    address = builder.gep(data, [builder.add(index, _WORD(lane))])
    return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=8)


def _packed(builder: Any, compare: Callable[[int], Any]) -> Any:
    word = _WORD(0)
    for lane in range(0, WORD, LANES):
        bits = builder.zext(builder.bitcast(compare(lane), ir.IntType(LANES)), _WORD)
        word = builder.or_(word, builder.shl(bits, _WORD(lane)))
    return word


@_intrinsic
def greater_bits(typing: Any, values: Any, left: Any, right: Any) -> Any:
    """Set bit k if values[left + k] > values[right + k]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        return _packed(
            builder,
            lambda lane: builder.fcmp_ordered(
                ">", *(_load(builder, data, index, lane) for index in arguments[1:])
            ),
        )

    if _is_contiguous_doubles(values):
        return types.uint64(values, types.uint64, types.uint64), emit
    return None


@_intrinsic
def prefetch(typing: Any, values: Any, index: Any) -> Any:
    """Ask for the 64 values from an index to be cached. They need not exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        byte_pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte_pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte_pointer], kind)
        for line in range(0, WORD, 8):
            address = builder.gep(data, [builder.add(arguments[1], _WORD(line))])
            # For reading, into the second-level cache, as data.
            builder.call(
                function, [builder.bitcast(address, byte_pointer), flag(0), flag(2), flag(1)]
            )
        return context.get_dummy_value()

    return types.void(values, types.uint64), emit


@_intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Return the place of the lowest set bit; 64 if there is none."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), emit


@_intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    """Return the number of set bits."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.uint64(types.uint64), emit


@_intrinsic
def low_high_sum(typing: Any, values: Any, vectors: Any) -> Any:
    """Return these three of the first `vectors` × LANES values, which must be LANES at least.

    A NaN shows in the sum alone. The compiler would not vectorise extremes that may meet one.
    """

    def combined(builder: Any, so_far: list[Any], new: list[Any]) -> list[Any]:
        low, high = (
            builder.select(builder.fcmp_ordered(sign, old, value), old, value)
            for sign, old, value in zip("<>", so_far, new, strict=False)
        )
        return [low, high, builder.fadd(so_far[2], new[2])]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        first = _load(builder, data, _WORD(0), 0)
        cells = [cgutils.alloca_once_value(builder, first) for _ in range(3)]
        with cgutils.for_range(builder, arguments[1], start=_WORD(1)) as loop:
            index = builder.mul(loop.index, _WORD(LANES))
            vector = _load(builder, data, index, 0)
            updated = combined(builder, [builder.load(cell) for cell in cells], [vector] * 3)
            for value, cell in zip(updated, cells, strict=True):
                builder.store(value, cell)
        vectors = [builder.load(cell) for cell in cells]
        lanes = [[builder.extract_element(v, _WORD(i)) for v in vectors] for i in range(LANES)]
        scalars = functools.reduce(functools.partial(combined, builder), lanes)
        return context.make_tuple(builder, signature.return_type, scalars)

    if _is_contiguous_doubles(values):
        return types.UniTuple(types.float64, 3)(values, types.int64), emit
    return None


@_intrinsic
def count_and_add(typing: Any, table: Any, row: Any, first: Any, second: Any) -> Any:
    """Add `first`, `second` and 1 to a row of a flat table that has ROW columns, in one store."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(table)(context, builder, arguments[0]).data
        kind = ir.VectorType(ir.DoubleType(), ROW)
        address = builder.gep(builder.bitcast(data, kind.as_pointer()), [arguments[1]])
        added = ir.Constant(kind, [0.0, 0.0, 1.0, 0.0])
        for lane, value in enumerate(arguments[2:]):
            added = builder.insert_element(added, value, _WORD(lane))
        builder.store(builder.fadd(builder.load(address, align=8), added), address, align=8)
        return context.get_dummy_value()

    if _is_contiguous_doubles(table):
        return types.void(table, types.uint64, types.float64, types.float64), emit
    return None
