"""Subsidies (3.1) and intervention stocks (3.2)."""

from scotfarm.market.payments import payment_rates
from scotfarm.market.ukamm.year import UkammYear

INTERVENED = ("wheat", "butter", "smp")


def add_subsidies(y: UkammYear) -> None:
    """Set effective support: EPA a hectare of crops, and EPQ and EPI a tonne (3.1)."""
    for sector, rate in payment_rates(y.parameters, y.given.support).items():
        y["support", sector] = rate


def add_stocks(y: UkammYear, commodity: str) -> None:
    """Set closing stocks: ST = private stocks PRST + intervention stocks IST (2.1.7 and 3.2).

    IST is in proportion to the price's fall below the intervention price. The fall is a share, not
    pounds, so that inflation alone moves no stocks.
    """
    bought = 0.0
    if commodity in INTERVENED:
        floor = y.parameters[f"intervention.price.{commodity}"] * y.drivers["gbp_per_eur"]
        if y["price", commodity] < floor:
            fall = 1 - y["price", commodity] / floor
            bought = fall * y.parameters[f"intervention.buying.{commodity}"]
        y["intervention_stocks", commodity] = bought
    y["opening_stocks", commodity] = y.last["stocks", commodity]
    y["stocks", commodity] = y["private_stocks", commodity] + bought
