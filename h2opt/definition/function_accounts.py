"""The accounts that a user's function returns, as columns of totals and back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts, Equipment, scaled
from h2opt.simulator.finance.parameters import PARAMETERS
from h2opt.simulator.parameters import Parameter, Values
from h2opt.simulator.plant import Columns

_BUILT_IN_ONLY = ("fixed_cost", "power", "contracts", "sales", "phases", "stacks")
_AMOUNTS = [
    each.name for each in fields(Accounts) if each.name not in ("equipment", *_BUILT_IN_ONLY)
]
_SIGNED = ("electricity_cost", "electricity_sales", "revenue")
_SHARES = ("subsidised_share", "output_loss")


def checked_lines(equipment: object) -> tuple[str, ...]:
    """The names of the lines, as `function_plant` was given them."""
    names = [equipment] if isinstance(equipment, str) else equipment
    if not isinstance(names, list | tuple) or not names:
        raise H2optError(
            'equipment: name the lines of the accounts, like ["electrolyser", "tank"].'
        )
    for name in names:
        if not isinstance(name, str) or not name.isidentifier() or names.count(name) > 1:
            raise H2optError(
                f"equipment: write {name!r} once, as a name of letters, digits and underscores."
            )
    return tuple(names)


def with_finance(arguments: Sequence[Parameter]) -> list[Parameter]:
    """A function's arguments and the finance terms. One that is both keeps its own default."""
    terms = {each.name: each for each in PARAMETERS}
    for own in arguments:
        if term := terms.get(own.name):
            is_unset = own.default != own.default
            place = f"The function's default for {own.name}"
            default = term.default if is_unset else term.check(own.default, place)
            terms[own.name] = replace(term, default=default, stage="physics")
    others = (replace(each, yearly=True) for each in arguments if each.name not in terms)
    return [*others, *terms.values()]


def column_names(lines: Sequence[str]) -> list[str]:
    """The totals that hold the accounts. No KPI's name has a dot."""
    parts = (f"{line}.{field}" for line in lines for field in Equipment._fields)
    return [f"accounts.{name}" for name in (*_AMOUNTS, *parts)]


def as_columns(accounts: object, lines: Sequence[str], shape: tuple[int, ...], by: str) -> Columns:
    """The accounts by `column_names`, with None where a default applies."""
    if not isinstance(accounts, Accounts):
        raise H2optError(
            f"{by} returned {' '.join(repr(accounts).split()):.80}. With equipment named, it must "
            'return h2opt.Accounts: alone, or under "accounts" in a dict with its kpis.'
        )
    for name in _BUILT_IN_ONLY:
        entry = getattr(accounts, name)
        if len(entry) if isinstance(entry, Mapping) else entry is not None:
            raise H2optError(f"{by}: the accounts of a function cannot have {name}. Leave it out.")
    given = accounts.equipment if isinstance(accounts.equipment, dict) else {"": None}
    if given.keys() - lines or not all(isinstance(each, Equipment) for each in given.values()):
        raise H2optError(
            f"{by} returned the equipment {accounts.equipment!r:.120}. Give a dict of "
            f"h2opt.Equipment, under the names that function_plant has: {', '.join(lines)}."
        )
    parts = (field for line in lines for field in given.get(line) or Equipment(0.0))
    amounts = (*(getattr(accounts, name) for name in _AMOUNTS), *parts)
    columns = dict(zip(column_names(lines), amounts, strict=True))
    for name, amount in columns.items():
        is_default = amount is None and name in ("accounts.revenue", "accounts.produced_kg")
        numbers = np.asarray(0.0 if is_default else amount)
        if numbers.dtype.kind not in "biuf" or numbers.shape not in ((), shape):
            wanted = f"a number, or an array of {shape[0]}" if shape else "one number"
            raise H2optError(f"{by} returned {amount!r:.80} as {name}. It must be {wanted}.")
    return columns


def faults(columns: Columns) -> Iterator[tuple[Real, str]]:
    """Where the accounts are impossible, and how."""
    for name, amount in columns.items():
        if amount is None:
            continue
        field, numbers = name.removeprefix("accounts."), np.asarray(amount, dtype=float)
        yield ~np.isfinite(numbers), f"{name} is not a finite number."
        if field == "hours":
            yield numbers <= 0, f"{name} must be above 0. A year has 8760."
        elif field in _SHARES:
            yield (numbers < 0) | (numbers > 1), f"{name} must be a share from 0 to 1."
        elif field not in _SIGNED:
            yield numbers < 0, f"{name} is negative. Give costs and amounts as positive numbers."
    if f"accounts.{AGEING_LINE}.capex" not in columns:
        message = f'accounts.output_loss needs a line called "{AGEING_LINE}", whose stacks age.'
        yield np.asarray(columns["accounts.output_loss"]) > 0, message


def from_columns(totals: Columns, lines: Sequence[str], v: Values) -> Accounts:
    """The accounts of a batch. NaN stands for a default, as `faults` lets no other through."""
    amounts = {name: totals[f"accounts.{name}"] for name in _AMOUNTS}
    kg = amounts["hydrogen_kg"]
    for name, default in (("revenue", kg * v.hydrogen_price_per_kg), ("produced_kg", kg)):
        amounts[name] = np.where(np.isnan(amounts[name]), default, amounts[name])
    equipment = {
        line: Equipment(*(totals[f"accounts.{line}.{field}"] for field in Equipment._fields))
        for line in lines
    }
    priced = {line: scaled(each, v.capex_factor) for line, each in equipment.items()}
    return Accounts(equipment=priced, **amounts)
