"""What each feed supplies, per kg of dry matter."""

from scotfarm.biology import afrc
from scotfarm.data import Values
from scotfarm.scenario.settings import FeedSettings

FORAGES = ("grazing", "silage", "hay", "maize_silage")
FEEDS = (*FORAGES, "grain", "concentrate")


def feed_energy(feed: str, values: Values) -> float:
    """A feed's metabolisable energy, in MJ."""
    return values[f"{feed}.energy"]


def feed_protein(feed: str, values: Values, settings: FeedSettings) -> float:
    """A feed's metabolisable protein, in g. Figure 6 uses crude protein in its place."""
    crude = values[f"{feed}.protein"]
    if settings.requirements == "figure6":
        return crude
    fermentable = feed_energy(feed, values) * values[f"{feed}.fermentable_share"]
    return afrc.metabolisable_protein(
        crude,
        bypass_share=values[f"{feed}.bypass_share"],
        microbial_limit=values["diet.microbial_protein"] * fermentable,
        bypass_digestibility=values["diet.bypass_digestibility"],
    )


def best_ration(values: Values, settings: FeedSettings) -> tuple[float, float]:
    """Energy and protein in the richest ration open to every farm: silage and concentrate."""
    shares = {"silage": values["diet.forage_least"]}
    shares["concentrate"] = 1 - shares["silage"]
    return (
        sum(share * feed_energy(feed, values) for feed, share in shares.items()),
        sum(share * feed_protein(feed, values, settings) for feed, share in shares.items()),
    )
