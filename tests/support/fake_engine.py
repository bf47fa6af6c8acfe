"""A market engine simple enough to work by hand, in place of the real ones."""

from scotfarm import InputError
from scotfarm.market import dispatch
from scotfarm.market.engine import LINKED, Change, Response
from scotfarm.notices import Notice
from scotfarm.scenario.market import Trade

FLEXIBILITY = -2  # Per cent in price for each per cent in supply


def install(monkeypatch, **by_engine):
    """Each gives its price ratios under any change in trade, or the words of its refusal."""

    def named(name):
        def respond(shock, market, years):
            ratios = by_engine[name] if shock.trade != Trade() else {}
            if isinstance(ratios, str):
                raise InputError(ratios)
            prices = {c: {year: price(shock, ratios, c, year) for year in years} for c in LINKED}
            changes = [
                Change(year, "uk", "beef", "price", 4000.0, 4000 * ratio, "GBP/t")
                for year, ratio in prices["beef"].items()
            ]
            return Response(prices, changes, [Notice("toy.engine", "It is a toy.")] * bool(ratios))

        return respond

    monkeypatch.setattr(dispatch, "engine_named", named)


def price(shock, ratios, commodity, year):
    if year < shock.first_year:
        return 1.0
    share, ratio = shock.farms.get(commodity, (0, {year: 1}))
    return ratios.get(commodity, 1.0) * (1 - share + share * ratio[year]) ** FLEXIBILITY
