"""The part of the UK's farm payments that moves supply, by one rule for all the engines."""

from collections.abc import Mapping

from scotfarm.data import Values
from scotfarm.data.markets import base_year

Multipliers = Mapping[tuple[str, str], float]  # On payments, by scheme and sector

_COUPLED = {"beef": "calf", "sheepmeat": "hogg"}


def effective_payments(parameters: Values, scale: Multipliers, sector: str, area: float) -> float:
    """The payments that act as a price on this area of a sector, in thousands of pounds.

    They are coupled payments + coupling factor x decoupled payments (UKAMM, section 3.1).
    """

    def paid(scheme: str) -> float:
        return 1000 * parameters[f"support.{scheme}"] * scale.get((scheme, sector), 1.0)

    coupling = parameters["support.coupling"]
    total = coupling * paid("bps") * area / parameters["support.area"]
    if sector in _COUPLED:
        hills = sum(parameters[f"support.area_{each}"] for each in _COUPLED)
        total += coupling * paid("lfass") * area / hills + paid(_COUPLED[sector])
    return total


def payment_rates(parameters: Values, scale: Multipliers) -> dict[str, float]:
    """Effective payments in pounds a hectare of crops, and a tonne of beef, sheepmeat and milk."""
    rates = {"crops": effective_payments(parameters, scale, "crops", 1.0)}
    for sector in ("beef", "sheepmeat", "milk"):
        total = effective_payments(parameters, scale, sector, parameters[f"support.area_{sector}"])
        # Over a fixed tonnage: a shrinking sector must not be paid more for each tonne.
        rates[sector] = total / base_year()["production", sector]
    return rates
