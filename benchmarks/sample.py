"""Prints the tables of docs/sample.md: the shipped synthetic farms against their sources."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.markdown import from_records
from scotfarm.synth.figures import census, grouped

FARMS = Path(__file__).parent.parent / "farms" / "synthetic-2024-25.csv"
OUTPUT = ["crop_output_gbp", "livestock_output_gbp", "other_income_gbp"]
COSTS = ["crop_expenses_gbp", "livestock_expenses_gbp", "overheads_gbp"]
PARTS = {
    "cereals_ha": ["winter_wheat_ha", "winter_barley_ha", "spring_barley_ha", "oats_ha"],
    "grass_ha": ["permanent_grass_ha", "temporary_grass_ha"],
    "other_cattle": [
        "dairy_heifers",
        "dairy_calves",
        "beef_calves",
        "beef_yearlings",
        "beef_two_year_olds",
    ],
}


def with_totals(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        output=table[OUTPUT].sum(axis=1),
        costs=table[COSTS].sum(axis=1),
        support=table["subsidies_gbp"],
    )


def mean(farms: pd.DataFrame, values: pd.Series) -> float:
    return np.average(values, weights=farms["weight"])


def deciles(farms: pd.DataFrame, values: pd.Series, unit: int = 1) -> str:
    points = np.quantile(values, [0.1, 0.5, 0.9], weights=farms["weight"], method="inverted_cdf")
    return " / ".join(f"{point / unit:z,.0f}" for point in points)


def quartile_gap(farms: pd.DataFrame) -> float:
    """Mean income of the top quarter less that of the bottom, over mean output and support."""
    ranked = farms.sort_values("income", kind="stable")
    share = ranked["weight"] / ranked["weight"].sum()
    upto = share.cumsum()
    bottom, top = (0.25 - upto + share).clip(0, share), (upto - 0.75).clip(0, share)
    gap = ((top - bottom) * ranked["income"]).sum() / 0.25
    return gap / mean(farms, farms["output"] + farms["support"])


def accounts_row(farms: pd.DataFrame, published: pd.Series) -> dict[str, str]:
    row = {}
    for name in ("output", "costs", "support", "income"):
        ours = mean(farms, farms[name])
        row[f"{name.capitalize()}, £"] = f"{ours:,.0f}"
        row[f"Published {name}"] = f"{published[name]:,.0f}"
        row[f"Gap in {name}, %"] = f"{100 * (ours / published[name] - 1):z.1f}"
    return row


def spread_row(farms: pd.DataFrame, published_gap: float | None) -> dict[str, str]:
    return {
        "Farms": f"{len(farms)}",
        "Weight": f"{farms['weight'].sum():,.0f}",
        "Area, ha": deciles(farms, farms["area"]),
        "Output, £000": deciles(farms, farms["output"], 1000),
        "Income, £000": deciles(farms, farms["income"], 1000),
        "Making a loss, %": f"{100 * mean(farms, farms['income'] < 0):.0f}",
        "Quartile gap, %": f"{100 * quartile_gap(farms):.0f}",
        "In 2014-15": f"{100 * published_gap:.0f}" if published_gap else "",
    }


def tables() -> list[str]:
    farms = with_totals(pd.read_csv(FARMS))
    farms["income"] = farms["output"] + farms["support"] - farms["costs"]
    farms["area"] = farms.filter(regex="_ha$").sum(axis=1)
    survey = pd.DataFrame(grouped("survey")).T
    published = with_totals(pd.DataFrame(grouped("accounts")).T)
    published["income"] = published["income_gbp"]
    shares = survey["population_share"]
    published.loc["All farms"] = published.mul(shares / shares.sum(), axis=0).sum()
    groups = {**dict(list(farms.groupby("farm_type"))), "All farms": farms}

    grossed = []
    for item, national in census().items():
        total = (farms[PARTS.get(item, [item])].sum(axis=1) * farms["weight"]).sum()
        grossed.append(
            {
                "Item": f"`{item}`",
                "Sample, thousands": f"{total / 1000:,.0f}",
                "Census, thousands": f"{national / 1000:,.0f}",
                "Share, %": f"{100 * total / national:.0f}",
            }
        )
    gaps = survey["quartile_gap"]
    return [
        from_records([{"Type": t, **accounts_row(f, published.loc[t])} for t, f in groups.items()]),
        from_records(grossed),
        from_records([{"Type": t, **spread_row(f, gaps.get(t))} for t, f in groups.items()]),
    ]


if __name__ == "__main__":
    print(*tables(), sep="\n\n")
