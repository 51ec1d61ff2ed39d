"""The finance parameters, which every plant has. All belong to the money stage."""

from h2opt.simulator.finance.tax import SCHEDULES
from h2opt.simulator.parameters import ASSUMED, HYDROGEN_ESCALATION, topic
from h2opt.simulator.parameters import Parameter as P

# fmt: off
APPRAISAL = topic(
    "Finance",
    P("hydrogen_price_per_kg", 8, "money/kg", "Earned on the hydrogen sold",
      yearly=True, escalation=HYDROGEN_ESCALATION),
    P("hydrogen_price_factor", 1, "", "Multiplies every hydrogen price", high=1000,
      yearly=True, escalation=HYDROGEN_ESCALATION),
    P("transport_cost_per_kg", 0, "money/kg", "Paid to bring each kg sold to its buyer",
      yearly=True),
    P("capex_factor", 1, "", "Multiplies all CAPEX, and OPEX with it", high=1000),
    P("lifetime_years", 20, "years", "Write-off and appraisal period", 1, 100, integer=True),
    P("discount_rate", 0.07, "", "Real, per year", high=1),
    P("inflation_rate", 0, "", "Yearly rise of all prices and costs", -0.5, 1),
    P("hydrogen_price_escalation", 0, "", "Real change per year, from year 2", -0.5, 1),
    P("electricity_price_escalation", 0, "", "Real change per year, from year 2", -0.5, 1),
    P("construction_years", 1, "years", "The investment is paid in this many equal parts", 1, 20,
      integer=True),
    P("decommissioning_share", 0, "", "Of the investment, in the last year; negative for salvage",
      -1, 1),
    P("hydrogen_sold", "lesser", "", "The kg that earn and bear costs: produced, delivered, or the "
      "lesser of the two", choices=("lesser", "produced", "delivered")),
    P("income_basis", "life", "", "Whether income bears the life's mean replacements and ageing, "
      "or only the period's own costs", choices=("life", "period")),
    source=ASSUMED,
    stage="money",
)
WATER_AND_BY_PRODUCTS = topic(
    "Water, oxygen and heat",
    P("water_price_per_m3", 0, "money/m3", "Paid for the water drawn", yearly=True),
    P("water_l_per_kg", 15.2, "l/kg", "Tap water drawn per kg produced, without cooling", high=1e4,
      source="IRENA (2023), as reported by Hydrogen Insight"),
    P("oxygen_price_per_kg", 0, "money/kg", "Earned on all oxygen produced", yearly=True),
    P("heat_price_per_mwh", 0, "money/MWh", "Earned on the heat recovered", yearly=True),
    P("heat_recovery_share", 0, "", "Of the electrolysis energy above 39.4 kWh/kg", high=1),
    source=ASSUMED,
    stage="money",
)
TAX_AND_SUPPORT = topic(
    "Tax and support",
    P("grant_share", 0, "", "Of the first investment; untaxed", high=1),
    P("subsidy_per_kg", 0, "money/kg", "A fixed nominal premium; taxed", yearly=True),
    P("subsidy_years", 10, "years", "How long it is paid", high=100, integer=True),
    P("tax_rate", 0, "", "On the margin less depreciation, and less interest for equity", 0, 0.99),
    P("depreciation", "straight", "", "How the investment is written off for tax",
      choices=tuple(SCHEDULES)),
    P("depreciation_years", 0, "years", "Length of a straight line; 0 is the lifetime", high=100,
      integer=True),
    P("tax_losses", "carried", "", "Carried forward without limit, or refunded in their year",
      choices=("carried", "refunded")),
    source=ASSUMED,
    stage="money",
)
FINANCING = topic(
    "Debt and equity",
    P("debt_share", 0, "", "Borrowed, of the investment less the grant", high=1),
    P("debt_rate", 0.05, "", "Nominal interest on the annuity loan", high=1),
    P("debt_years", 15, "years", "Term of the loan", 1, 100, integer=True),
    P("equity_rate", 0.10, "", "The owners' real discount rate", high=1),
    source=ASSUMED,
    stage="money",
)
# fmt: on

PARAMETERS = (*APPRAISAL, *WATER_AND_BY_PRODUCTS, *TAX_AND_SUPPORT, *FINANCING)
