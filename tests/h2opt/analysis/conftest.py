"""A plant simple enough to work out by hand, which counts what it simulates."""

import numpy as np
import pandas as pd
import pytest

import h2opt
from h2opt.simulator.parameters import Parameter, ParameterTable
from h2opt.simulator.plant import Input, Kpi, Plant, Rule


class Mill(Plant):
    """Makes `share` x min(size, flow) in each step, sells it, and pays for its size."""

    name = summary = "mill"
    inputs = (Input("flow", "flow", "m3/s", "Flow", required=True),)
    parameters = ParameterTable(
        Parameter("size", 2, "m3/s", "Size"),
        Parameter("share", 1, "", "Yield", high=1),
        Parameter("price", 10, "money/kg", "Price", stage="money"),
        Parameter("rent", 3, "money", "Cost of a unit of size", stage="money"),
    )
    kpis = (
        Kpi("income", "money", "Income", "higher", headline=True),
        Kpi("unit_cost", "money/kg", "Cost per kg", "lower", headline=True),
        Kpi("made", "kg", "Mean output", headline=True),
    )

    def __init__(self):
        self.simulated = 0

    def rules(self, inputs, values):
        yield Rule(values.size > 100, "size is too large.")

    def prepare(self, inputs, values):
        return inputs["flow"]

    def run(self, site, values):
        self.simulated += values.count
        sizes = np.broadcast_to(values.size, values.count)
        return {"made": np.minimum(sizes[:, None], site).mean(axis=1) * values.share}

    def price(self, totals, values):
        made, cost = totals["made"], values.rent * values.size
        with np.errstate(divide="ignore", invalid="ignore"):
            return {"made": made, "income": values.price * made - cost, "unit_cost": cost / made}

    def trace(self, site, values):
        return {}


def daily(flows_by_year):
    """A daily series that is constant within each year."""
    days = pd.date_range(str(min(flows_by_year)), f"{max(flows_by_year)}-12-31", tz="UTC")
    return pd.Series([float(flows_by_year[year]) for year in days.year], days)


@pytest.fixture
def mill():
    """Four days with flows of 1, 2, 3 and 4."""
    flow = pd.Series([1.0, 2, 3, 4], pd.date_range("2021", periods=4, tz="UTC"))
    variables = {"size": {"min": 0, "max": 5, "step": 1}}
    return h2opt.Study(Mill(), inputs={"flow": flow}, variables=variables)


@pytest.fixture
def years(mill):
    """Four years with flows of 4, 1, 3 and 2."""
    flow = daily({2018: 4, 2019: 1, 2020: 3, 2021: 2})
    return mill.set(inputs={"flow": flow}, scenarios={"years": True})


def function_study(function, kpis="min:value", **settings):
    return h2opt.Study(h2opt.function_plant(function, kpis, vectorised=True), **settings)
