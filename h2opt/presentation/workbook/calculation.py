"""Works out the rows' formulas, so that a viewer which does not recalculate shows their values."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

_OPERATORS: Mapping[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def _payment(rate: float, years: float, debt: float) -> float:
    return debt * rate / math.expm1(-years * math.log1p(rate)) if rate else -debt / years


_FUNCTIONS: Mapping[str, Callable[..., Any]] = {
    "AND": lambda *tests: all(tests),
    "CHOOSE": lambda number, *choices: choices[int(number) - 1],
    "INDEX": lambda table, row, column: table[int(row) - 1][int(column) - 1],
    "INT": math.floor,
    "MAX": max,
    "MIN": min,
    "NPV": lambda rate, cash: sum(each * (1 + rate) ** -at for at, each in enumerate(cash, 1)),
    "PMT": _payment,
    "ROUND": round,
    "SUM": sum,
}


@cache
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula.replace(" = ", " == ").replace("^", "**"), mode="eval").body


class Calculation:
    """The values of formulas as formulas.py writes them. Column 0 is the opening one."""

    def __init__(self, named: Mapping[str, Any], rows: Mapping[str, str], year_count: int) -> None:
        self.named, self._rows, self._year_count = dict(named), rows, year_count
        self._cells: dict[tuple[str, int], Any] = {}

    def open_with(self, name: str, formula: str) -> None:
        """Give a row an opening value other than 0."""
        self._cells[name, 0] = self.of(formula)

    def row(self, name: str) -> list[Any]:
        """A row's value in each year."""
        return [self.cell(name, column) for column in range(1, self._year_count + 1)]

    def cell(self, name: str, column: int) -> Any:
        """A row's value in one column."""
        if (name, column) not in self._cells:
            self._cells[name, column] = self.of(self._rows[name], column) if column else 0
        return self._cells[name, column]

    def of(self, formula: str, column: int = 0) -> Any:
        """A formula's value, if it stood in this column."""
        return self._value(_parsed(formula), column)

    def _value(self, node: ast.expr, column: int) -> Any:
        def values(*nodes: ast.expr) -> list[Any]:
            return [self._value(each, column) for each in nodes]

        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return self.cell(name, column) if name in self._rows else self.named[name]
            case ast.Attribute(ast.Name("before"), name):
                return self.cell(name, column - 1)
            case ast.Attribute(ast.Name("so_far"), name):
                return [self.cell(name, earlier) for earlier in range(column)]
            case ast.Attribute(ast.Name("simulated"), name):
                return self.named[name]
            case ast.Attribute(ast.Name("every"), name):
                return self.row(name)
            case ast.Attribute(ast.Name("total"), name):
                return sum(self.row(name))
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](*values(operand))
            case ast.BinOp(_, ast.Add(), _):  # In a loop, as a sum may have hundreds of terms.
                terms = []
                while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
                    terms.append(node.right)
                    node = node.left
                return reduce(operator.add, values(node, *reversed(terms)))
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                return _OPERATORS[type(sign)](*values(left, right))
            case ast.Call(ast.Name("IF"), [test, then, otherwise]):
                return self._value(then if self._value(test, column) else otherwise, column)
            case ast.Call(ast.Name(function), arguments):
                return _FUNCTIONS[function](*values(*arguments))
        raise NotImplementedError(ast.unparse(node))
