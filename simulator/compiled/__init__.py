"""What a plant's step is written with, and the kernel that runs it over time and designs.

A step is plain arithmetic on `Real` values, with `where` in place of `if`. Compiled, a `Real` is
a SIMD vector that holds one number for each of `LANES` designs. Called from Python, the same
functions take floats and NumPy arrays.
"""

from h2opt.simulator.compiled.functions import (
    Real,
    anywhere,
    ceil,
    clip,
    exp,
    inlined,
    log,
    maximum,
    minimum,
    only_if,
    polynomial,
    sqrt,
    weighted,
    where,
    zero,
)
from h2opt.simulator.compiled.kernel import Array, Kernel, compiled, joined, stack, unstack
from h2opt.simulator.compiled.lanes import LANES
from h2opt.simulator.compiled.records import blank, column_of
from h2opt.simulator.compiled.views import View

__all__ = [
    "LANES",
    "Array",
    "Kernel",
    "Real",
    "View",
    "anywhere",
    "blank",
    "ceil",
    "clip",
    "column_of",
    "compiled",
    "exp",
    "inlined",
    "joined",
    "log",
    "maximum",
    "minimum",
    "only_if",
    "polynomial",
    "sqrt",
    "stack",
    "unstack",
    "weighted",
    "where",
    "zero",
]
