"""One site's observations as the model's parameters, year by year."""

from collections.abc import Iterator

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.data import MONTHS, Values
from scotfarm.spacsys.tables import Observed
from scotfarm.survey.farm import SiteYields

CUT = ("silage_1_cut", "silage_2_cut", "silage_3_cut", "hay")


class Site:
    """A site's simulated yields, as a source of the model's parameters.

    `usual` has the model's own parameters, which stand wherever the tables are silent.
    """

    def __init__(self, name: str, observed: Observed, usual: Values) -> None:
        self.name, self.observed, self._usual = name, observed, usual
        self._years: dict[int, SiteYields] = {}

    def usual_rate(self, owner: str) -> float:
        """The table's rate of nitrogen nearest the default, which year 1 is taken to use."""
        default = self._usual[f"{owner}.nitrogen"]
        return min(sorted(self.observed.responses[owner]), key=lambda rate: abs(rate - default))

    def in_year(self, year: int) -> SiteYields:
        """The site's yields, grass growth and response to nitrogen in a calendar year."""
        if year not in self._years:
            values, rates = dict(self._rotation_shares()), {}
            for owner, response in self.observed.responses.items():
                yields = {rate: _in_year(response[rate], year) for rate in sorted(response)}
                rate = values[f"{owner}.nitrogen"] = self.usual_rate(owner)
                usual = yields.pop(rate)
                values[f"{owner}.yield"] = float(usual.sum())
                rates[owner] = {other: _ratios(each, usual) for other, each in yields.items()}
                if owner == "grass":
                    season = zip(MONTHS, (usual / usual.sum()).tolist(), strict=True)
                    values |= {f"grass_growth.{month}": share for month, share in season}
            self._years[year] = SiteYields(values | dict(self._aftermath(values)), rates)
        return self._years[year]

    def _rotation_shares(self) -> Iterator[tuple[str, float]]:
        """The most of the cropped years that a crop has in any of the rotations."""
        if rotations := self.observed.rotations:
            for crop in data.standard_crops():
                yield f"{crop}.rotation_share", max(r.count(crop) / len(r) for r in rotations)

    def _aftermath(self, values: Values) -> Iterator[tuple[str, float]]:
        """The month from which each kind of cut grass can be grazed.

        It is the month after the last cut, or else the one by which as much of the season's growth
        is past as on the default curve.
        """
        for name in CUT:
            key = f"{name}.aftermath_month"
            if name in self.observed.last_cuts:
                yield key, min(self.observed.last_cuts[name] + 1.0, 12.0)
            elif "grass.yield" in values:
                past = _grown_before(self._usual)[int(self._usual[key]) - 1]
                yield key, float(abs(_grown_before(values) - past).argmin() + 1)


def _grown_before(values: Values) -> Array:
    """The share of the year's growth that is past at the start of each month."""
    growth = np.array([values[f"grass_growth.{month}"] for month in MONTHS])
    return np.asarray((growth.cumsum() - growth) / growth.sum())


def _in_year(by_year: dict[int | None, tuple[float, ...]], year: int) -> Array:
    """A year's values: on a straight line between the years given, and level beyond them."""
    if None in by_year:
        return np.array(by_year[None])
    years = sorted(filter(None, by_year))
    series = np.array([by_year[each] for each in years]).T
    return np.array([np.interp(year, years, each) for each in series])


def _ratios(other: Array, usual: Array) -> tuple[float, ...]:
    return tuple(np.divide(other, usual, out=np.zeros(len(usual)), where=usual > 0).tolist())
