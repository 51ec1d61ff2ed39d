"""Synthetic years in northern Germany. No series is measured, or calibrated to a real year.

The market follows the same weather as the site, so the plant's own power is worth least when it has
most.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array
from h2opt.simulator.synthetic import weather
from h2opt.simulator.synthetic.noise import correlated_normal

_MONTHLY_CLEARNESS = (0.42, 0.52, 0.62, 0.72, 0.68, 0.66, 0.65, 0.66, 0.66, 0.58, 0.45, 0.38)


class _Year(NamedTuple):
    """A year's mean wind at 100 m and its PV yield, from which its hours are drawn."""

    year: int
    wind_m_per_s: float
    pv_mwh_per_mw: float

    @property
    def hours(self) -> pd.DatetimeIndex:
        return weather.hours_of_year(self.year, "Europe/Berlin")

    @property
    def seed(self) -> int:
        return _USUAL.year + 10 * (_USUAL.year - self.year)

    def wind_speed(self) -> "pd.Series[float]":
        return weather.wind_speed(
            self.hours, mean_m_per_s=self.wind_m_per_s, shape=2.2, correlation=0.97, seed=self.seed
        )

    def pv_yield(self) -> "pd.Series[float]":
        sun_w_per_m2 = weather.sunlight(
            self.hours,
            latitude_deg=53,
            noon_hour=12.4,
            kwh_per_m2=self.pv_mwh_per_mw,
            seed=self.seed + 1,
            clearness=_MONTHLY_CLEARNESS,
        )
        return sun_w_per_m2 / 1000

    def electricity_price(self) -> "pd.Series[float]":
        mean_per_mwh = 85 * (_USUAL.wind_m_per_s / self.wind_m_per_s)
        return weather.merit_order_price(
            self.hours, _residual_load(self), mean_per_mwh=mean_per_mwh, negative_share=0.05
        )

    def grid_co2(self) -> "pd.Series[float]":
        fossil = 0.15 + np.maximum(_residual_load(self), 0)
        return pd.Series(330 * fossil / fossil.mean(), self.hours.tz_convert("UTC"))


_USUAL = _Year(2025, 7.5, 1000)
# Mean wind speeds differ by about 4 % from year to year, and PV yields by 3 %.
_DECADE = (
    *(_Year(2016, 7.3, 990), _Year(2017, 7.7, 960), _Year(2018, 7.2, 1060)),
    *(_Year(2019, 7.6, 1010), _Year(2020, 8.0, 1020), _Year(2021, 6.9, 970)),
    *(_Year(2022, 7.4, 1040), _Year(2023, 7.8, 980), _Year(2024, 7.6, 970), _USUAL),
)


@cache
def _residual_load(year: _Year) -> Array:
    """The market's load less its wind and sun, which are the site's in part."""
    random, hours = np.random.RandomState(year.seed + 2), year.hours
    elsewhere_m_per_s = year.wind_m_per_s + 3 * correlated_normal(random, len(hours), 0.97)
    speed_m_per_s = 0.7 * year.wind_speed().to_numpy() + 0.3 * elsewhere_m_per_s
    wind = np.clip((speed_m_per_s - 3) / 10, 0, 1) ** 1.5
    renewables = 0.75 * wind + 0.95 * year.pv_yield().to_numpy()
    return np.asarray(weather.load(hours, seed=year.seed + 3) - renewables)


def _decade(series: Callable[[_Year], "pd.Series[float]"]) -> "pd.Series[float]":
    return pd.concat([series(year) for year in _DECADE])


def _at_100_m(speed: "pd.Series[float]") -> "pd.Series[float]":
    speed.attrs["height_m"] = 100
    return speed


def wind_speed() -> "pd.Series[float]":
    """A year of wind at 100 m on a good northern European onshore site, averaging 7.5 m/s."""
    return _at_100_m(_USUAL.wind_speed())


def wind_speed_inland() -> "pd.Series[float]":
    """A year of wind at 100 m further inland, averaging 6.8 m/s, in part the coast's weather."""
    coast = _USUAL.wind_speed()
    own = weather.wind_speed(_USUAL.hours, mean_m_per_s=7.5, shape=2.2, seed=_USUAL.seed + 5)
    mixed = 0.6 * np.roll(coast.to_numpy(), 4) + 0.4 * own.to_numpy()
    # The coast's speeds in the mixture's order, since mixing narrows their spread.
    speed = np.sort(coast.to_numpy())[np.argsort(np.argsort(mixed))] * (6.8 / 7.5)
    return _at_100_m(pd.Series(speed, coast.index))


def grid_fee() -> "pd.Series[float]":
    """A time-of-use fee: 30 per MWh from 08:00 to 20:00 on working days, and otherwise 10."""
    hours = _USUAL.hours
    is_peak = (hours.day_of_week < 5) & (hours.hour >= 8) & (hours.hour < 20)
    return pd.Series(np.where(is_peak, 30.0, 10.0), hours.tz_convert("UTC"))


def pv_yield() -> "pd.Series[float]":
    """A year of PV output at 53° north, of 1,000 MWh for each MW."""
    return _USUAL.pv_yield()


def electricity_price() -> "pd.Series[float]":
    """A year of spot prices averaging 85 per MWh: low in wind and sun, 5 % below 0, and spiky."""
    return _USUAL.electricity_price()


def grid_co2() -> "pd.Series[float]":
    """A year of grid intensity averaging 330 kg/MWh, which falls in wind and sun."""
    return _USUAL.grid_co2()


def wind_speed_decade() -> "pd.Series[float]":
    """Ten years of wind at 100 m in northern Europe, with yearly means from 6.9 to 8 m/s."""
    return _at_100_m(_decade(_Year.wind_speed))


def pv_yield_decade() -> "pd.Series[float]":
    """Ten years of PV output at 53° north, of 960 to 1,060 MWh for each MW."""
    return _decade(_Year.pv_yield)


def electricity_price_decade() -> "pd.Series[float]":
    """Ten years of spot prices near 85 per MWh that follow the weather, dearer in a calm year."""
    return _decade(_Year.electricity_price)


def grid_co2_decade() -> "pd.Series[float]":
    """Ten years of grid intensity averaging 330 kg/MWh, which falls in wind and sun."""
    return _decade(_Year.grid_co2)
