// The KPIs that bend with the prices, from each design's terms. This follows simulator/finance, and
// is used only for figures in which it agrees with Python at the study's own prices.
"use strict";

const HAIR = 1 + 1e-13;

/** The years of a life, as Python handed them over. */
function givenYears(t) {
  return Array.from({ length: t.lifetime_years }, (_, at) => {
    const [margin, replaced, sales, kg] = ["margin", "replacements", "hydrogen_sales", "sales_per_price"].map((name) => t[`${name}.${at + 1}`]);
    // Only a plant with phases has these two.
    const [investment, depreciation] = [t[`investment.${at + 1}`], t[`depreciation.${at + 1}`]];
    return { prices: (1 + t.inflation_rate) ** (at + 1), kg, sales, earns: margin > replaced, margin, investment, depreciation };
  });
}

/** A year's output against that of new stacks. */
function agedOutput(t, year) {
  let output = 1;
  for (let line = 0; `ageing.${line}.share` in t; line++) {
    const [share, loss, lives] = ["share", "loss", "lives"].map((name) => t[`ageing.${line}.${name}`]);
    const stackYears = lives * t.lifetime_years >= 1 ? 1 / lives : 0;
    const ageIntegral = (years) => {
      const wornOut = Math.floor(years * lives);
      return (wornOut * stackYears ** 2 + (years - wornOut * stackYears) ** 2) / 2;
    };
    output -= share * Math.min(loss * (ageIntegral(year) - ageIntegral(year - 1)), 1);
  }
  return output;
}

/** The years of a period that repeats, in each year's money. `kg` is what a year-1 price of 1 earns. */
function operatingYears(t, renewals) {
  const life = t.lifetime_years;
  const bought = (lives, year) => (year < life ? Math.floor(year * lives * HAIR) : Math.max(year * lives - 1, 0));
  const years = [];
  let [prices, hydrogen, power] = [1, 1, 1];
  for (let year = 1; year <= life; year++) {
    prices *= 1 + t.inflation_rate;
    const output = agedOutput(t, year);
    const sales = t.hydrogen_sales * output * hydrogen;
    const electricity = (t.electricity_sales + t.fired_sales * output - t.electricity) * power;
    const byProducts = (t.oxygen_sales - t.water) * output + Math.max(t.heat_of_power - t.heat_in_hydrogen * output, 0);
    const closing = year === life ? t.decommissioning_share * t.capex : 0;
    const subsidy = year <= t.subsidy_years ? t.subsidy * output : 0;
    const contracts = t[`contracts.${year}`] ?? 0;
    const running = (sales + electricity + byProducts - t.transport * output - t.penalties - t.upkeep - closing) * prices + subsidy - contracts;
    let replaced = 0;
    for (const [cost, lives] of renewals) replaced += cost * (bought(lives, year) - bought(lives, year - 1));
    const kg = t.hydrogen_kg * t.relative_price * output * hydrogen * prices;
    years.push({ prices, kg, sales: sales * prices, earns: running > 0, margin: running - replaced * prices });
    hydrogen *= 1 + t.hydrogen_price_escalation;
    power *= 1 + t.electricity_price_escalation;
  }
  return years;
}

/** Each year's margin less the tax on it, after these deductions. */
function afterTax(t, margins, deductions) {
  let losses = 0;
  return margins.map((margin, at) => {
    const profit = margin - deductions[at] + losses;
    losses = t.carries_losses ? Math.min(profit, 0) : 0;
    return margin - t.tax_rate * (profit - losses);
  });
}

/** The cash's value in its first year. */
function presentValue(cash, discount) {
  let value = 0;
  for (let at = cash.length - 1; at >= 0; at--) value = value * discount + cash[at];
  return value;
}

/** The root of a function that rises from `low` to `high`, by the Illinois method. */
function root(rising, low, high) {
  let [below, above, side] = [rising(low), rising(high), 0];
  let middle = high;
  for (let step = 0; step < 100 && above > below; step++) {
    const before = middle;
    middle = (low * above - high * below) / (above - below);
    if (step && Math.abs(middle - before) <= 1e-14 * Math.abs(middle)) break;
    const value = rising(middle);
    if (value < 0) [low, below, above, side] = [middle, value, side < 0 ? above / 2 : above, -1];
    else [high, above, below, side] = [middle, value, side > 0 ? below / 2 : below, 1];
  }
  return middle;
}

function internalRate(cash) {
  const bestYear = Math.max(0, ...cash.slice(1));
  if (cash[0] >= 0 || bestYear === 0) return NaN;
  let high = Math.max(cash[0] / (cash[0] - bestYear), 1e-12);
  let low = high;
  while (presentValue(cash, high) < 0) {
    [low, high] = [high, high * 1.05];
    if (high > 100) return NaN;
  }
  return 1 / root((discount) => presentValue(cash, discount), low, high) - 1;
}

function paybackYears(cash, rate, year0) {
  let [total, discount, years] = [0, 1, 0];
  for (let row = 0; row < cash.length; row++) {
    const amount = cash[row] * discount;
    if (total < 0 && total + amount >= 0) years = row - 1 - year0 - total / amount;
    total += amount;
    discount /= 1 + rate;
  }
  return total > 0 || (total === 0 && years > 0) ? years : Infinity;
}

/** One design's figures, by the names of Python's KPIs. */
function returns(t, renewals, schedule) {
  const years = "margin.1" in t ? givenYears(t) : operatingYears(t, renewals);
  const [year0, part] = [t.construction_years - 1, (t.capex * (1 - t.grant_share)) / t.construction_years];
  let [paid, debt] = [0, 0];
  for (let year = -year0; year <= 0; year++) {
    const amount = part * (1 + t.inflation_rate) ** year;
    [paid, debt] = [paid + amount, debt * (1 + t.debt_rate) + t.debt_share * amount];
  }
  let left = paid;
  const depreciation = years.map((year, at) => {
    const share = schedule.length ? (schedule[at] ?? 0) : (at < t.depreciation_years) / t.depreciation_years;
    const amount = at === years.length - 1 ? left : paid * share;
    left -= amount;
    return year.depreciation ?? amount;
  });
  const service = t.debt_rate ? (debt * t.debt_rate) / -Math.expm1(-t.debt_years * Math.log1p(t.debt_rate)) : debt / t.debt_years;
  const withInterest = depreciation.map((amount, at) => {
    const interest = at < t.debt_years ? debt * t.debt_rate : 0;
    debt += interest - service;
    return amount + interest;
  });

  const real = (invested, nominal) => Array(year0 + 1).fill(-invested).concat(nominal.map((cash, at) => (cash + (years[at].investment ?? 0)) / years[at].prices));
  const rate = (cash) => internalRate(t.later_capex ? cash.slice(cash.findIndex(Boolean)) : cash);
  const npv = (cash, yearly) => presentValue(cash, 1 / (1 + yearly)) * (1 + yearly) ** year0;
  const projectCash = (margins) => real(part, afterTax(t, margins, depreciation));
  const margins = years.map((each) => each.margin);
  const covering = afterTax(t, margins, withInterest);
  const cash = projectCash(margins);
  const owners = real(part * (1 - t.debt_share), covering.map((each, at) => each - service * (at < t.debt_years)));
  const earns = years.some((each) => each.earns);

  const npvAt = (price) => npv(projectCash(years.map((each) => each.margin - each.sales + price * each.kg)), t.discount_rate);
  const breakEven = () => {
    if (!years.some((each) => each.kg > 0)) return Infinity;
    let reach = 1;
    while (reach < 1e300 && (npvAt(reach) < 0 || npvAt(-reach) > 0)) reach *= 16;
    return root(npvAt, -reach, reach);
  };
  return {
    npv: () => npv(cash, t.discount_rate),
    irr: () => (earns ? rate(cash) : NaN),
    payback_years: () => paybackYears(cash, 0, year0),
    discounted_payback_years: () => paybackYears(cash, t.discount_rate, year0),
    equity_npv: () => npv(owners, t.equity_rate),
    equity_irr: () => (earns ? rate(owners) : NaN),
    min_dscr: () => (service > 0 ? Math.min(...covering.slice(0, t.debt_years)) / service : Infinity),
    break_even_price_per_kg: breakEven,
  };
}

/** Every design's cash flow at one setting of the sliders. `at` re-prices a column of terms. */
class CashFlows {
  constructor({ terms, renewals, schedule }, at) {
    const columns = Object.entries(terms).map(([name, column]) => [name, at(column)]);
    const parts = renewals.map((pair) => pair.map(at));
    this.designs = Array.from(columns[0][1], (_, row) => {
      const t = {};
      for (const [name, values] of columns) t[name] = values[row];
      // A design that could not be evaluated has no terms.
      return Number.isNaN(t.capex) ? null : returns(t, parts.map(([cost, lives]) => [cost[row], lives[row]]), schedule);
    });
  }

  values(name) {
    return Float64Array.from(this.designs, (design) => design?.[name]() ?? NaN);
  }

  /** Whether a figure comes out as Python's did. */
  reproduces(name, expected) {
    const sizes = expected.filter(Number.isFinite).map(Math.abs).sort();
    const slack = 1e-9 * (sizes[sizes.length >> 1] ?? 0);
    const isClose = (ours, theirs) => Number.isFinite(theirs) && Math.abs(ours - theirs) <= 1e-7 * Math.abs(theirs) + slack;
    return this.values(name).every((ours, row) => Object.is(ours, expected[row]) || isClose(ours, expected[row]));
  }
}
