"""Views: how a step that loops over a list of components reads and writes each one's numbers.

A view is a few pointers, and its `Layout` says which name lies where. `me.level_kg` then compiles
to one load, and `me.level_kg = x` to one store. A view of the whole plant also has lists of such
views, whose lengths are known only at run time, so one compiled step serves any list.
"""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing import templates
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from h2opt.simulator.compiled.lanes import convert
from h2opt.simulator.compiled.records import flatten, pack, record_type, unflatten, unpack, width

View: TypeAlias = Any
"""A component or the whole plant as a step sees it. Its attributes are those of its `Layout`."""
Field: TypeAlias = tuple[str, Any]
"""A name, and the record that it holds, or None for a number, or `bool` for a flag.

A flag is one truth value for all the designs that run together, and so is cheap to test.
"""

TABLE_COLUMNS = 4
_SPACES = ("kept", "series", "scratch")


class Layout(NamedTuple):
    """What a view shows.

    `kept` fields differ by design and last from step to step. `series` are the step's inputs.
    `scratch` fields are 0 when a step begins, and live in registers. Only the plant's own layout
    has those, `lists` of components by the port that they are seen through, and the `kinds`.
    """

    title: str
    kept: tuple[Field, ...] = ()
    series: tuple[Field, ...] = ()
    functions: tuple[tuple[str, Callable[..., Any]], ...] = ()
    scratch: tuple[Field, ...] = ()
    lists: tuple[tuple[str, "Layout"], ...] = ()
    kinds: tuple["Layout", ...] = ()


class Entry(NamedTuple):
    """A component in a list: its number among the `kinds`, and where its numbers begin."""

    kind: int
    kept: int
    port: int
    series: int
    table: int
    table_rows: int


class Place(NamedTuple):
    """Where a field's first number lies."""

    space: str
    offset: int
    record: Any


def size(fields: tuple[Field, ...]) -> int:
    """How many numbers some fields hold."""
    return sum(1 if record in (None, bool) else width(record) for _, record in fields)


@cache
def places(layout: Layout) -> dict[str, Place]:
    """Every field of a layout, by name."""
    return {
        name: Place(space, size(fields[:at]), record)
        for space in _SPACES
        for fields in [getattr(layout, space)]
        for at, (name, record) in enumerate(fields)
    }


class _ViewType(types.Type):  # type: ignore[misc]
    def __init__(self, layout: Layout, element: Any) -> None:
        self.layout, self.element = layout, element
        # A compiled function is found by the names of its types, so two layouts must not share one.
        mark = hashlib.sha256(repr((layout, element)).encode()).hexdigest()[:8]
        super().__init__(f"{layout.title} #{mark}")


class _ListType(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, plant: _ViewType, port: Layout) -> None:
        self.plant = plant
        super().__init__(f"{port.title} of {plant}", view_type(port, plant.element))


view_type = cache(_ViewType)
_WORDS = types.CPointer(types.int64)


@register_model(_ViewType)
class _ViewModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _ViewType) -> None:
        own, shared = types.CPointer(kind.element), types.CPointer(types.float64)
        fields = {"kept": own, "series": shared, "scratch": own, "words": _WORDS, "table": shared}
        super().__init__(manager, kind, list(fields.items()))


@register_model(_ListType)
class _ListModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _ListType) -> None:
        at = types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("plant", kind.plant), ("at", at), ("end", types.int64)])


def _type_of(view: _ViewType, name: str) -> Any:
    if place := places(view.layout).get(name):
        element = types.float64 if place.space == "series" else view.element
        if place.record is bool:
            return types.boolean
        return record_type(place.record, element) if place.record else element
    if port := dict(view.layout.lists).get(name):
        return _ListType(view, port)
    return types.Array(types.float64, 2, "C") if name == "table" else None


@infer_getattr
class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    key = _ViewType

    def generic_resolve(self, view: _ViewType, name: str) -> Any:
        return _type_of(view, name)


class _Pointers:
    """A view while its code is emitted."""

    def __init__(self, context: Any, builder: Any, kind: _ViewType, value: Any = None) -> None:
        self._context, self._builder, self.kind = context, builder, kind
        self.struct = context.make_helper(builder, kind, value)

    def at(self, space: str, offset: Any) -> Any:
        offset = ir.IntType(64)(offset) if isinstance(offset, int) else offset
        return self._builder.gep(getattr(self.struct, space), [offset], inbounds=True)

    def numbers(self, name: str) -> Iterator[Any]:
        place = places(self.kind.layout)[name]
        return (self.at(place.space, offset) for offset in count(place.offset))

    def word(self, field: str) -> Any:
        return self._builder.load(self.at("words", Entry._fields.index(field)))

    def member(self, layout: Layout, entry: Any, start: str) -> Any:
        """The view of one of this plant's components, from its entry."""
        own = _Pointers(self._context, self._builder, view_type(layout, self.kind.element))
        own.struct.words = entry
        own.struct.kept = self.at("kept", own.word(start))
        own.struct.series = self.at("series", own.word("series"))
        own.struct.table = self.at("table", own.word("table"))
        return own.struct._getvalue()


@lower_getattr_generic(_ViewType)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, kind: _ViewType, value: Any, name: str) -> Any:
    view, result = _Pointers(context, builder, kind, value), _type_of(kind, name)
    if isinstance(result, _ListType):
        found, at = context.make_helper(builder, result), 2 * [*dict(kind.layout.lists)].index(name)
        found.plant, found.end = value, builder.load(view.at("words", at + 1))
        found.at = cgutils.alloca_once_value(builder, builder.load(view.at("words", at)))
        return found._getvalue()
    if isinstance(result, types.Array):
        table, word = context.make_array(result)(context, builder), ir.IntType(64)
        context.populate_array(
            table,
            data=view.struct.table,
            shape=[view.word("table_rows"), word(TABLE_COLUMNS)],
            strides=[word(8 * TABLE_COLUMNS), word(8)],
            itemsize=8,
            meminfo=None,
        )
        return table._getvalue()
    if result == types.boolean:
        first = builder.bitcast(next(view.numbers(name)), ir.IntType(64).as_pointer())
        return cgutils.is_true(builder, builder.load(first))
    return pack(context, builder, result, (builder.load(e, align=8) for e in view.numbers(name)))


@lower_setattr_generic(_ViewType)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, call: Any, values: Any, name: str) -> None:
    view = _Pointers(context, builder, call.args[0], values[0])
    if places(view.kind.layout)[name].space == "series":
        raise errors.TypingError(f"{name} is an input, and cannot be set")
    numbers = unpack(builder, values[1], call.args[1])
    for number, pointer in zip(numbers, view.numbers(name), strict=False):
        builder.store(convert(context, builder, *number, view.kind.element), pointer, align=8)


@lower_builtin("iternext", _ListType)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.BORROWED)  # type: ignore[untyped-decorator]
def _next(context: Any, builder: Any, call: Any, values: Any, result: Any) -> None:
    listed = context.make_helper(builder, kind := call.args[0], values[0])
    at = builder.load(listed.at)
    result.set_valid(builder.icmp_signed("<", at, listed.end))
    with builder.if_then(result.is_valid()):
        plant = _Pointers(context, builder, kind.plant, listed.plant)
        result.yield_(plant.member(kind.yield_type.layout, plant.at("words", at), "port"))
        builder.store(builder.add(at, at.type(len(Entry._fields))), listed.at)


def opener(layout: Layout, element: Any) -> Any:
    """`open(kept, series, words, table)`: the plant's view of these arrays, with clean scratch."""
    kind = view_type(layout, element)

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        # Lanes live on the stack, where each would otherwise straddle two cache lines.
        builder.function.attributes.alignstack = 64
        builder.function.attributes.add("nounwind")  # llvmlite prints none of an empty set.
        view, number = _Pointers(context, builder, kind), context.get_value_type(element)
        spaces = zip(("kept", "series", "words", "table"), call.args, values, strict=True)
        for space, array, value in spaces:
            data = context.make_array(array)(context, builder, value).data
            setattr(view.struct, space, builder.bitcast(data, getattr(view.struct, space).type))
        scratch = cgutils.alloca_once(builder, ir.ArrayType(number, size(layout.scratch)))
        view.struct.scratch = builder.bitcast(scratch, number.as_pointer())
        for offset in range(size(layout.scratch)):
            builder.store(number(None), view.at("scratch", offset))
        return view.struct._getvalue()

    return intrinsic(lambda _, kept, series, words, table: (kind(kept, series, words, table), emit))


def _resolved(typing: Any, function: Any, *kinds: Any) -> tuple[Any, Any]:
    kind = typing.resolve_value_type(function)
    return kind, typing.resolve_function_type(kind, kinds, {})


def of_kind(name: str) -> Callable[[View, View], None]:
    """`call(me, plant)`: the function of this name that a listed component's kind has, if any."""

    def call(me: View, plant: View) -> None:
        if function := dict((whole := me.whole()).layout.functions).get(name):
            function(whole, plant)

    def choices(typing: Any, plant: _ViewType) -> Iterator[tuple[int, Layout, Any, Any]]:
        for number, layout in enumerate(plant.layout.kinds):
            if function := dict(layout.functions).get(name):
                me = view_type(layout, plant.element)
                yield number, layout, *_resolved(typing, function, me, plant)

    def emit(context: Any, builder: Any, typed: Any, values: Any) -> Any:
        me, plant = (_Pointers(context, builder, *e) for e in zip(typed.args, values, strict=True))
        end = builder.append_basic_block()
        switch = builder.switch(me.word("kind"), end)
        for number, layout, function, own in choices(context.typing_context, plant.kind):
            switch.add_case(number, case := builder.append_basic_block())
            builder.position_at_end(case)
            whole = plant.member(layout, me.struct.words, "kept")
            context.get_function(function, own)(builder, (whole, values[1]))
            builder.branch(end)
        builder.position_at_end(end)
        return context.get_dummy_value()

    type_callable(call)(lambda _: lambda me, plant: types.none)
    lower_builtin(call, _ViewType, _ViewType)(emit)
    return call


def of_plant(name: str) -> Callable[[View, Any], Any]:
    """`call(plant, amount)`: the plant's own function of this name, which gives a number."""

    def call(plant: View, amount: Any) -> Any:
        return dict(plant.layout.functions)[name](plant, amount)

    def emit(context: Any, builder: Any, typed: Any, values: Any) -> Any:
        function = dict(typed.args[0].layout.functions)[name]
        function, own = _resolved(context.typing_context, function, *typed.args)
        found = context.get_function(function, own)(builder, values)
        return convert(context, builder, found, own.return_type, typed.return_type)

    type_callable(call)(lambda _: lambda plant, amount: plant.element)
    lower_builtin(call, _ViewType, types.Any)(emit)
    return call


class Interpreted:
    """A view of NumPy arrays with a column for each design, for NUMBA_DISABLE_JIT."""

    layout: Layout

    def __init__(self, layout: Layout, **arrays: Any) -> None:
        vars(self).update(arrays, layout=layout)

    def whole(self) -> "Interpreted":
        """A listed component with all that its kind has."""
        return self._member(self.plant, self.plant.layout.kinds[self.entry.kind], self.entry, False)

    @staticmethod
    def _member(plant: "Interpreted", layout: Layout, entry: Entry, is_port: bool) -> "Interpreted":
        kept, series = plant.kept[entry.port if is_port else entry.kept :], plant.series
        table = plant.table[entry.table // TABLE_COLUMNS :][: entry.table_rows]
        arrays = {"kept": kept, "series": series[entry.series :], "table": table}
        return Interpreted(layout, plant=plant, entry=entry, **arrays)

    def __getattr__(self, name: str) -> Any:
        if place := places(self.layout).get(name):
            numbers = map(np.copy, getattr(self, place.space)[place.offset :])
            if place.record is bool:
                return next(numbers).any()
            return unflatten(place.record, numbers) if place.record else next(numbers)
        if name not in (lists := dict(self.layout.lists)):
            raise AttributeError(f"{self.layout.title} has no {name!r}")
        entries = self.words[slice(*self.words[2 * [*lists].index(name) :][:2])]
        rows = entries.reshape(-1, len(Entry._fields))
        return [self._member(self, lists[name], Entry(*row), True) for row in rows]

    def __setattr__(self, name: str, value: Any) -> None:
        place = places(self.layout)[name]
        for offset, number in enumerate(flatten([value]), place.offset):
            getattr(self, place.space)[offset] = number
