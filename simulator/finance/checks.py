"""Terms that are impossible, terms that are doubtful, and what a reader should know of the rest."""

from collections.abc import Iterator, Mapping

from h2opt.simulator.finance.tax import SCHEDULES
from h2opt.simulator.parameters import Values, per_cent_notes
from h2opt.simulator.plant import Inputs, Rule

# Beyond these a rate or a share is more likely a per cent than meant.
_USUAL_MOST = {
    "capex_factor": 9,
    "hydrogen_price_factor": 9,
    "discount_rate": 0.3,
    "equity_rate": 0.4,
    "debt_rate": 0.24,
    "inflation_rate": 0.19,
    "hydrogen_price_escalation": 0.1,
    "electricity_price_escalation": 0.1,
    "tax_rate": 0.6,
    "grant_share": 0.95,
    "debt_share": 0.95,
    "decommissioning_share": 0.45,
}
# Splitting water takes 8.94 kg of it for a kg of hydrogen.
_LEAST_WATER_L_PER_KG = 8.9


def finance_rules(v: Values) -> Iterator[Rule]:
    """Refuse a loan that outlasts the plant. The term of a loan that is not taken is not read."""
    loan, life = (
        name if v.varies(name) else f"{name} = {v[name]:g}"
        for name in ("debt_years", "lifetime_years")
    )
    yield Rule(
        (v.debt_share > 0) & (v.debt_years > v.lifetime_years),
        f"{loan} is longer than {life}. Shorten the loan to the plant's life or less.",
    )


def finance_notes(kpis: Mapping[str, float], v: Values) -> Iterator[str]:
    """What qualifies one design's money figures."""
    yield from _conventions(v)
    yield from _doubts(v)
    yield from _idle_terms(v)
    if v.tax_rate or v.grant_share or v.subsidy_per_kg:
        yield (
            "NPV, IRR, payback and the break-even price are after tax, grant and subsidy. LCOH and "
            "income are before them."
        )
    if (cover := kpis.get("min_dscr", 1)) < 1:
        yield (
            f"In its worst year the plant covers only {cover:.3g} times its debt service, and the "
            "owners pay the rest. Replacements count in their year, as no reserve is built up."
        )


def _conventions(v: Values) -> Iterator[str]:
    if v.hydrogen_sold != "lesser":
        risk = "is never delivered" if v.hydrogen_sold == "produced" else "the store began with"
        yield (
            f'With hydrogen_sold = "{v.hydrogen_sold}", a published convention, revenue and the '
            f"figures per kg count all hydrogen {v.hydrogen_sold}, even gas that {risk}."
        )
    if v.income_basis == "period":
        yield (
            'With income_basis = "period", a published convention, income and cost leave out '
            "replacements, ageing, escalation and decommissioning. NPV, LCOH and payback bear them."
        )


def _doubts(v: Values) -> Iterator[str]:
    yield from per_cent_notes(_USUAL_MOST, v)
    if v.debt_share and v.debt_rate < v.inflation_rate:
        yield (
            f"debt_rate = {v.debt_rate:g} is below inflation_rate. It is a nominal rate, while "
            "discount_rate and equity_rate are real."
        )
    if v.water_price_per_m3 and v.water_l_per_kg < _LEAST_WATER_L_PER_KG:
        yield f"water_l_per_kg = {v.water_l_per_kg:g} is less than the 8.94 that a kg is made from."


def _idle_terms(v: Values) -> Iterator[str]:
    """Terms that do less than a user who set them would think."""
    if bool(v.heat_price_per_mwh) != bool(v.heat_recovery_share):
        yield "No heat is sold unless heat_price_per_mwh and heat_recovery_share are both above 0."
    if v.subsidy_per_kg and not v.subsidy_years:
        yield "subsidy_per_kg is never paid, because subsidy_years is 0."
    schedule = SCHEDULES[v.depreciation]
    if not v.tax_rate and (schedule or v.depreciation_years):
        yield "The depreciation changes nothing, because tax_rate is 0."
    elif schedule and v.depreciation_years:
        yield f'depreciation_years is not used with depreciation = "{v.depreciation}".'
    if v.tax_rate and (len(schedule) or v.depreciation_years) > v.lifetime_years:
        name = f'depreciation = "{v.depreciation}"' if schedule else "depreciation_years"
        yield f"{name} runs beyond lifetime_years, so the last year writes off what is left."


def period_notes(inputs: Inputs) -> Iterator[str]:
    """A warning where yearly figures come from a period that favours some seasons."""
    days = inputs.hours / 24
    years = max(round(days / 365.25), 1)
    if abs(days - years * 365.25) > 10 * years:
        yield (
            f"The period is {days:,.0f} days, not whole years. LCOH, NPV, IRR and payback assume "
            "that it repeats all year round."
        )
