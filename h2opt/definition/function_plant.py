"""The user's own Python function as a plant. See docs/own-model.md."""

import hashlib
import inspect
import math
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import numpy as np

from h2opt.definition import function_accounts as books
from h2opt.definition.settings import StudySettings
from h2opt.errors import H2optError, unknown
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.appraisal import appraise, money_kpis
from h2opt.simulator.finance.checks import finance_notes, finance_rules
from h2opt.simulator.parameters import LARGEST, Parameter, ParameterTable, Values
from h2opt.simulator.plant import Columns, Inputs, Kpi, Plant, Rule

_BETTER: Mapping[str, Literal["higher", "lower"] | None] = {
    "min": "lower",
    "max": "higher",
    "": None,
}
_ONE_VALUE = "min:value"
_RESULT_COLUMNS = {"iteration", "objective", "violation", "feasible", "problem"}
_TAKEN = {*_RESULT_COLUMNS, *StudySettings.model_fields, *dir(Values), "count", "self"}
# Guesses, which only size the batches of a grid and the tasks of a pool.
_CALL_SECONDS, _VECTORISED_SECONDS = 0.05, 1e-5


def function_plant(
    function: Callable[..., Any],
    kpis: str | Sequence[str] = _ONE_VALUE,
    *,
    equipment: Sequence[str] | None = None,
    units: Mapping[str, str] | None = None,
    vectorised: bool = False,
    parallel: Literal["threads", "processes"] | None = None,
) -> Plant[None]:
    """A plant whose parameters are a function's arguments, and whose KPIs are what it returns.

    Parameters
    ----------
    function : callable
        Its named arguments that take a number or a choice become parameters.
    kpis : str or list of str, default "min:value"
        Names for the numbers returned, alone, in a tuple or in a dict. "min:" or "max:" before a
        name says which way is better, and the first is the default objective. With `equipment`,
        there are none by default.
    equipment : list of str, optional
        The lines of the `Accounts` that the function returns: alone, or under "accounts" in a dict
        with its `kpis`. The plant then has every finance parameter and KPI, and a cash flow.
    units : dict, optional
        The units of arguments and KPIs, by name, for labels.
    vectorised : bool, default False
        Whether the function gets and returns arrays, with a value for each design.
    parallel : {"threads", "processes"}, optional
        How to use several cores. By default it runs on one.

    Returns
    -------
    Plant
        What to give `Study` as its plant.

    Examples
    --------
    >>> import h2opt
    >>> plant = h2opt.function_plant(lambda size_mw: (size_mw - 2) ** 2, "min:cost")
    >>> h2opt.Study(plant, variables={"size_mw": (0, 5, 1)}).explore().design
    {'size_mw': 2.0}
    """
    if not callable(function):
        raise H2optError(f"function_plant takes a function, not a {type(function).__name__}.")
    if parallel not in (None, "threads", "processes"):
        raise H2optError(f"parallel: {unknown('choice', parallel, ['threads', 'processes'])}")
    if not isinstance(units, Mapping | None):
        raise H2optError('units: give a dict, such as {"cost": "money", "tank_m3": "m3"}.')
    labels = {name: str(unit) for name, unit in (units or {}).items()}
    parameters = _parameters(function, labels)
    lines = () if equipment is None else books.checked_lines(equipment)
    own = () if lines and kpis == _ONE_VALUE else _kpis(kpis, labels)
    declared = own
    if lines:
        parameters = books.with_finance(parameters)
        declared = (*own, *money_kpis(lines, {each.name for each in parameters}))
    names = [each.name for each in parameters] + [each.name for each in declared]
    for name in labels.keys() - names:
        raise H2optError(f"units: {unknown('argument or KPI', name, names)}")
    for name in names:
        if names.count(name) > 1:
            raise H2optError(f"kpis: {name} names an argument or another KPI too. Rename one.")
    plant = AccountsPlant if lines else FunctionPlant
    return plant(function, parameters, own, lines, vectorised=vectorised, parallel=parallel)


def _parameters(function: Callable[..., Any], units: Mapping[str, str]) -> list[Parameter]:
    """The arguments that take a number or a choice. The others keep their defaults."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        signature = inspect.Signature()
    with suppress(Exception):  # Annotations that are text may name what was never imported.
        signature = inspect.signature(function, eval_str=True)
    found = []
    for name, argument in signature.parameters.items():
        default, hint = argument.default, argument.annotation
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        choices = get_args(hint) if get_origin(hint) is Literal else ()
        if default in choices if isinstance(default, str) else False:
            lowered = tuple(str(each).lower() for each in choices)
            if lowered != choices:
                continue
            kind: dict[str, Any] = {"choices": choices}
        elif default is argument.empty or (_is_number(default) and abs(default) <= LARGEST):
            kind = {"low": -LARGEST, "integer": hint in (int, "int")}
            default = math.nan if default is argument.empty else default
            default = int(default) if isinstance(default, Integral) else float(default)
        else:
            continue
        if name in _TAKEN or argument.kind is argument.POSITIONAL_ONLY:
            fault = "a name that h2opt uses itself" if name in _TAKEN else "positional only"
            raise H2optError(f"The function's argument {name} is {fault}. Rename or wrap it.")
        found.append(Parameter(name, default, units.get(name, ""), "An argument", **kind))
    if not found:
        raise H2optError(
            "The function has no named argument that takes a number. Write it like "
            "def cost(electrolyser_mw, tank_m3, price=8.0)."
        )
    return found


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _kpis(given: str | Sequence[str], units: Mapping[str, str]) -> tuple[Kpi, ...]:
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list | tuple) or not texts:
        raise H2optError('kpis: name what the function returns, like ["min:cost", "max:output"].')
    found = []
    for text in texts:
        way, _, name = (part.strip() for part in str(text).rpartition(":"))
        if way not in _BETTER or not name.isidentifier():
            raise H2optError(
                f"kpis: write {text!r} as a name of letters, digits and underscores, after an "
                'optional "min:" or "max:".'
            )
        if name in _RESULT_COLUMNS or name.removeprefix("objective_").isdigit():
            raise H2optError(f"kpis: {name} is a column that h2opt adds itself. Rename it.")
        found.append(Kpi(name, units.get(name, ""), "Returned", _BETTER[way], headline=True))
    return tuple(found)


class FunctionPlant(Plant[None]):
    """Every argument counts as physics, because only the function knows what is money."""

    block = 1

    def __init__(
        self,
        function: Callable[..., Any],
        parameters: Sequence[Parameter],
        kpis: tuple[Kpi, ...],
        lines: tuple[str, ...],
        *,
        vectorised: bool,
        parallel: str | None,
    ) -> None:
        self._function, self._vectorised, self.parallel = function, vectorised, parallel
        own = getattr(function, "func", function)  # A partial's.
        self.name = getattr(own, "__name__", type(own).__name__).strip("<>")
        self.summary = (inspect.getdoc(own) or "A Python function").splitlines()[0]
        self.parameters, self.lines = ParameterTable(*parameters), lines
        self._returned = [each.name for each in kpis]
        self.kpis = (*kpis, *(money_kpis(lines, self.parameters) if lines else ()))
        self.objective = kpis[0].name if kpis else "npv"
        self.seconds_per_step = _VECTORISED_SECONDS if vectorised else _CALL_SECONDS
        self.source_sha256 = None
        with suppress(OSError, TypeError):
            self.source_sha256 = hashlib.sha256(inspect.getsource(own).encode()).hexdigest()

    def rules(self, inputs: Inputs, values: Values) -> Iterator[Rule]:
        for name, each in self.parameters.items():
            if each.is_number and not values.varies(name) and math.isnan(values[name]):
                raise H2optError(
                    f"{self.name}'s argument {name} has no value. Give it a default, or put it "
                    "among the study's parameters or variables."
                )
        yield from ()

    def prepare(self, inputs: Inputs, values: Values) -> None:
        return None

    def run(self, site: None, values: Values) -> Columns:
        names = [*self._returned, *(books.column_names(self.lines) if self.lines else ())]
        figures = np.full((len(names), values.count), np.nan)
        problems = np.full(values.count, "", dtype=object)
        rows = np.arange(values.count)
        waiting: list[Any] = [rows] if self._vectorised else rows.tolist()[::-1]
        while waiting:
            part = waiting.pop()
            try:
                returned = self._function(**self._arguments(values, part))
            except Exception as error:
                if np.size(part) > 1:  # Halved until the designs at fault stand alone.
                    waiting += np.array_split(part, 2)[::-1]
                else:
                    problems[part] = self._describe(error)
                continue
            if returned is None:
                problems[part] = f"{self.name} returned None."
            else:
                figures[:, part], problems[part] = self._read(returned, np.shape(part))
        figures[:, problems != ""] = np.nan
        return {**dict(zip(names, figures, strict=True)), "problem": problems}

    def _read(self, returned: Any, shape: tuple[int, ...]) -> tuple[list[Any], Any]:
        """The totals in what the function returned, and each design's problem."""
        return self._figures(returned, shape), ""

    def price(self, totals: Columns, values: Values) -> Columns:
        return totals

    def trace(self, site: None, values: Values) -> Columns:
        return {}

    def _arguments(self, values: Values, rows: Any) -> dict[str, Any]:
        arguments = {}
        for name, each in self.parameters.items():
            if each.stage == "money":  # A finance term that the function does not take.
                continue
            value = values[name][rows] if values.varies(name) else values[name]
            if each.is_number and self._vectorised:
                value = np.full(len(rows), value, int if each.integer else float)
            elif each.is_number:
                # An argument such as years=20 may well end up in range().
                whole = each.integer or (isinstance(each.default, int) and value == int(value))
                value = int(value) if whole else float(value)
            arguments[name] = value
        return arguments

    def _figures(self, returned: Any, shape: tuple[int, ...]) -> list[Any]:
        """The KPIs in what the function returned. A misfit is the code's fault, not a design's."""
        names = self._returned
        if hasattr(returned, "_asdict"):
            returned = returned._asdict()
        # A vectorised function's Series is one KPI, by design; a plain one's is by name.
        if hasattr(returned, "keys") and not (shape and getattr(returned, "ndim", 0) == 1):
            if missing := [name for name in names if name not in returned]:
                raise H2optError(
                    f"{self.name} returned no {missing[0]!r}. Name what it returns: "
                    f"kpis={list(returned.keys())!r:.200}, with min: or max: before the objective."
                )
            items = [returned[name] for name in names]
        elif isinstance(returned, tuple) or (
            not shape and len(names) > 1 and np.iterable(returned)
        ):
            items = list(returned)
        else:
            items = [returned]
        with suppress(TypeError, ValueError):
            figures = [np.asarray(item) for item in items]
            fits = all(each.shape == shape and each.dtype.kind in "biuf" for each in figures)
            if fits and len(figures) == len(names):
                return figures
        wanted = f"an array of {shape[0]} real numbers" if shape else "one real number"
        raise H2optError(
            f"{self.name} returned {' '.join(repr(returned).split()):.80}. It must return "
            f"{wanted} for each of its kpis ({', '.join(names)}): alone, in a tuple or in a dict."
        )

    def _describe(self, error: Exception) -> str:
        """The exception, and the line of the user's function that it came through."""
        frames = traceback.extract_tb(error.__traceback__)[1:2]
        place = "".join(f" at {Path(each.filename).name}, line {each.lineno}" for each in frames)
        return f"{self.name} raised {type(error).__name__}{place}: {error!s:.300}"


class AccountsPlant(FunctionPlant):
    """A function that returns accounts. It `KeepsAccounts`, and is priced like any other plant.

    It `HasLife` too. Its stacks then age in the appraisal, by the `output_loss` that it returns.
    """

    horizons = ("period", "life")

    def rules(self, inputs: Inputs, values: Values) -> Iterator[Rule]:
        yield from super().rules(inputs, values)
        yield from finance_rules(values)

    def design_notes(self, kpis: Mapping[str, float], values: Values, /) -> Iterator[str]:
        yield from finance_notes(kpis, values)

    def accounts(self, totals: Columns, values: Values, /) -> Accounts:
        """What the function returned, at these prices."""
        return books.from_columns(totals, self.lines, values)

    def ages(self, inputs: Inputs, values: Values, /) -> tuple[()]:
        """See `HasLife`."""
        return ()

    def figures_and_accounts(self, totals: Columns, values: Values, /) -> tuple[Columns, Accounts]:
        """See `HasLife`."""
        return dict(totals), self.accounts(totals, values)

    def money(self, accounts: Accounts, figures: Columns, values: Values, /) -> Columns:
        """See `HasLife`."""
        return {}

    def price(self, totals: Columns, values: Values) -> Columns:
        return {**totals, **appraise(self.accounts(totals, values), values)}

    def _read(self, returned: Any, shape: tuple[int, ...]) -> tuple[list[Any], Any]:
        is_named = isinstance(returned, Mapping)
        accounts = returned.get("accounts", returned) if is_named else returned
        columns = books.as_columns(accounts, self.lines, shape, self.name)
        own = self._figures(returned if is_named else {}, shape)
        problems = np.full(shape, "", dtype=object)
        for broken, message in books.faults(columns):
            problems[(problems == "") & broken] = f"{self.name}: {message}"
        amounts = (np.nan if each is None else each for each in columns.values())
        return [*own, *(np.broadcast_to(each, shape) for each in amounts)], problems[()]
