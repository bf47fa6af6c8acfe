"""Draws accounts: a farm's budget, times its performance, scaled to the published means."""

from scotfarm.data import Values
from scotfarm.synth import budget
from scotfarm.synth.draws import Draws
from scotfarm.synth.figures import Columns, parameters


def draw_accounts(draws: Draws, published: Values, farm: Columns) -> Columns:
    """Draw each farm's outputs and costs in pounds, with the type's published means."""
    crops, milk = budget.crop_output(farm), budget.milk_output(farm)
    stock = budget.cattle_output(farm) + budget.sheep_output(farm)
    growing, keeping = budget.crop_expenses(farm), budget.livestock_expenses(farm)
    # Rent, machinery and labour follow what the farm could earn, not what it did this year.
    capacity = crops + milk + stock - growing - keeping + farm["bps_gbp"] + farm["lfass_gbp"]
    performance = draws.spread("output")

    bases = {
        # The crop output of a type that grows no crops is forage sold.
        "crop_output_gbp": (crops if crops.any() else farm["grass_ha"]) * performance,
        "other_income_gbp": draws.size * draws.spread("sidelines"),
        "crop_expenses_gbp": growing * draws.spread("expenses"),
        "livestock_expenses_gbp": keeping * draws.spread("expenses"),
        "overheads_gbp": capacity ** parameters()["elasticity.overheads"]
        * draws.spread("overheads"),
    }
    accounts = {column: draws.scaled(basis, published[column]) for column, basis in bases.items()}
    # Milk is cows by yield by price on every farm, so only the rest is scaled.
    rest = published["livestock_output_gbp"] - draws.mean(milk)
    accounts["livestock_output_gbp"] = milk + draws.scaled(stock * performance, rest)
    return {column: amount.round() for column, amount in accounts.items()}
