"""A numba type for one number per design, and its operators.

Explicit vectors, because an auto-vectoriser gives up without a word when a step grows. Lanes never
mix, so a design's result cannot depend on its neighbours.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

# More than one register's worth, so that the processor has independent work while it divides.
LANES = 16

VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(1), LANES)
# A product and a sum may become one instruction. Nothing is reordered, and NaN stays NaN.
FUSE = ("contract",)


class _LanesType(types.Type):  # type: ignore[misc]
    """A float for each design."""


class _MaskType(types.Type):  # type: ignore[misc]
    """A truth value for each design."""


lanes = _LanesType("lanes")
mask = _MaskType("mask")

register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def is_wide(*kinds: Any) -> bool:
    """Whether any of the numba types differs by design."""
    return any(kind in (lanes, mask) for kind in kinds)


def real_type(*kinds: Any) -> Any:
    """The type of arithmetic on these numba types."""
    return lanes if is_wide(*kinds) else types.float64


def convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Emit a conversion, which repeats a scalar in every lane where the target is wide."""
    if source == target:
        return value
    if source == mask:
        return builder.uitofp(value, VECTOR)
    if not is_wide(target):
        return context.cast(builder, value, source, target)
    element, vector = (types.boolean, _BITS) if target == mask else (types.float64, VECTOR)
    scalar = context.cast(builder, value, source, element)
    first = builder.insert_element(vector(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _binary(function: Any, operand: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    own, scalar = type(operand), types.Boolean if operand == mask else types.Number

    def typer(left: Any, right: Any) -> Any:
        fits = all(isinstance(kind, own | scalar) for kind in (left, right))
        return result if fits and is_wide(left, right) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        left, right = (convert(context, builder, value, kind, operand) for value, kind in pairs)
        return emit(builder, left, right)

    type_callable(function)(lambda _: typer)
    for kinds in ((own, own), (own, scalar), (scalar, own)):
        lower_builtin(function, *kinds)(lower)


def _unary(function: Any, operand: Any, instruction: str) -> None:
    type_callable(function)(lambda _: lambda kind: operand if kind == operand else None)
    lower_builtin(function, type(operand))(
        lambda _, builder, signature, values: getattr(builder, instruction)(*values)
    )


def _arithmetic(name: str, instruction: str) -> None:
    for function in (getattr(operator, name), getattr(operator, f"i{name}")):
        _binary(function, lanes, lanes, lambda b, x, y: getattr(b, instruction)(x, y, flags=FUSE))


def _comparison(name: str, sign: str) -> None:
    _binary(getattr(operator, name), lanes, mask, lambda b, x, y: b.fcmp_ordered(sign, x, y))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _arithmetic(_name, _instruction)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _comparison(_name, _sign)
_binary(operator.and_, mask, mask, lambda builder, x, y: builder.and_(x, y))
_binary(operator.or_, mask, mask, lambda builder, x, y: builder.or_(x, y))
_unary(operator.neg, lanes, "fneg")
_unary(operator.invert, mask, "not_")
