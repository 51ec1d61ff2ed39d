"""Moving named tuples of `Real`s between a kernel's registers and its arrays.

An array shaped (item, field, lane) holds lanes; one shaped (item, field) holds single numbers.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer, unpack_tuple
from numba.extending import intrinsic

from h2opt.simulator.compiled.lanes import FUSE, convert, lanes


def _element_type(array_type: Any) -> Any:
    return lanes if array_type.ndim == 3 else types.float64


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, item: Any, field: int) -> Any:
    index = [item, *(context.get_constant(types.intp, at) for at in (field, 0))]
    view = context.make_array(array_type)(context, builder, array)
    pointer = get_item_pointer(context, builder, array_type, view, index[: array_type.ndim])
    return builder.bitcast(pointer, context.get_value_type(_element_type(array_type)).as_pointer())


def _load(_: Any, record_class: Any, array: Any, item: Any) -> Any:
    """`load(Record, array, item)`: one item of the array as a named tuple."""
    count = len(record_class.instance_class._fields)
    record = types.NamedUniTuple(_element_type(array), count, record_class.instance_class)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if array.ndim == 3:
            # Lanes live on the stack, where each would otherwise straddle two cache lines.
            builder.function.attributes.alignstack = 64
            builder.function.attributes.add("nounwind")  # llvmlite prints none of an empty set.
        pointers = (
            _pointer(context, builder, array, values[1], values[2], at) for at in range(count)
        )
        fields = [builder.load(pointer, align=8) for pointer in pointers]
        return context.make_tuple(builder, record, fields)

    return record(record_class, array, types.intp), emit


def _store(_: Any, array: Any, item: Any, first: Any, second: Any) -> Any:
    """`store(array, item, first, second)`: write two records end to end, or their first lanes."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        fields = [*unpack_tuple(builder, values[2]), *unpack_tuple(builder, values[3])]
        for at, field in enumerate(fields):
            if first.dtype != _element_type(array):
                field = builder.extract_element(field, ir.IntType(32)(0))
            builder.store(
                field, _pointer(context, builder, array, values[0], values[1], at), align=8
            )
        return context.get_dummy_value()

    return types.none(array, types.intp, first, second), emit


def _widen(_: Any, record: Any, like: Any) -> Any:
    """`widen(record, like)`: the record with every field of the same type as those of `like`."""
    result = types.NamedUniTuple(like.dtype, len(record), record.instance_class)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        pairs = zip(unpack_tuple(builder, values[0]), record, strict=True)
        fields = [convert(context, builder, *pair, like.dtype) for pair in pairs]
        return context.make_tuple(builder, result, fields)

    return result(record, like), emit


def _add(_: Any, first: Any, second: Any) -> Any:
    """`add(first, second)`: two records summed field by field."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        pairs = zip(*(unpack_tuple(builder, value) for value in values), strict=True)
        sums = [builder.fadd(*pair, flags=FUSE) for pair in pairs]
        return context.make_tuple(builder, first, sums)

    return first(first, second), emit


load, store, widen, add = (intrinsic(function) for function in (_load, _store, _widen, _add))
