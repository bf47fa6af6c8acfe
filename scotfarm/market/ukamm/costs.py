"""Cost of production indices, CPCI (2.1.3, 2.4.3 and 2.5.3). They are 1 in the base year."""

from scotfarm.data.markets import base_year
from scotfarm.market.ukamm.year import UkammYear


def add_costs(y: UkammYear, crops: tuple[str, ...]) -> None:
    """Set the cost indices: CPCI = the sum over inputs of cost share x the input's price index."""

    def in_pounds(driver: str, rate: str) -> float:
        base = y.model.base_drivers
        return y.drivers[driver] * y.drivers[rate] / (base[driver] * base[rate])

    def index(sector: str, **inputs: float) -> float:
        """Non-tradable inputs have the share that the others leave, and follow the deflator."""
        shares = {name: y.parameters[f"costs.{sector}.{name}"] for name in inputs}
        rest = (1 - sum(shares.values())) * y.drivers["deflator"] / y.model.base_drivers["deflator"]
        return rest + sum(shares[name] * price for name, price in inputs.items())

    energy, tradable = in_pounds("oil", "gbp_per_usd"), in_pounds("eu_deflator", "gbp_per_eur")
    fertiliser = y.equation("costs", "fertiliser", in_pounds("fertiliser", "gbp_per_usd"))
    y.equation("costs", "livestock", index("livestock", energy=energy, tradable=tradable))
    for crop in crops:
        seed = y.last["price", crop] / base_year()["price", crop]
        costs = index("crops", seed=seed, energy=energy, fertiliser=fertiliser, tradable=tradable)
        y.equation("costs", crop, costs)
