"""One farm's payments that go with its land, year by year, as levers change them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from scotfarm.arrays import Array
from scotfarm.data import LEASED, LandClass, Values
from scotfarm.schemes.rules import REGION_RATES, Regions


class LandPayments:
    """The rates, in cash. A lever changes these attributes, and `totals` adds them up.

    `values` and `recorded` have the farm's parameters and payments in each year. `gained` is the
    land that it rents, which is negative where it lets land out.
    """

    def __init__(
        self,
        values: Sequence[Values],
        recorded: Sequence[Mapping[str, float]],
        regions: Regions,
        lfass_ha: float,
        own_land: tuple[float, float, float],  # Crops, grass and rough grazing
        gained: Mapping[LandClass, float],
    ) -> None:
        rented = [gained.get(each, 0.0) for each in LEASED]
        crops, grass, rough = (own + more for own, more in zip(own_land, rented, strict=True))
        self.areas = {"arable": crops, "grass": grass, "rough_grazing": rough}
        self.areas |= {"improved": crops + grass, "all": crops + grass + rough}
        self._rented = np.array([rented[0] + rented[1], 0.0, rented[2]])  # By region
        self.region_ha = np.array(regions) + self._rented
        self._published = np.array([[each[rate] for rate in REGION_RATES] for each in values])
        self._recorded = np.array([each["bps"] for each in recorded])

        self.region_rates = self._published.copy()  # By year and region
        self.top_ups: list[Array] = []  # Added to the Basic Payment
        self.cuts: list[Callable[[Array], Array]] = []  # Each gives what is left of it
        self.lfass_ha, self.lfass = lfass_ha, np.full(len(recorded), recorded[0]["lfass"])
        self.new: dict[str, Array] = {}  # By the name of a lever

    def totals(self, scales: Mapping[str, Array]) -> dict[str, Array]:
        """Each payment. The Basic Payment takes new rates, then its scale, top-ups and cuts.

        Published rates reproduce a recorded payment only roughly, so only their change is added.
        """
        rented = self._published @ self._rented
        change = (self.region_rates - self._published) @ self.region_ha
        basic = sum(self.top_ups, np.maximum(self._recorded + rented + change, 0) * scales["bps"])
        for cut in self.cuts:
            basic = cut(basic)
        return {"bps": basic, "lfass": self.lfass * scales["lfass"], **self.new}
