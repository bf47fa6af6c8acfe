"""The commodities that farms supply to the market, and the UK's output of each."""

from scotfarm import data
from scotfarm.data.markets import BASE_YEAR, market_parameters
from scotfarm.market.ukamm.projection import baseline
from scotfarm.scenario.settings import Settings


@data.cached
def supplied() -> dict[str, str]:
    """The commodities that farms supply, each with the item that prices it."""
    return {row["commodity"]: row["item"] for row in data.table("market/farm_output")}


@data.cached
def output_figures() -> dict[str, list[str]]:
    """The account lines that make up each commodity's output.

    Stock bought count against it, so that no animal counts twice.
    """
    return {
        row["commodity"]: [f"account_{line}_gbp" for line in row["lines"].split()]
        for row in data.table("market/farm_output")
    }


def uk_output(settings: Settings) -> dict[str, float]:
    """The value in pounds of the UK's output of each commodity, in year 1 of the baseline.

    A run that starts before the base year takes the base year's tonnage.
    """
    start, parameters = settings.first_year, market_parameters() | settings.market.parameters
    year = max(start, BASE_YEAR)
    y = baseline(parameters, start, max(settings.calendar[-1], year))[1][year - BASE_YEAR]
    uprating = data.uprating(year, start)
    return {
        name: 1000 * y["production", name] * y["price", name] * uprating[item]
        for name, item in supplied().items()
    }
