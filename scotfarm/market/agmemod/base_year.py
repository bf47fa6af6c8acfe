"""The base year: each country's recorded figures, and what follows from them."""

from collections.abc import Sequence

import numpy as np

from scotfarm.arrays import Array, divide
from scotfarm.errors import InputError
from scotfarm.market.agmemod.coefficients import Coefficients
from scotfarm.market.agmemod.countries import Country
from scotfarm.market.agmemod.crops import IN_GROUP
from scotfarm.market.agmemod.inputs import InputRow
from scotfarm.market.agmemod.livestock import CATTLE
from scotfarm.market.agmemod.products import CROPS, CRUSHED, DAIRY, MARKETS, MEATS, of, total

State = dict[str, Array]

_BALANCE = ("price", "production", "imports", "exports", "stocks", "food", "feed", "other_use")
# What a table may give: each variable's products. Milk and soya meal have arrays of their own.
_RECORDED: dict[str, tuple[str, ...]] = dict.fromkeys(_BALANCE, MARKETS)
_RECORDED |= {"crush": ("rapeseed",), "area": CROPS, "animals": MEATS, "breeding_herd": MEATS}
_APART = {
    "milk": {name: f"milk_{name}" for name in ("price", "production", "food", "feed")},
    "soya_meal": {name: f"soya_meal_{name}" for name in ("price", "feed")},
}
_APART["milk"]["cows"] = "cows"
_UNITS = {"price": "EUR/t", "area": "kha"}
_UNITS |= dict.fromkeys(("animals", "breeding_herd", "cows"), "thousand")
_ROUNDING = 0.005  # Of supply: a gap in a balance that is put into its closing item


def recorded(countries: Sequence[Country], rows: Sequence[InputRow]) -> State:
    """The base year's figures as arrays, by variable. What a table leaves out is nil."""
    names = [country.name for country in countries]
    base = {name: np.zeros((len(products), len(names))) for name, products in _RECORDED.items()}
    base |= {name: np.zeros((1, len(names))) for each in _APART.values() for name in each.values()}
    seen = set()
    for row in rows:
        product = row.choice("product", (*MARKETS, *_APART))
        allowed = _APART.get(product) or {n: n for n, each in _RECORDED.items() if product in each}
        variable = row.choice("variable", allowed)
        if row["unit"] != (unit := _UNITS.get(variable, "kt")):
            raise row.fault("unit", f"must be {unit}, not '{row['unit']}'.")
        if (key := (row["country"], product, variable)) in seen:
            raise row.fault("variable", f"the {variable} of {product} is given twice.")
        seen.add(key)
        place = 0 if product in _APART else _RECORDED[variable].index(product)
        value = row.number("value", 1.0 if variable == "price" else 0.0, 1e8)
        base[allowed[variable]][place, names.index(row["country"])] = value
    return base


class BaseYearBuilder:
    """A builder of the variables that no table gives, such that the base year is a steady state."""

    def __init__(self, base: State, countries: Sequence[Country], coefficients: Coefficients):
        self.base, self.countries, self.coefficients = base, countries, coefficients

    def complete(self, key: Array) -> None:
        """Add those variables to `base`, and refuse recorded figures that are inconsistent."""
        b = self.base
        # A price that is left out is the key country's, or the mean of those that are given.
        key_price = (b["price"] * key).sum(axis=-1, keepdims=True)
        b["price"] = np.where(b["price"] > 0, b["price"], key_price)
        for name in ("milk_price", "soya_meal_price"):
            b[name] = np.where(b[name] > 0, b[name], b[name][b[name] > 0].mean())
        self._crops()
        self._livestock()
        self._milk()
        self._balances()

    def _refuse(self, faulty: object, products: Sequence[str], cause: str) -> None:
        for row, column in np.argwhere(np.asarray(faulty)):
            country = self.countries[column].name
            raise InputError(f"base_year.csv: {products[row]} in '{country}' {cause}.")

    def _crops(self) -> None:
        b, production = self.base, of(self.base["production"], *CROPS)
        self._refuse((production > 0) != (b["area"] > 0), CROPS, "needs both area and production")
        crushed = of(b["production"], *CRUSHED)
        self._refuse((crushed > 0) & (b["crush"] == 0), CRUSHED, "has no crush of rapeseed")
        b["group_area"] = IN_GROUP @ b["area"]
        b["share"] = divide(b["area"], IN_GROUP.T @ b["group_area"])
        b["yield"] = divide(production, b["area"])
        b["extraction"] = divide(crushed, b["crush"])
        self._refuse(total(b["extraction"]) > 1.02, ["rapeseed"], "yields more than is crushed")

    def _livestock(self) -> None:
        b, production = self.base, of(self.base["production"], *MEATS)
        full = np.array([not country.simplified for country in self.countries])
        mothers = b["breeding_herd"] + CATTLE * b["cows"]
        self._refuse((production > 0) & (b["animals"] == 0), MEATS, "has no animals")
        self._refuse(
            full & (production > 0) & (mothers == 0),
            MEATS,
            "has no breeding_herd, which only the simplified template can do without",
        )
        self._refuse(full & (mothers > b["animals"]), MEATS, "has more mothers than animals")
        b["weight"] = self.coefficients["animal"]["carcase_kg"]
        b["young"] = b["slaughter"] = 1000 * production / b["weight"]
        b["young_per_head"] = divide(b["young"], np.where(full, mothers, b["animals"]))
        b["cull_rate"] = self.coefficients["animal"]["culled"] * (production > 0)
        culls = b["cull_rate"] * mothers * full
        self._refuse(culls > b["slaughter"], MEATS, "has too little production for its culls")
        b["cull_share"] = divide(culls, b["slaughter"])
        b["young_stock"] = (b["animals"] - mothers) * full
        finished = b["slaughter"] - culls
        b["finishing_rate"] = divide(finished, b["young_stock"] + finished)

    def _milk(self) -> None:
        b, milk, content = self.base, self.coefficients["raw_milk"], self.coefficients["content"]
        production = b["milk_without_quota"] = b["milk_production"]
        self._refuse(production * b["cows"] == 0, ["milk"], "needs both cows and production")
        b["milk_yield"], b["fluid_per_head"] = production / b["cows"], b["milk_food"]
        factory = b["milk_factory"] = production - b["milk_feed"] - b["milk_food"]
        self._refuse(factory <= 0, ["milk"], "has none left for manufacture after food and feed")
        made = of(b["production"], *DAIRY)
        skimmed = b["milk_food"] * (milk["fat"] - milk["fluid_fat"])
        for part, extra in (("fat", skimmed), ("protein", 0.0)):
            available, used = factory * milk[part] + extra, made * content[part]
            b[f"{part}_share"], b[f"milk_other_{part}"] = used / available, available - total(used)
            self._refuse(
                b[f"milk_other_{part}"] <= 0, ["milk"], f"has too little {part} for its products"
            )

    def _balances(self) -> None:
        b = self.base
        b["use"] = b["food"] + b["feed"] + b["other_use"]
        of(b["use"], "rapeseed")[:] += b["crush"]
        supply = b["production"] + b["imports"]
        self._refuse(
            abs(supply - b["use"] - b["exports"]) > _ROUNDING * supply,
            MARKETS,
            "does not balance: production and imports must equal its uses and exports",
        )
        self._refuse((supply > 0) & (b["use"] == 0), MARKETS, "has no use at home")
        surplus = b["production"] - b["use"]
        lesser = np.minimum(b["imports"], b["exports"])
        b["imports"], b["exports"] = lesser + (-surplus).clip(0), lesser + surplus.clip(0)
        b["food_per_head"], b["opening_stocks"] = b["food"], b["stocks"]
