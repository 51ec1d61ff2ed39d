"""Functions for a step. Each has a NumPy body for Python, and a compiled form for lanes."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, overload, register_jitable, type_callable

from h2opt.simulator.compiled.lanes import Mask, convert, is_wide, real_type

Real: TypeAlias = Any
"""A float, an array with a float per design, or the lanes of a compiled kernel."""

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives infinity, as in NumPy. Steps allocate nothing, so need no reference counts.
# numba has no public switch for those; a test fails by name if this one goes.
OPTIONS = {"error_model": "numpy", "_nrt": False}
_INLINE = {**OPTIONS, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_LN2 = math.log(2)
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(11))
_ATANH_SERIES = tuple(2 / n for n in range(1, 15, 2))
# Added to a small whole number, this leaves its biased exponent in the float's lowest bits.
_EXPONENT_SHIFT = 2.0**52 + 1023
_FRACTION_BITS = 52


def inlined(function: Function) -> Function:
    """Let kernels call a function at no cost. It stays a plain Python function."""
    return cast(Function, register_jitable(**_INLINE)(function))


def _lowered(
    emit: Callable[..., Any], if_scalar: Callable[..., Any] | None = None
) -> Callable[[Function], Function]:
    """Compile calls to `emit(builder, *operands)`, with all operands made alike.

    `if_scalar` serves instead where the last operand is the same for all designs.
    """

    def register(function: Function) -> Function:
        arity = function.__code__.co_argcount
        typers = {1: lambda x: real_type(x), 2: lambda x, y: real_type(x, y)}

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            target = signature.return_type
            chosen = if_scalar if if_scalar and not is_wide(signature.args[-1]) else emit
            return chosen(builder, *(convert(context, builder, *pair, target) for pair in pairs))

        type_callable(function)(lambda _: typers[arity])
        lower_builtin(function, *[types.Any] * arity)(lower)
        return function

    return register


def _call_llvm(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    signature = ir.FunctionType(kind, [kind] * len(values))
    function = get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, values)


def _bits(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, ir.VectorType(ir.IntType(64), x.type.count))


def _extreme(sign: str) -> Callable[[Function], Function]:
    """Compile the smaller or larger of two values, which is NaN if either is, as in NumPy."""

    def one_way(builder: Any, x: Any, y: Any) -> Any:
        # The processor's own instruction, which keeps a NaN in x and drops one in y.
        return builder.select(builder.fcmp_ordered(sign, y, x), y, x)

    def with_scalar(builder: Any, x: Any, y: Any) -> Any:
        # For a limit such as 0, the compiler removes the test.
        return builder.select(builder.fcmp_unordered("uno", y, y), y, one_way(builder, x, y))

    def both_ways(builder: Any, x: Any, y: Any) -> Any:
        # The answers are equal unless one is NaN, whose bits survive an OR. A test is slower.
        answers = (_bits(builder, one_way(builder, *pair)) for pair in ((x, y), (y, x)))
        return builder.bitcast(builder.or_(*answers), x.type)

    return _lowered(both_ways, with_scalar)


@_extreme("<")
def minimum(x: Real, y: Real) -> Real:
    """The smaller value."""
    return np.minimum(x, y)


@_extreme(">")
def maximum(x: Real, y: Real) -> Real:
    """The larger value."""
    return np.maximum(x, y)


@_lowered(lambda builder, x: _call_llvm(builder, "sqrt", x))
def sqrt(x: Real) -> Real:
    """The square root."""
    return np.sqrt(x)


@_lowered(lambda builder, x: _call_llvm(builder, "ceil", x))
def ceil(x: Real) -> Real:
    """The next whole number up."""
    return np.ceil(x)


@_lowered(lambda builder, x: x.type(None))
def zero(like: Real) -> Real:
    """0 for each design: what a value starts as, where a branch may give it another."""
    return np.zeros_like(like, float)


@inlined
def clip(x: Real, low: Real, high: Real) -> Real:
    """The value, kept between two limits."""
    return minimum(maximum(x, low), high)


def where(condition: Real, then: Real, otherwise: Real) -> Real:
    """One value or the other. Both are computed, and the one not taken may be NaN."""
    return np.where(condition, then, otherwise)


def _lower_where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pairs = zip(values[1:], signature.args[1:], strict=True)
    choices = (convert(context, builder, *pair, signature.return_type) for pair in pairs)
    return builder.select(values[0], *choices)


type_callable(where)(lambda _: lambda condition, x, y: real_type(condition, x, y))
lower_builtin(where, types.Any, types.Any, types.Any)(_lower_where)


def anywhere(condition: Real) -> bool:
    """Whether a condition holds for any design: for skipping work that `where` would discard."""
    return bool(np.any(condition))


def _lower_anywhere(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if not isinstance(signature.args[0], Mask):
        return values[0]
    word = ir.IntType(signature.args[0].count)
    return builder.icmp_unsigned("!=", builder.bitcast(values[0], word), word(0))


type_callable(anywhere)(lambda _: lambda condition: types.boolean)
lower_builtin(anywhere, types.Any)(_lower_anywhere)


class Sometimes(NamedTuple):
    """What `only_if` gives a kernel."""

    applies: bool
    amount: Real


def only_if(condition: Real, amount: Real) -> Real:
    """A field of a step's flows, marked as being zero wherever the condition fails.

    In a step where it fails for every design, the kernel neither works the amount out nor sums it.
    That is for the flows of equipment that a study may lack. Only the flows can hold the result.
    """
    return amount


@inlined
def weighted(amount: Real, weight: Real) -> Real:
    """A flow times a series, such as a price. It costs nothing where a study gives only zeros."""
    return only_if(weight != 0, amount * weight)


overload(only_if, jit_options=_INLINE, strict=False)(
    lambda condition, amount: lambda condition, amount: Sometimes(anywhere(condition), amount)
)


def polynomial(x: Real, coefficients: tuple[Real, ...]) -> Real:
    """A polynomial, from its coefficients with the constant first."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def _lower_polynomial(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    target = signature.return_type
    x = convert(context, builder, values[0], signature.args[0], target)
    terms = [
        convert(context, builder, builder.extract_value(values[1], index), kind, target)
        for index, kind in enumerate(signature.args[1])
    ]
    # Estrin's scheme: pairs of terms are independent, so the processor need not wait for each.
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        paired = [_call_llvm(builder, "fmuladd", high, x, low) for low, high in pairs]
        terms, x = paired + terms[2 * len(paired) :], builder.fmul(x, x)
    return terms[0]


type_callable(polynomial)(lambda _: lambda x, coefficients: real_type(x, *coefficients))
lower_builtin(polynomial, types.Any, types.Any)(_lower_polynomial)


def _word(number: float) -> int:
    return int(np.float64(number).view(np.int64))


def _emit_moved_bits(builder: Any, x: Any) -> Any:
    """The bits of x, moved so that their exponent field changes at the root of two."""
    bits = _bits(builder, x)
    return builder.add(bits, bits.type(_word(1) - _word(math.sqrt(0.5))))


def _emit_exponent(builder: Any, x: Any) -> Any:
    bits = _emit_moved_bits(builder, x)
    biased = builder.lshr(bits, bits.type(_FRACTION_BITS))
    shifted = builder.bitcast(builder.or_(biased, bits.type(_word(2.0**52))), x.type)
    return builder.fsub(shifted, x.type(_EXPONENT_SHIFT))


def _emit_mantissa(builder: Any, x: Any) -> Any:
    bits = _emit_moved_bits(builder, x)
    fraction = builder.and_(bits, bits.type(2**_FRACTION_BITS - 1))
    return builder.bitcast(builder.add(fraction, bits.type(_word(math.sqrt(0.5)))), x.type)


def _emit_power_of_two(builder: Any, shifted: Any) -> Any:
    bits = _bits(builder, shifted)
    return builder.bitcast(builder.shl(bits, bits.type(_FRACTION_BITS)), shifted.type)


@_lowered(_emit_exponent)
def _exponent(x: Real) -> Real:
    return np.round(np.log2(x))


@_lowered(_emit_mantissa)
def _mantissa(x: Real) -> Real:
    return x / np.exp2(_exponent(x))


@_lowered(_emit_power_of_two)
def _power_of_two(shifted: Real) -> Real:
    return np.exp2(shifted - _EXPONENT_SHIFT)


def log(x: Real) -> Real:
    """The natural logarithm of a positive, finite number; good to 1e-12 when compiled."""
    return np.log(x)


def exp(x: Real) -> Real:
    """The exponential, for -700 < x < 700; good to 1e-12 when compiled."""
    return np.exp(x)


# The C library's log and exp take one number at a time, so lanes use series.
def _log_of_lanes(x: Real) -> Real:
    mantissa = _mantissa(x)
    s = (mantissa - 1) / (mantissa + 1)
    return s * polynomial(s * s, _ATANH_SERIES) + _exponent(x) * _LN2


def _exp_of_lanes(x: Real) -> Real:
    shifted = x * (1 / _LN2) + _EXPONENT_SHIFT  # So large a sum is rounded to a whole number.
    rest = x - (shifted - _EXPONENT_SHIFT) * _LN2
    return polynomial(rest, _EXP_SERIES) * _power_of_two(shifted)


overload(log, jit_options=_INLINE, strict=False)(
    lambda x: _log_of_lanes if is_wide(x) else lambda x: math.log(x)
)
overload(exp, jit_options=_INLINE, strict=False)(
    lambda x: _exp_of_lanes if is_wide(x) else lambda x: math.exp(x)
)
