"""What a function is made of, in words that are the same in every process: for a cache's key."""

import dis
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from h2opt.simulator.compiled.records import inner_records

# Their functions change only with their versions, which the cache watches anyway.
_WATCHED = ("numba", "numpy")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")


def outline(function: Any, unread: tuple[str, ...] = (), seen: set[int] | None = None) -> str:
    """A function's code, and the values, records and functions that it reads, even patched ones.

    A function of a package in `unread` counts by its name. An object that is not known here shows
    its address, and so is compiled afresh each time.
    """
    codes, seen = list(_codes(function.__code__)), seen or set()
    seen.add(id(function))
    attributes = [name for code in codes for name in code.co_names]
    parts = (*codes, *globals_read(function), *_enclosed(function), function.__defaults__)
    return _text(parts, attributes, unread, seen)


def globals_read(function: Any) -> list[Any]:
    """What the global names in a function stand for, and `module.name` where it has that."""
    found: list[Any] = []
    for code in _codes(function.__code__):
        is_global = False
        for each in dis.get_instructions(code):
            if each.opname == "LOAD_GLOBAL":
                found.append(function.__globals__.get(each.argval))
            elif is_global and each.opname in _ATTRIBUTES and isinstance(found[-1], ModuleType):
                found[-1] = getattr(found[-1], each.argval, None)
            else:
                is_global &= each.opname == "EXTENDED_ARG"
                continue
            is_global = True
    return list({id(each): each for each in found}.values())


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _codes(each)


def _enclosed(function: Any) -> tuple[Any, ...]:
    return tuple(cell.cell_contents for cell in function.__closure__ or ())


def _text(thing: Any, attributes: list[str], unread: tuple[str, ...], seen: set[int]) -> str:
    thing = getattr(thing, "py_func", thing)  # A function that numba wraps.
    parts: Any
    if id(thing) in seen:
        return str(thing.__name__)
    if isinstance(thing, FunctionType):
        if str(thing.__module__).partition(".")[0] not in (*_WATCHED, *unread):
            return outline(thing, unread, seen)
        parts = thing.__module__, thing.__qualname__
    elif isinstance(thing, ModuleType):
        parts = thing.__name__, *((at, vars(thing)[at]) for at in attributes if at in vars(thing))
        seen.add(id(thing))
    elif isinstance(thing, CodeType):
        parts = thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames
    elif isinstance(thing, type) and issubclass(thing, tuple) and hasattr(thing, "_fields"):
        parts = thing.__name__, thing._fields, inner_records(thing), thing.__new__.__defaults__
    elif isinstance(thing, np.ndarray):
        parts = thing.dtype, thing.shape, thing.tobytes()
    elif isinstance(thing, tuple):
        fields = ", ".join(_text(each, attributes, unread, seen) for each in thing)
        return f"{getattr(thing, '_fields', '')}({fields})"
    else:
        return repr(getattr(thing, "__name__", thing) if callable(thing) else thing)
    return _text(parts, attributes, unread, seen)
