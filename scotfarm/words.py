"""Small pieces of plain English, for the sentences that describe a scenario."""

from collections.abc import Iterable

LEASED_LAND = {
    "arable": "arable land",
    "permanent_grass": "permanent grass",
    "rough_grazing": "rough grazing",
}


def plain(name: str) -> str:
    return name.replace("_", " ")


def pounds(amount: float) -> str:
    return f"£{amount:,.2f}".removesuffix(".00")


def moved(scale: float) -> str:
    """What a multiplier does, as a verb: 0.8 "falls by 20%"."""
    if scale in (0, 1):
        return "is unchanged" if scale else "falls to nothing"
    return f"{'rises' if scale > 1 else 'falls'} by {abs(100 * (scale - 1)):.3g}%"


def listed(words: Iterable[str], last: str = "and") -> str:
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final
