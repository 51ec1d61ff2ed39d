"""Moving records between a kernel's registers and its arrays.

A record is a named tuple whose fields are `Real`s or other records. Arrays hold it flat: one shaped
(item, field, lane) holds lanes, and one shaped (item, field) holds single numbers.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, repeat
from operator import attrgetter
from typing import Any, TypeVar, get_type_hints

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once_value, get_item_pointer, unpack_tuple
from numba.extending import intrinsic, lower_builtin, type_callable

from h2opt.simulator.compiled.functions import Sometimes
from h2opt.simulator.compiled.lanes import FUSE, convert, lanes

Record = TypeVar("Record", bound=tuple[Any, ...])


@cache
def inner_records(record_class: Any) -> tuple[Any, ...]:
    """For each field, the record that it holds, or None for a number."""
    try:
        hints = get_type_hints(record_class)
    except NameError:  # Annotations that are text may name what only a type checker sees.
        hints = {}
    kinds = map(hints.get, record_class._fields)
    return tuple(kind if hasattr(kind, "_fields") else None for kind in kinds)


def width(record_class: type[tuple[Any, ...]]) -> int:
    """How many numbers a record holds."""
    return sum(width(inner) if inner else 1 for inner in inner_records(record_class))


@cache
def column_of(record_class: type[tuple[Any, ...]], path: str) -> int:
    """Where the number at a dotted path, like "tank.initial_kg", lies in the flat record."""
    return int(attrgetter(path)(unflatten(record_class, count())))


def flatten(record: Sequence[Any]) -> list[Any]:
    """A record's numbers, in order."""
    flat = []
    for field in record:
        flat += flatten(field) if isinstance(field, tuple) else [field]
    return flat


def unflatten(record_class: type[Record], numbers: Iterator[Any]) -> Record:
    """The record that takes the next of these numbers."""
    inners = inner_records(record_class)
    return record_class(*[unflatten(each, numbers) if each else next(numbers) for each in inners])


def blank(record_class: type[Record]) -> Record:
    """The record that holds zeros alone."""
    return unflatten(record_class, repeat(0.0))


def record_type(record_class: Any, element: Any) -> Any:
    """The numba type of a record whose numbers are of one type."""
    members = [
        record_type(each, element) if each else element for each in inner_records(record_class)
    ]
    return types.BaseTuple.from_types(members, record_class)


def unpack(builder: Any, value: Any, kind: Any) -> Iterator[tuple[Any, Any]]:
    """Emit a record's numbers in order, each with its type."""
    if not isinstance(kind, types.BaseTuple):
        yield value, kind
        return
    for pair in zip(unpack_tuple(builder, value, len(kind)), kind, strict=True):
        yield from unpack(builder, *pair)


def pack(context: Any, builder: Any, kind: Any, values: Iterator[Any]) -> Any:
    """Emit the record that takes the next of these numbers."""
    if not isinstance(kind, types.BaseTuple):
        return next(values)
    fields = [pack(context, builder, member, values) for member in kind]
    return context.make_tuple(builder, kind, fields)


def _element_type(array_type: Any) -> Any:
    return lanes if array_type.ndim == 3 else types.float64


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, item: Any, field: int) -> Any:
    index = [item, *(context.get_constant(types.intp, at) for at in (field, 0))]
    view = context.make_array(array_type)(context, builder, array)
    pointer = get_item_pointer(context, builder, array_type, view, index[: array_type.ndim])
    return builder.bitcast(pointer, context.get_value_type(_element_type(array_type)).as_pointer())


def _load(_: Any, record_class: Any, array: Any, item: Any) -> Any:
    """`load(Record, array, item)`: one item of the array as a record."""
    record = record_type(record_class.instance_class, _element_type(array))

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if array.ndim == 3:
            # Lanes live on the stack, where each would otherwise straddle two cache lines.
            builder.function.attributes.alignstack = 64
            builder.function.attributes.add("nounwind")  # llvmlite prints none of an empty set.
        pointers = (_pointer(context, builder, array, values[1], values[2], at) for at in count())
        return pack(context, builder, record, (builder.load(each, align=8) for each in pointers))

    return record(record_class, array, types.intp), emit


def _store(_: Any, array: Any, item: Any, records: Any) -> Any:
    """`store(array, item, records)`: write records end to end, or their first lanes."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        for at, (field, kind) in enumerate(unpack(builder, values[2], records)):
            if kind != _element_type(array):
                field = builder.extract_element(field, ir.IntType(32)(0))
            place = _pointer(context, builder, array, values[0], values[1], at)
            builder.store(field, place, align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, records), emit


def _widen(_: Any, record: Any, array: Any) -> Any:
    """`widen(record, array)`: the record with every number of the kind that the array holds."""
    element = _element_type(array)
    result = record_type(record.instance_class, element)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        fields = unpack(builder, values[0], record)
        widened = (convert(context, builder, *pair, element) for pair in fields)
        return pack(context, builder, result, widened)

    return result(record, array), emit


def _sum(context: Any, builder: Any, total: Any, kind: Any, amount: Any, given: Any) -> Any:
    if getattr(given, "instance_class", None) is Sometimes:
        applies, amount = unpack_tuple(builder, amount, 2)
        place = alloca_once_value(builder, total)
        # The compiler moves the work for the amount into this branch.
        with builder.if_then(applies):
            builder.store(_sum(context, builder, total, kind, amount, given[1]), place)
        return builder.load(place)
    if not isinstance(kind, types.BaseTuple):
        return builder.fadd(total, convert(context, builder, amount, given, kind), flags=FUSE)
    totals, amounts = (unpack_tuple(builder, each, len(kind)) for each in (total, amount))
    fields = zip(totals, kind, amounts, given, strict=True)
    return context.make_tuple(builder, kind, [_sum(context, builder, *each) for each in fields])


def _add(_: Any, total: Any, amounts: Any) -> Any:
    """`add(total, amounts)`: two records summed field by field."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return _sum(context, builder, values[0], total, values[1], amounts)

    return total(total, amounts), emit


def load(record_class: type[Record], array: Any, item: int) -> Record:
    """One item of an array as a record. This body serves NUMBA_DISABLE_JIT."""
    return unflatten(record_class, iter(array[item]))


def _lower_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _load(None, *signature.args)[1](context, builder, signature, values)


type_callable(load)(lambda _: lambda kind, array, item: _load(None, kind, array, item)[0])
lower_builtin(load, types.Any, types.Array, types.Integer)(_lower_load)
store, widen, add = (intrinsic(function) for function in (_store, _widen, _add))
