"""Seeded synthetic wind speeds and spot prices, hourly, for studies that run with no files."""

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array
from h2opt.simulator.noise import correlated_normal


def hours_of_year(year: int, timezone: str) -> pd.DatetimeIndex:
    """The start of each hour of a local year."""
    return pd.date_range(str(year), str(year + 1), freq="h", tz=timezone, inclusive="left")


def _winter(hours: pd.DatetimeIndex) -> Array:
    """1 in mid-January and -1 in mid-July."""
    return np.asarray(np.cos(2 * np.pi * (hours.day_of_year.to_numpy() - 15) / 365.25))


def wind_speed(
    hours: pd.DatetimeIndex,
    *,
    mean_m_per_s: float,
    seed: int,
    shape: float = 2.0,
    seasonality: float = 0.3,
    correlation: float = 0.96,
) -> "pd.Series[float]":
    """Wind in m/s with exactly a Weibull distribution, ordered into spells and a windy winter.

    `seasonality` is the winter's lead in standard deviations, and `correlation` is hour to hour.
    """
    count = len(hours)
    weather = correlated_normal(np.random.RandomState(seed), count, correlation)
    ranks = np.argsort(np.argsort(weather + seasonality * _winter(hours)))
    speed = (-np.log1p(-(ranks + 0.5) / count)) ** (1 / shape)
    return pd.Series(speed * mean_m_per_s / speed.mean(), hours.tz_convert("UTC"))


def spot_price(
    hours: pd.DatetimeIndex,
    *,
    mean_per_mwh: float,
    spread: float,
    seed: int,
    seasonality: float = 0.6,
) -> "pd.Series[float]":
    """Positive day-ahead prices: peaks by morning and evening, dear weekdays and a dear winter.

    `spread` is the standard deviation of the price's logarithm. `seasonality` is the yearly swing
    beside a daily one of about 1.
    """
    random, count = np.random.RandomState(seed), len(hours)
    clock = np.interp(
        hours.hour.to_numpy(),
        (0, 4, 6, 9, 12, 15, 19, 22),
        (-0.5, -1.3, -0.6, 0.8, 0.4, 0.0, 0.9, 0.0),
        period=24,
    )
    weekend = hours.day_of_week.to_numpy() >= 5
    pattern = clock - 0.6 * weekend + seasonality * _winter(hours)
    # Fuel and weather move prices for days, and outages for hours.
    pattern += 0.45 * correlated_normal(random, count, 0.99)
    pattern += 0.45 * correlated_normal(random, count, 0.7)
    price = np.exp(spread * pattern / pattern.std())
    return pd.Series(price * mean_per_mwh / price.mean(), hours.tz_convert("UTC"))
