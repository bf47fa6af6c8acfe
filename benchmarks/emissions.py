"""Prints the table of docs/emissions.md: the sample's year 1 beside Scotland's inventory."""

import pandas as pd

import scotfarm
from benchmarks.markdown import from_records
from benchmarks.sample import FARMS, PARTS
from scotfarm.synth.figures import census

# Mt CO2e in 2024: Scottish Government, RESAS Agricultural Statistics Hub. Each subsector is listed
# under the census item that measures how much of it the sample covers.
INVENTORY = pd.DataFrame(
    {
        "suckler_cows": [2.0668, 0.5227, 0.3463],
        "dairy_cows": [0.7357, 0.2845, 0.1846],
        "other_cattle": [0.1556, 0.0393, 0.0244],  # Beef from the dairy herd
        "ewes": [0.94, 0.0304, 0.1422],
        "cereals_ha": [0.0, 0.0, 0.6244],
        "none": [0.0551, 0.1082, 0.0248],  # Pigs, poultry, horses and the rest
    },
    index=["Enteric methane", "Manure", "Soils"],
)
OURS = {
    "Enteric methane": ["enteric_ch4"],
    "Manure": ["manure_ch4", "manure_n2o"],
    "Soils": ["soil_n2o", "grazing_n2o"],
}


def tables() -> list[str]:
    settings = {"years": 2, "window": [1, 1], "prices.source": "flat", "shadow_prices": False}
    farms = scotfarm.run(FARMS, settings=settings).summary
    total = farms.select_dtypes("number").mul(farms["weight"], axis=0).sum()
    coverage = pd.Series(
        {item: total[PARTS.get(item, [item])].sum() / n for item, n in census().items()}
    )
    table = pd.DataFrame(
        {
            "Inventory": INVENTORY.sum(axis=1),
            "Of which covered": INVENTORY @ coverage.reindex(INVENTORY.columns, fill_value=0),
            "The sample": {
                source: sum(total[f"ghg_{part}_t_co2e"] for part in parts) / 1e6
                for source, parts in OURS.items()
            },
        }
    )
    table.loc["All three"] = table.sum()
    rows = [
        {"Mt CO2e": source, **{name: f"{mt:.2f}" for name, mt in row.items()}}
        | {"Gap, %": f"{100 * (row['The sample'] / row['Of which covered'] - 1):+.0f}"}
        for source, row in table.iterrows()
    ]
    return [from_records(rows)]


if __name__ == "__main__":
    print(*tables(), sep="\n\n")
