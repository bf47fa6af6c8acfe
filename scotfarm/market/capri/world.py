"""The world in the base year, as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array, Mask, divide
from scotfarm.data import Values
from scotfarm.market.capri.trade_matrix import balance

Tables = Callable[[str], Sequence[Mapping[str, str]]]

USES = ("food", "feed", "processing", "other")
ELASTICITIES = ("supply", "yield", "feed", "food", "income")


@dataclass(frozen=True, eq=False)
class WorldData:
    """Every region's prices, balances, trade and elasticities in the base year."""

    regions: tuple[str, ...]
    blocs: tuple[str, ...]  # Of each region: "uk", "eu" or "world"
    products: tuple[str, ...]
    kinds: tuple[str, ...]  # Of each product
    population: Array  # Millions
    gdp: Array
    price: Array
    production: Array
    uses: Mapping[str, Array]
    flows: Array
    yields: Array  # Tonnes, by input and output
    elasticities: Mapping[str, Array]  # By region, product and the product whose price moves

    @property
    def home_sales(self) -> Array:
        """Production that is not exported."""
        return self.production - exports(self.flows)

    @property
    def use(self) -> Array:
        """Home sales and imports together."""
        return self.home_sales + imports(self.flows)

    def place(self, name: str) -> Mask:
        """A mask of the region with this name, or of the regions in this bloc."""
        return np.array([name in each for each in zip(self.regions, self.blocs, strict=True)])

    def kind(self, *kinds: str) -> Mask:
        """A mask of the products of these kinds."""
        return np.isin(self.kinds, kinds)

    def by_product(self, parameters: Values, name: str) -> Array:
        """A parameter for each product: its own value, or its kind's, or the general one."""
        return _most_specific(parameters, name, self.products, self.kinds)

    def by_region(self, parameters: Values, name: str) -> Array:
        """A parameter for each region: its own value, or its bloc's, or the general one."""
        return _most_specific(parameters, name, self.regions, self.blocs)


def _most_specific(values: Values, name: str, own: Sequence[str], groups: Sequence[str]) -> Array:
    return np.array(
        [
            values.get(f"{name}.{each}", values.get(f"{name}.{group}", values[name]))
            for each, group in zip(own, groups, strict=True)
        ]
    )


def imports(flows: Array) -> Array:
    """The flows' totals by importer and product."""
    return np.asarray(flows.sum(-1))


def exports(flows: Array) -> Array:
    """The flows' totals by exporter and product."""
    return np.asarray(flows.sum(-3)).swapaxes(-1, -2)


def at_origin(values: Array) -> Array:
    """An array by region and product, reshaped so that each flow has its exporter's value."""
    return values.swapaxes(-1, -2)[..., None, :, :]


@data.cached
def shipped_world() -> WorldData:
    """The base year from the bundled tables."""
    return read_world(lambda name: data.table(f"capri/{name}"))


def read_world(tables: Tables) -> WorldData:
    """Build the base year from its tables, with trade and uses scaled so that it balances."""
    region = {row["region"]: n for n, row in enumerate(tables("regions"))}
    product = {row["product"]: n for n, row in enumerate(tables("products"))}
    shape = len(region), len(product)

    def column(table: str, name: str) -> Array:
        """A blank is not known."""
        found = np.zeros(shape)
        for row in tables(table):
            found[region[row["region"]], product[row["product"]]] = float(row[name] or "nan")
        return found

    given = {kind: np.zeros((*shape, len(region))) for kind in ("fixed", "prior")}
    for row in tables("flows"):
        flow = region[row["importer"]], product[row["product"]], region[row["exporter"]]
        given[row["kind"]][flow] = float(row["kt"])
    totals = column("balances", "imports"), column("balances", "exports")
    flows = balance(given["fixed"], given["prior"], *totals)

    # Stock changes and statistical gaps are shared among the uses, so that each balance closes.
    production = column("balances", "production")
    available = production + imports(flows) - exports(flows)
    available[:, [row["kind"] == "milk" for row in tables("products")]] = 0  # Dairies take it all.
    uses = {use: column("balances", use) for use in USES}
    recorded = np.sum(list(uses.values()), axis=0)
    uses = {use: each * divide(available, recorded) for use, each in uses.items()}
    uses["other"] += np.where(recorded == 0, available, 0)

    yields = np.zeros((len(product), len(product)))
    for row in tables("yields"):
        yields[product[row["input"]], product[row["output"]]] = float(row["value"])
    elasticities = {kind: np.zeros((*shape, len(product))) for kind in ELASTICITIES}
    for row in tables("elasticities"):
        cell = region[row["region"]], product[row["product"]], product[row["price_of"]]
        elasticities[row["kind"]][cell] = float(row["value"])
    return WorldData(
        tuple(region),
        tuple(row["bloc"] for row in tables("regions")),
        tuple(product),
        tuple(row["kind"] for row in tables("products")),
        np.array([float(row["population_million"]) for row in tables("regions")]),
        np.array([1e6 * float(row["gdp_gbp_billion"]) for row in tables("regions")]),
        column("prices", "price"),
        production,
        uses,
        flows,
        yields,
        elasticities,
    )
