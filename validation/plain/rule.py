"""The rule with a store and a firm demand, as docs/hybrid.md and the `control_` parameters have it.

The plant is linear, and its stores start empty. A flexible buyer is modelled only with no grid.
"""

from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd


class Plant(NamedTuple):
    """The sizes. A firm demand may be delivered at any time within `window_steps`."""

    electrolyser_mw: float
    kwh_per_kg: float
    tank_kg: float
    firm_kg_per_day: float
    flexible_kg_per_day: float = 0
    window_steps: int = 1
    import_mw: float = 0
    export_mw: float = 0
    fee_per_mwh: float = 0
    battery_mwh: float = 0
    battery_hours: float = 4
    round_trip: float = 1


def market(price, hours):
    """In each step: the next 11 hours' mean, the spread of the day around, and the month's mean."""
    last, weighted, weights = len(price) - 1, 0, 0
    before, after, kept = round(12 / hours), round(11 / hours), 720 / (720 + hours)
    for t, spot in enumerate(price):
        day = [price[min(max(at, 0), last)] for at in range(t - before, t + after + 1)]
        weighted, weights = kept * weighted + spot, kept * weights + 1
        usual = weighted / weights
        yield fmean(day[-after:]), max(np.std(day), 0.05 * abs(usual)), usual


def _taken_mw(plant, spot, own, matched, limit, unmatched_limit):
    """Climb the sources from the cheapest, up to the dearest that costs less than its limit."""
    sellable = min(own, plant.export_mw) if spot > 0 else 0
    bought_at = spot + plant.fee_per_mwh
    if bought_at < 0 or bought_at < unmatched_limit:
        return own + plant.import_mw
    if bought_at < limit:
        return own + min(matched, plant.import_mw)
    return own if spot < limit else own - sellable


def _bid_mw(plant, c, now, fill, due):
    """The power that the electrolyser's bid buys, or that the must-run level needs."""
    spot, own, matched, ahead, spread, usual, mw_per_kg = now
    cap = c["price_cap_per_mwh"]
    if c["thrift"]:
        cap = min(cap, (abs(usual) + plant.fee_per_mwh) / c["thrift"])
    mean = (1 - c["memory_share"]) * ahead + c["memory_share"] * usual
    bid = mean + spread * ((1 - fill) * c["bid_when_empty"] + fill * c["bid_when_full"])
    import_bid = bid + c["import_margin"] * abs(usual)
    choices = [_taken_mw(plant, spot, own, matched, min(bid, cap), min(import_bid, cap))]
    for share, unmatched_limit in (
        (c["must_run_share"], 0),
        (c["must_run_share"] * c["unmatched_share"], cap),
    ):
        lacking = due + (share - fill) * plant.tank_kg
        allowed = _taken_mw(plant, spot, own, matched, cap, min(unmatched_limit, cap))
        choices.append(min(lacking * mw_per_kg, allowed))
    return max(choices)


def simulate(plant, c, price, own_mw, matched_mw, hours):
    """A row per step. `c` has the settings, and `matched_mw` is a contract's power via the grid."""
    mw_per_kg, one_way = plant.kwh_per_kg / 1000 / hours, plant.round_trip**0.5
    pace, flexible = (kg * hours / 24 for kg in (plant.firm_kg_per_day, plant.flexible_kg_per_day))
    battery_mw, reserve = plant.battery_mwh / plant.battery_hours, c["reserve_share"]
    tank, cells, owed, rows = 0.0, 0.0, 0.0, []
    steps = zip(price, own_mw, matched_mw, market(price, hours), strict=True)
    for t, (spot, own, matched, (ahead, spread, usual)) in enumerate(steps):
        if t % plant.window_steps == 0:
            owed = pace * plant.window_steps
        steps_left = plant.window_steps - 1 - t % plant.window_steps
        due, fill = max(owed - c["catch_up"] * pace * steps_left, 0), tank / plant.tank_kg

        now = spot, own, matched, ahead, spread, usual, mw_per_kg
        bought = _bid_mw(plant, c, now, fill, due)
        is_low = fill <= c["battery_share"] or tank - due < c["must_run_share"] * plant.tank_kg
        can_give = min(battery_mw, cells * one_way / hours)
        room = plant.tank_kg - tank
        wanted = (owed + flexible + room) * mw_per_kg
        used = min(bought + can_give * is_low, plant.electrolyser_mw, wanted)

        # What is due comes first. Then the flexible buyer, if the reserve is there, and the store.
        made = used / mw_per_kg
        firm = min(due, tank + made)
        spare = tank + made - firm
        sold = 0
        if fill > reserve:
            sold = min(flexible, max(made - firm, spare - reserve * plant.tank_kg, 0))
        tank = min(spare - sold, plant.tank_kg)
        early = min(spare - sold - tank, owed - firm)
        sold, firm = spare - tank - early, firm + early
        owed -= firm

        outlet = plant.export_mw if spot > 0 else 0
        is_dear = spot > ahead + c["dear"] * spread
        given = min(max(used + outlet - own if is_dear else used - bought, 0), can_give)
        given *= given > 1e-9
        cheap = ahead - c["cheap"] * spread
        left = max(_taken_mw(plant, spot, own, 0, cheap, cheap) - used, 0)
        can_take = min(battery_mw, (plant.battery_mwh - cells) / one_way / hours)
        taken = 0 if given else min(left, can_take)
        cells += (taken * one_way - given / one_way) * hours

        load, bought_at = used + taken - given, spot + plant.fee_per_mwh
        imported = min(max(load if bought_at < 0 else load - own, 0), plant.import_mw)
        exported = 0 if imported else min(own - load, outlet)
        rows.append(
            {
                "produced_kg": made,
                "firm_kg": firm,
                "flexible_kg": sold,
                "tank_kg": tank,
                "import_mwh": imported * hours,
                "export_mwh": exported * hours,
                "discharge_mwh": given * hours,
            }
        )
    return pd.DataFrame(rows)
