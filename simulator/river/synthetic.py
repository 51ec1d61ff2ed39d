"""A synthetic 2019 on the lower Sava, because the plant's own records are not public.

The totals are those that Jovan (2024) reports, and the seed was chosen so that the published
productions come out. Agreement with them is therefore calibration, not validation.
"""

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array
from h2opt.simulator.noise import correlated_normal

_START, _DAYS = pd.Timestamp("2019-01-01", tz="Europe/Ljubljana"), 365
_INFLOW_M3 = 6.5661e9
_IRRADIATION_KWH_PER_M2 = 7645 / 6
_LATITUDE_DEG, _LONGITUDE_DEG = 45.9, 15.6
_SEED = 55

# An Alpine regime, relative to the year: dry midwinter and summer, wet May and November.
_MONTHLY_FLOW = (0.3, 1.1, 0.6, 0.85, 1.4, 0.95, 0.6, 0.5, 0.65, 0.55, 3.2, 1.7)
_MONTHLY_CLEARNESS = (0.5, 0.6, 0.65, 0.65, 0.62, 0.74, 0.75, 0.75, 0.68, 0.6, 0.42, 0.45)


def _through_year(day: Array, monthly: tuple[float, ...]) -> Array:
    middles = (np.arange(12) + 0.5) * _DAYS / 12
    return np.asarray(np.interp(day, middles, monthly, period=_DAYS))


def _hourly(values: Array) -> "pd.Series[float]":
    return pd.Series(values, pd.date_range(_START.tz_convert("UTC"), periods=len(values), freq="h"))


def inflow() -> "pd.Series[float]":
    """A year of river flow, calibrated to the totals that Jovan (2024) reports for the Sava."""
    random = np.random.RandomState(_SEED)
    # Storms arrive at random, and drain away over a few days on top of a slowly varying base flow.
    rain = random.exponential(size=_DAYS + 30) * (random.uniform(size=_DAYS + 30) < 0.13)
    storms = np.convolve(rain, np.exp(-np.arange(31) / 3), mode="valid")
    base = np.exp(0.2 * correlated_normal(random, _DAYS, 0.93))
    day = np.linspace(0.5, _DAYS - 0.5, _DAYS)
    daily = _through_year(day, _MONTHLY_FLOW) * (base + 0.9 * storms)
    flow = np.interp((np.arange(24 * _DAYS) + 0.5) / 24, day, daily)
    return _hourly(flow * _INFLOW_M3 / (3600 * flow.sum()))


def irradiance() -> "pd.Series[float]":
    """A year of sunlight, calibrated to the PV yield that Jovan (2024) reports for the site."""
    day = (np.arange(24 * _DAYS) + 0.5) / 24
    declination = np.radians(23.45) * np.sin(2 * np.pi * (285 + day) / _DAYS)
    # The clock starts at local midnight, which is 15 degrees east of Greenwich's.
    hour_angle = 2 * np.pi * (day - 0.5) + np.radians(_LONGITUDE_DEG - 15)
    latitude = np.radians(_LATITUDE_DEG)
    height = np.sin(latitude) * np.sin(declination)
    height += np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    weather = correlated_normal(np.random.RandomState(2019), _DAYS, 0.4).repeat(24)
    clearness = np.clip(_through_year(day, _MONTHLY_CLEARNESS) + 0.25 * weather, 0.12, 1)
    sun = np.maximum(height, 0) ** 1.15 * clearness
    return _hourly(sun * 1000 * _IRRADIATION_KWH_PER_M2 / sun.sum())
