"""Land rented in or let out, on one lease for the whole horizon."""

from scotfarm.model.blocks import YearModel
from scotfarm.model.payments import lease_item, most_traded, payments_on_land
from scotfarm.model.policy import Policy
from scotfarm.survey.farm import Farm

DIRECTIONS = {"rent_in": 1.0, "let_out": -1.0}


def add_leases(model: YearModel, farm: Farm, policy: Policy) -> None:
    """area <= a share of the farm's own land of that class; area = last year's, from year 3.

    The source is ScotFarm, "Land transaction". The limit and the single lease are ours.
    """
    for land, most in most_traded(farm).items():
        gained = {}
        for direction, sign in DIRECTIONS.items():
            name = f"{direction}_{land}_ha"
            area = model.variable(name, at_record=0)
            gained[area], model.bounds[area] = sign, (0.0, most)
            unmet = "a lease cannot change"
            model.row(
                f"same_{name}", {area: 1}, "==", 0, last_year={area: -1}, unmet=unmet, first=3
            )
            for payment, line in payments_on_land(policy).items():
                model.post(line, {area: sign}, lease_item(payment, land, sign), fitted=False)
        model.take_land(land, {area: -sign for area, sign in gained.items()})
        rent = {area: -sign for area, sign in gained.items()}
        model.post("land_rent", rent, f"rent.{land}", fitted=False)
        cost = dict.fromkeys(gained, -farm.values["land.lease_cost"])
        model.post("lease_costs", cost, None, fitted=False)
        model.measure(f"rented_{land}_ha", gained)
