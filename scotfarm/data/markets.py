"""The market model's tables."""

from scotfarm import data
from scotfarm.data import table
from scotfarm.errors import InputError

BASE_YEAR = 2017


@data.cached
def market_parameters() -> dict[str, float]:
    """Elasticities and other parameters, by name."""
    rows = (*table("market/elasticities"), *table("market/parameters"))
    return {row["name"]: float(row["value"]) for row in rows}


def market_parameter_fault(name: str, value: float) -> str | None:
    """Why the value is not allowed, if it is not."""
    least, most = -50.0, 50.0  # An elasticity
    for row in table("market/parameters"):
        if row["name"] == name:
            least, most = float(row["unit"] in ("years", "kha")), float(row["most"])
            if row["unit"] == "years" and not value.is_integer():
                return "must be a whole number"
    return None if least <= value <= most else f"must be from {least:g} to {most:g}"


@data.cached
def market_series() -> dict[str, dict[int, float]]:
    """The market model's yearly series, by name and year."""
    return {
        row["series"]: {int(year): float(row[year]) for year in row if year.isdigit() and row[year]}
        for row in table("market/series")
    }


@data.cached
def require_observed_series() -> None:
    """Refuses a user's later farm prices, unless the market's observed series reach as far."""
    ours = max(int(row["year"]) for row in data.defra_rows())
    last = data.observed_years()[-1]
    needed = (row["series"] for row in data.bundled("market/series") if row[str(ours)])
    years = set(range(ours, last + 1))
    if lacking := [name for name in needed if not years <= market_series()[name].keys()]:
        raise InputError(
            f"data.folder: price_series.csv runs to {last}, so the market model needs "
            f"market/series.csv to run as far for {', '.join(lacking)}. Add those figures, or set "
            'prices.source = "observed".'
        )


@data.cached
def base_year() -> dict[tuple[str, str], float]:
    """The UK's quantities and prices in the base year, by variable and commodity."""
    return {
        (row["variable"], row["commodity"]): float(row["value"])
        for row in table("market/base_year")
    }


@data.cached
def traded() -> tuple[str, ...]:
    """The commodities that cross the UK's border."""
    return tuple(row["commodity"] for row in table("market/tariffs"))


MACRO = ("deflator", "eu_deflator", "us_deflator", "gdp", "population")
EXCHANGE_RATES = ("gbp_per_eur", "gbp_per_usd")


@data.cached
def driver_names() -> tuple[str, ...]:
    """What the market model takes as given."""
    return (*MACRO, *EXCHANGE_RATES, *(row["driver"] for row in table("market/extensions")))
