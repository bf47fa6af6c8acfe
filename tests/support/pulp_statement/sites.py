"""What a site's tables change, from docs/spacsys.md."""

from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from scotfarm.data import MONTHS
from scotfarm.survey.complete import model_values

CUTS = ("silage_1_cut", "silage_2_cut", "silage_3_cut", "hay")


@dataclass
class Site:
    """The tables. Rates are kg of nitrogen, and weights are tonnes a hectare."""

    yields: dict = field(default_factory=dict)  # Crop or cut: rate: year: yield
    growth: dict = field(default_factory=dict)  # Rate: year: twelve months of growth
    last_cut: dict = field(default_factory=dict)  # Cut: month, from 1
    rotations: list = field(default_factory=list)  # Each a list of crops


@dataclass
class SiteYear:
    values: dict = field(default_factory=dict)  # Parameters, at the usual rates
    shares: dict = field(default_factory=dict)  # Crop or cut: other rate: its yield over the usual
    growth: dict = field(default_factory=dict)  # Other rate for grazing: growth by month


def between(by_year, year):
    """A straight line between the years given, and level beyond them."""
    years = sorted(by_year)
    return float(np.interp(year, years, [by_year[each] for each in years]))


def nearest(rates, default):
    return min(rates, key=lambda rate: abs(rate - default))


def in_year(site, year, settings):
    now = SiteYear()
    if site is None:
        return now
    defaults = model_values(settings)
    for name, by_rate in site.yields.items():
        yields = {rate: between(by_year, year) for rate, by_year in by_rate.items()}
        rate = nearest(yields, defaults[f"{name}.nitrogen"])
        usual = yields.pop(rate)
        now.values |= {f"{name}.yield": usual, f"{name}.nitrogen": rate}
        now.shares[name] = {other: tonnes / usual for other, tonnes in yields.items()}
    if site.growth:
        for rate, by_year in site.growth.items():
            months = ({y: tonnes[month] for y, tonnes in by_year.items()} for month in range(12))
            now.growth[rate] = [between(month, year) for month in months]
        rate = nearest(now.growth, defaults["grass.nitrogen"])
        growth = now.growth.pop(rate)
        now.values |= {"grass.yield": sum(growth), "grass.nitrogen": rate}
        now.values |= {f"grass_growth.{m}": t for m, t in zip(MONTHS, growth, strict=True)}
        now.values |= {f"{cut}.aftermath_month": aftermath(cut, growth, defaults) for cut in CUTS}
    now.values |= {f"{cut}.aftermath_month": month + 1 for cut, month in site.last_cut.items()}
    now.values |= rotation_shares(site.rotations)
    return now


def aftermath(cut, growth, defaults):
    """The month that opens when as much of the year's growth is past as on the default curve."""

    def past(by_month):
        return {m: t / sum(by_month) for m, t in enumerate(accumulate(by_month, initial=0), 1)}

    usual = past([defaults[f"grass_growth.{month}"] for month in MONTHS])
    target, here = usual[round(defaults[f"{cut}.aftermath_month"])], past(growth)
    return min(here, key=lambda month: abs(here[month] - target))


def rotation_shares(rotations):
    shares = {}
    for rotation in rotations:
        cropped = [name for name in rotation if name not in ("grass", "ley", "fallow")]
        for name in cropped:
            key = f"{name}.rotation_share"
            shares[key] = max(shares.get(key, 0), cropped.count(name) / len(cropped))
    return shares


def moved(farm, now, settings):
    """The farm in a later year. Its own yields move in proportion to its site's."""
    at_record = model_values(settings, farm.year) | dict(farm.site.values)
    own = {
        name: farm.values[name] * tonnes / at_record[name]
        for name, tonnes in now.values.items()
        if name.endswith(".yield")
    }
    return replace(farm, values=farm.values | now.values | own)
