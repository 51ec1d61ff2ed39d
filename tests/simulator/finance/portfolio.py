"""A plant with several buyers, contracts, electrolysers and phases, and its cash flow in loops."""

from dataclasses import replace

import numpy as np
import numpy_financial as npf

from h2opt.simulator.finance.accounts import Accounts, Contract, Equipment, Phase, Sale, Stacks
from h2opt.simulator.parameters import Values
from tests.simulator.finance.cases import DEFAULTS, MACRS, random_case


def random_portfolio(seed, by_year):
    """Accounts and terms. Those by year have phases, and a repeated year has ageing stacks."""
    terms, random = random_case(seed)[1], np.random.default_rng(1000 + seed)
    terms |= {"water_price_per_m3": 0, "oxygen_price_per_kg": 0, "heat_price_per_mwh": 0}
    terms |= {"hydrogen_price_per_kg": 0, "hydrogen_price_factor": 1.1}
    life, u = terms["lifetime_years"], random.uniform
    year = np.arange(1, life + 1)[:, np.newaxis]

    def each_year(low, high):
        return u(low, high, (life, 1)) if by_year else u(low, high)

    def whole(low, high):
        return int(random.integers(low, high + 1))

    phases, equipment, later = {}, {}, whole(2, life)
    for name, phase in {
        "first": Phase(1, whole(1, life), whole(0, 1) * 40),
        "second2": Phase(later, whole(later, life + 3), whole(0, 1) * 35),
        "tank": Phase(lifetime_years=50),
        "never": Phase(life + 1, lifetime_years=10),
        "pv": Phase(),
    }.items():
        serves = (phase.first_year <= year) & (year <= phase.last_year) if by_year else 1
        lives = 1 / whole(2, 9) if name in ("first", "second2") else u(0, 0.2)
        equipment[name] = Equipment(u(1e6, 6e6), u(0, 1e5) * serves, u(0, 1e6), lives * serves)
        phases[name] = phase
    sales = {
        "buses": Sale(each_year(4e5, 6e5), each_year(6, 9), u(0, 1), each_year(0, 3e4), u(0, 3)),
        "buses_unmet": Sale(each_year(3e5, 5e5), u(4, 6)),
    }
    contracts = {
        "coast": Contract(each_year(1e4, 2e4), each_year(40, 70), u(-0.02, 0.03), u(0, 1)),
        "r1c1": Contract(u(0, 1e4), u(30, 60)),
        "wind": Contract(0.0, 50.0),
    }
    losses = (0, 0) if by_year else (u(0, 0.02), u(0, 0.02))
    return Accounts(
        hours=np.full((life, 1), 8760.0) if by_year else 8760,
        hydrogen_kg=sum(each.kg for each in sales.values()),
        equipment=equipment,
        electricity_cost=each_year(0, 5e5),
        revenue=1.0,
        output_loss=0.5,
        contracts=contracts,
        sales=sales,
        phases=phases,
        stacks={"first": Stacks(0.7, losses[0]), "second2": Stacks(0.3, losses[1])},
    ), terms


def with_contract_price(a, name, price):
    changed = a.contracts[name]._replace(price_per_mwh=price)
    return replace(a, contracts={**a.contracts, name: changed})


def _at(figure, year):
    return float(figure[year - 1, 0] if np.ndim(figure) else figure)


def _equipment(a, p, name, add):
    line, life, building = a.equipment[name], p.lifetime_years, p.construction_years
    first, last, lifetime = a.phases[name] if np.ndim(a.hours) else Phase()
    last, index = min(last, life), 1 + p.inflation_rate
    if first > life:
        return
    basis = 0
    for year in range(1 - building, 1) if first == 1 else [first - 1]:
        paid = line.capex * index**year / (building if first == 1 else 1)
        grant = paid * p.grant_share * (first == 1)
        add("investment", year, -paid, name)
        add("grant", year, grant)
        basis += paid - grant
    served = last - first + 1
    straight = p.depreciation_years or served
    shares = [each / 100 for each in MACRS.get(p.depreciation, [100 / straight] * straight)]
    shares = (shares + [0] * life)[: served - 1]
    used = bought = 0
    for year, share in enumerate([*shares, 1 - sum(shares)], start=first):
        add("depreciation", year, basis * share)
        add("upkeep", year, -_at(line.opex_per_year, year) * index**year, name)
        used += _at(line.lives_used, year)
        owed = int(used + 1e-9) if year < last else max(used - 1, 0)
        add("replacements", year, -line.replacement_cost * (owed - bought) * index**year, name)
        bought = owed
    add("decommissioning", life, -p.decommissioning_share * line.capex * index**life, name)
    if lifetime:
        add("decommissioning", last, line.capex * (1 - served / lifetime) * index**last, name)


def _trade(a, p, year, add):
    index, output = (1 + p.inflation_rate) ** year, 0
    for name, (share, loss) in a.stacks.items():
        age = (year - 1) % round(1 / a.equipment[name].lives_used) + 0.5 if loss else 0
        output += share * (1 - loss * age)
    rise = (1 + p.hydrogen_price_escalation) ** (year - 1) * p.hydrogen_price_factor
    for name, sale in a.sales.items():
        kg, price, transport, unmet, penalty = (_at(each, year) for each in sale)
        add("hydrogen_kg", year, kg * output)
        add("hydrogen_sales", year, kg * output * price * rise * index, f"{name}_sales")
        add("transport", year, -kg * output * (transport + p.transport_cost_per_kg) * index)
        add("penalties", year, -unmet * penalty * index)
        add("subsidy", year, kg * output * p.subsidy_per_kg * (year <= p.subsidy_years))
    spot = _at(a.electricity_cost, year) * (1 + p.electricity_price_escalation) ** (year - 1)
    add("electricity", year, -spot * index)
    for name, contract in a.contracts.items():
        mwh, price, escalation, share = (_at(each, year) for each in contract)
        price *= (1 + escalation) ** (year - 1) * (share * index + 1 - share)
        add("electricity", year, -mwh * price, f"{name}_contract")


COSTS = ("upkeep", "electricity", "transport", "penalties", "replacements", "decommissioning")


def plain_cash_flow(a, **changes):
    """The table's columns, the same by (column, line or name), and the returns."""
    p = Values({**DEFAULTS, **changes})
    years = np.arange(1 - p.construction_years, p.lifetime_years + 1)
    names = (*COSTS, "hydrogen_kg", "hydrogen_sales", "subsidy", "investment", "grant")
    c, parts = {name: np.zeros(len(years)) for name in (*names, "depreciation")}, {}

    def add(column, year, amount, whose=""):
        c[column][year - years[0]] += amount
        parts.setdefault((column, whose), np.zeros(len(years)))[year - years[0]] += amount

    def tax(profit):
        if p.tax_losses == "refunded":
            return p.tax_rate * profit
        return p.tax_rate * np.diff(np.maximum.accumulate([0, *np.cumsum(profit)]))

    for name in a.equipment:
        _equipment(a, p, name, add)
    for year in range(1, p.lifetime_years + 1):
        _trade(a, p, year, add)
    c["price_index"] = index = (1.0 + p.inflation_rate) ** years
    c["discount_factor"] = (1.0 + p.discount_rate) ** -years
    c["margin"] = margin = c["hydrogen_sales"] + c["subsidy"] + sum(c[name] for name in COSTS)
    paid = c["investment"] + c["grant"]
    c["loan"] = -p.debt_share * paid * (years <= 0)
    debt, owing = c["loan"] @ (1 + p.debt_rate) ** -years, (years > 0) & (years <= p.debt_years)
    service = npf.pmt(p.debt_rate, p.debt_years, -debt) * owing
    interest = np.where(owing, npf.ipmt(p.debt_rate, years, p.debt_years, -debt), 0)
    cover = margin - tax(margin - c["depreciation"] - interest)
    c["project_cash_real"] = (paid + margin - tax(margin - c["depreciation"])) / index
    c["equity_cash_real"] = (paid + c["loan"] + cover - service) / index
    spent = -(c["investment"] + sum(c[name] for name in COSTS)) / index
    return (
        c,
        parts,
        {
            "npv": c["project_cash_real"] @ c["discount_factor"],
            "equity_npv": c["equity_cash_real"] @ (1 + p.equity_rate) ** -years,
            "min_dscr": (cover[owing] / service[owing]).min(),
            "lcoh_per_kg": spent @ c["discount_factor"] / (c["hydrogen_kg"] @ c["discount_factor"]),
        },
    )
