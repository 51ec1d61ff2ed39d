"""A numba type for one number per design, and its operators.

Explicit vectors, because an auto-vectoriser gives up without a word when a step grows. Lanes never
mix, so a design's result cannot depend on its neighbours.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

# More than one register's worth, so that the processor has independent work while it divides.
LANES = 16

# A product and a sum may become one instruction. Nothing is reordered, and NaN stays NaN.
FUSE = ("contract",)


class _Wide(types.Type):  # type: ignore[misc]
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"{type(self).__name__}{count}")


class Lanes(_Wide):
    """A float for each of `count` designs."""

    def unify(self, context: Any, other: Any) -> Any:
        """A variable may begin as a plain number, as a sum does."""
        return self if isinstance(other, types.Number) else None


class Mask(_Wide):
    """A truth value for each."""


def _vector(kind: _Wide) -> Any:
    return ir.VectorType(ir.DoubleType() if isinstance(kind, Lanes) else ir.IntType(1), kind.count)


for _kind in Lanes, Mask:
    register_model(_kind)(lambda manager, kind: models.PrimitiveModel(manager, kind, _vector(kind)))
lanes = Lanes(LANES)


def is_wide(*kinds: Any) -> bool:
    """Whether any of the numba types differs by design."""
    return any(isinstance(kind, _Wide) for kind in kinds)


def real_type(*kinds: Any) -> Any:
    """The type of arithmetic on these numba types."""
    return next((Lanes(kind.count) for kind in kinds if is_wide(kind)), types.float64)


def convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Emit a conversion, which repeats a scalar in every lane where the target is wide."""
    if source == target:
        return value
    if not is_wide(target):
        return context.cast(builder, value, source, target)
    if isinstance(source, Mask):
        return builder.uitofp(value, _vector(target))
    element = types.boolean if isinstance(target, Mask) else types.float64
    scalar, word = context.cast(builder, value, source, element), ir.IntType(32)
    first = builder.insert_element(_vector(target)(ir.Undefined), scalar, word(0))
    return builder.shuffle_vector(first, first, ir.VectorType(word, target.count)(None))


for _source in types.Number, types.Boolean, Mask:
    lower_cast(_source, Lanes)(lambda c, b, source, target, x: convert(c, b, x, source, target))


def _binary(function: Any, own: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    scalar = types.Boolean if own is Mask else types.Number

    def typer(left: Any, right: Any) -> Any:
        fits = all(isinstance(kind, own | scalar) for kind in (left, right))
        return result(real_type(left, right).count) if fits and is_wide(left, right) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, operand = zip(values, signature.args, strict=True), own(signature.return_type.count)
        left, right = (convert(context, builder, value, kind, operand) for value, kind in pairs)
        return emit(builder, left, right)

    type_callable(function)(lambda _: typer)
    for kinds in ((own, own), (own, scalar), (scalar, own)):
        lower_builtin(function, *kinds)(lower)


def _unary(function: Any, own: Any, instruction: str) -> None:
    type_callable(function)(lambda _: lambda kind: kind if isinstance(kind, own) else None)
    lower_builtin(function, own)(
        lambda _, builder, signature, values: getattr(builder, instruction)(*values)
    )


def _arithmetic(name: str, instruction: str) -> None:
    for function in (getattr(operator, name), getattr(operator, f"i{name}")):
        _binary(function, Lanes, Lanes, lambda b, x, y: getattr(b, instruction)(x, y, flags=FUSE))


def _comparison(name: str, sign: str) -> None:
    _binary(getattr(operator, name), Lanes, Mask, lambda b, x, y: b.fcmp_ordered(sign, x, y))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _arithmetic(_name, _instruction)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _comparison(_name, _sign)
_binary(operator.and_, Mask, Mask, lambda builder, x, y: builder.and_(x, y))
_binary(operator.or_, Mask, Mask, lambda builder, x, y: builder.or_(x, y))
_unary(operator.neg, Lanes, "fneg")
_unary(operator.invert, Mask, "not_")
