"""Support payments in the LP. The rules of the schemes are in `scotfarm.schemes`."""

from scotfarm.model.blocks import Columns, YearModel
from scotfarm.schemes.rules import headage
from scotfarm.survey.farm import Farm


def add_support(model: YearModel, farm: Farm, head: Columns) -> None:
    """Area payments are fixed sums. A coupled scheme pays rate x claims.

    claims <= the animals that qualify, and claims <= the farm's limit if the scheme sets one.
    """
    for scheme, payment in farm.support.payments.items():
        model.post(f"{scheme}_support", {}, f"support.{scheme}", fixed=payment)
    for scheme, animal, rate, per_head, most in headage(head, farm.support.region_ha, farm.values):
        column, claims = head[animal], per_head
        if most is not None:
            column, claims = model.variable(f"{scheme}s_paid"), 1.0
            kept = {column: 1.0, head[animal]: -per_head}
            model.row(f"{scheme}s_kept", kept, "<=", 0, unmet=f"too few {scheme}s are kept")
            model.row(f"{scheme}_area", {column: 1}, "<=", most, unmet="too little land qualifies")
        model.post(f"{scheme}_support", {column: claims * farm.values[rate]}, f"support.{scheme}")
