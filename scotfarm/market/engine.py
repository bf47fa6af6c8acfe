"""What an engine other than UKAMM gives back: changes, which move the common baseline path."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from scotfarm.market.drivers import Series
from scotfarm.market.shock import Shock
from scotfarm.notices import Notice
from scotfarm.scenario.market import Market

# The UK prices that reach a farm, named as in the `market` column of data/items.csv
LINKED = ("milk", "beef", "sheepmeat", "wheat", "barley", "oats", "rapeseed", "feed")


class Change(NamedTuple):
    """One of an engine's own results, without the scenario and with it."""

    year: int
    region: str
    commodity: str
    variable: str
    baseline: float
    value: float
    unit: str


@dataclass(frozen=True)
class Response:
    """An engine's answer to a scenario: the change in each farm price, and its own results."""

    prices: Mapping[str, Series]  # Each of LINKED by year: real, over the engine's own baseline
    changes: Sequence[Change]
    warnings: Sequence[Notice] = ()
    file_hashes: Mapping[str, str] = field(default_factory=dict)  # Of any files that it read


# It raises InputError for a setting that it cannot represent, and for a market that does not clear.
Engine = Callable[[Shock, Market, range], Response]
