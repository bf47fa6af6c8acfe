"""Seeded synthetic farms for tests and benchmarks. They are varied, not representative."""

import numpy as np
import pandas as pd

from scotfarm import data

KINDS = (
    "dairy",
    "breeder",
    "rearer",
    "hill_sheep",
    "mixed",
    "no_grass",
    "no_stock",
    "only_rough_grazing",
    "finisher",
    "three_dairy_cows",
    "feeds_own_grain",
    "odd_young_stock",
)


def random_farms(count, seed):
    """Each kind in turn, so that even a small batch has the awkward ones."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {"farm_id": f"synthetic-{n}", "farm_type": KINDS[n % len(KINDS)], "year": 2014}
        | _farm(KINDS[n % len(KINDS)], rng)
        for n in range(count)
    )


def _farm(kind, rng):
    def some(low, high):
        return round(rng.uniform(low, high), 1)

    def crops(total):
        names = [name for name in data.standard_crops() if rng.random() < 0.45]
        areas = {f"{name}_ha": some(0.02, 0.2) * total for name in names}
        return areas | {"spring_barley_ha": some(0.2, 0.6) * total + 1}

    grass = some(30, 200)
    land = {"permanent_grass_ha": grass * 0.7, "temporary_grass_ha": grass * some(0, 0.6)}
    sucklers = {"suckler_cows": grass * some(0.3, 0.9)}
    sheep = {"ewes": grass * some(1, 4)}
    milk = {"milk_yield_l": some(5000, 11000), "milk_price_p_l": some(22, 34)}
    finishers = {"beef_yearlings": some(20, 150), "beef_two_year_olds": some(0, 40)}
    farm = {
        "dairy": land | milk | {"dairy_cows": grass * some(0.9, 1.8)} | crops(15),
        "breeder": land | sucklers | {"rough_grazing_ha": some(0, 150)},
        "rearer": land | sucklers | sheep | {"other_cattle": grass * some(0.5, 1.4)},
        "hill_sheep": {"grass_ha": some(5, 60), "rough_grazing_ha": some(300, 2000)}
        | {"ewes": some(200, 1200), "suckler_cows": some(0, 20)},
        "mixed": land | sucklers | sheep | finishers | crops(some(40, 200)),
        "no_grass": finishers | crops(some(60, 250)),
        "no_stock": {"grass_ha": some(0, 40)} | crops(some(60, 400)),
        "only_rough_grazing": {"rough_grazing_ha": some(200, 3000), "ewes": some(80, 900)},
        "finisher": land | finishers | {"beef_calves": some(0, 40), "lambs": some(0, 300)},
        "three_dairy_cows": land | sucklers | sheep | {"dairy_cows": 3, "other_cattle": grass},
        "feeds_own_grain": land | sucklers | {"cereals_ha": some(3, 25), "crop_output_gbp": 0},
        "odd_young_stock": land
        | milk
        | sheep
        | {"dairy_cows": 90, "dairy_calves": some(0, 50), "dairy_heifers": some(0, 60)}
        | {"suckler_cows": 20, "beef_calves": some(5, 35), "lambs": sheep["ewes"] * some(0.6, 2.4)},
    }[kind]
    farm["family_labour_fte"] = some(0.3, 2.5)
    if "spring_barley_ha" in farm and rng.random() < 0.3:
        farm |= {"spring_barley_price_gbp_t": some(100, 170), "spring_barley_cost_gbp_ha": 520}
    if rng.random() < 0.6:
        farm = _accounts(farm, some) | farm
    return farm


def _accounts(farm, some):
    """Of about the right size for the farm, so that the fit has work to do."""
    cattle = sum(n for name, n in farm.items() if name.startswith(("beef", "suckler", "other_cat")))
    cows, sheep = farm.get("dairy_cows", 0), farm.get("ewes", 0)
    grass = sum(n for name, n in farm.items() if name.endswith("grass_ha"))
    arable = sum(farm.get(f"{crop}_ha", 0) for crop in (*data.standard_crops(), "cereals"))
    milk = cows * farm.get("milk_yield_l", 7200) * farm.get("milk_price_p_l", 31) / 100
    stock = milk + (cattle * 480 + cows * 330 + sheep * 70) * some(0.7, 1.4)
    crops = (arable * 950 + farm.get("potatoes_ha", 0) * 5000) * some(0.7, 1.4)
    return {
        "crop_output_gbp": crops,
        "livestock_output_gbp": stock,
        "crop_expenses_gbp": (crops * 0.42 + grass * 110) * some(0.7, 1.4),
        "livestock_expenses_gbp": stock * some(0.3, 0.6),
        "overheads_gbp": (crops + stock) * some(0.4, 0.8),
        "subsidies_gbp": (grass + arable) * 250 + farm.get("rough_grazing_ha", 0) * 30,
    }
