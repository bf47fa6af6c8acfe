"""Methane, and the N2O from stored manure and from dung and urine at pasture (IPCC 2006)."""

from scotfarm.animals import ENTERPRISE
from scotfarm.arrays import Array
from scotfarm.biology.nitrogen import N2O_PER_N, excreted_nitrogen, indirect_n2o
from scotfarm.data import Values


def _species(animal: str) -> str:
    return "sheep" if ENTERPRISE[animal] == "sheep" else "cattle"


def enteric_methane(animal: str, values: Values) -> float:
    """Kg for a tonne of dry matter eaten: Tier 2, gross energy x Ym / the energy of methane."""
    kind = "lamb" if animal in ("lambs", "ewe_hoggs") else _species(animal)
    return 1000 * values["ch4.feed_energy"] * values[f"ch4.{kind}_share"] / values["ch4.energy"]


def manure_methane(animal: str, monthly_weight: Array, values: Values) -> float:
    """Kg a head: Tier 1, for the months when it is on the farm."""
    kind = "dairy_cow" if animal == "dairy_cows" else _species(animal)
    return values[f"ch4.{kind}_manure"] * float((monthly_weight > 0).mean())


def stored_manure_n2o(animal: str, monthly_weight: Array, values: Values) -> float:
    """Kg a head, direct and from the nitrogen that is lost to the air."""
    stored = (
        excreted_nitrogen(animal, monthly_weight, values)
        * values[f"manure.{_species(animal)}_housed"]
    )
    direct = stored * values["n2o.direct_stored"] * N2O_PER_N
    return direct + indirect_n2o(values, volatilised=stored * values["manure.storage_loss"])


def grazing_n2o(animal: str, monthly_weight: Array, values: Values) -> float:
    """Kg a head, direct and indirect."""
    species = _species(animal)
    dropped = excreted_nitrogen(animal, monthly_weight, values) * (
        1 - values[f"manure.{species}_housed"]
    )
    direct = dropped * values[f"n2o.direct_{species}_grazing"] * N2O_PER_N
    volatilised, leached = (
        dropped * values["n2o.volatilised_organic"],
        dropped * values["n2o.leached"],
    )
    return direct + indirect_n2o(values, volatilised=volatilised, leached=leached)
