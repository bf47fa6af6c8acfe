"""The account lines, their fit to a record's accounts, and the price paths that they follow."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.market.paths import PricePaths
from scotfarm.model.blocks import Posting
from scotfarm.scenario.names import PRICE_ITEMS, SCHEMES
from scotfarm.scenario.settings import Settings
from scotfarm.survey.farm import Farm, Note

# In the order in which they are fitted, with their sign in the margin.
_FITTED = {
    "crop_output_gbp": 1,
    "livestock_output_gbp": 1,
    "crop_expenses_gbp": -1,
    "livestock_expenses_gbp": -1,
    "overheads_gbp": -1,
}


@cache
def account_lines(own_crops: tuple[str, ...]) -> dict[str, dict[str, str]]:
    """Every line, with its enterprise and the survey column that includes it."""
    return {
        row["line"].replace("<crop>", crop): row
        for row in data.table("accounts")
        for crop in (*data.standard_crops(), *own_crops)
    }


@cache
def _survey_column(line: str) -> str:
    row = account_lines(()).get(line)
    return row["survey_column"] if row else "crop_output_gbp"  # A user's crop


def _scaled_by(posting: Posting) -> str | None:
    """The factor that scales a posting. Grain fed is priced as grain sold."""
    return _factor_of(posting.line) if posting.fitted else None


@cache
def _factor_of(line: str) -> str:
    return "crop_output_gbp" if line.endswith("_own_grain") else _survey_column(line)


@dataclass(frozen=True)
class Fit:
    """What makes the record's year reproduce its accounts. It is the same in every later year."""

    factors: dict[str, float] = field(default_factory=dict)  # By survey column
    fixed: dict[str, float] = field(default_factory=dict)  # By account line
    notes: tuple[Note, ...] = ()

    def scales(self, postings: list[Posting]) -> Array:
        return np.array([self.factors.get(_scaled_by(posting) or "", 1.0) for posting in postings])

    def fixed_postings(self) -> list[Posting]:
        return [
            Posting(line, {}, amount, "overheads" if line == "overheads" else None, False)
            for line, amount in self.fixed.items()
        ]


def fit_accounts(farm: Farm, postings: list[Posting], amounts: Array) -> Fit:
    """Scale default prices and costs so that these amounts add to the record's accounts."""
    factors: dict[str, float] = {}
    fixed = {"other_income": farm.accounts.get("other_income_gbp", 0.0)}
    notes = []
    output = 0.0
    parts: dict[str, list[tuple[str, float]]] = {}
    for posting, amount in zip(postings, amounts.tolist(), strict=True):
        parts.setdefault(_survey_column(posting.line), []).append(
            (_scaled_by(posting) or "", amount)
        )
    margin = fixed["other_income"] + sum(amount for _, amount in parts.get("subsidies_gbp", []))
    for column, sign in _FITTED.items():
        own = parts.get(column, [])
        scalable = sign * sum(amount for by, amount in own if by == column)
        settled = sign * sum(amount * factors.get(by, 1.0) for by, amount in own if by != column)
        recorded = farm.accounts.get(column)
        if recorded is None and column == "overheads_gbp":
            recorded, rule = farm.overhead_ratio * output, "the type's ratio to output"
            if "farm_income_gbp" in farm.accounts:
                recorded, rule = margin - farm.accounts["farm_income_gbp"], "what the income leaves"
            else:
                recorded = max(recorded, scalable + settled)
            notes.append(Note("default", column, recorded, rule))
        margin += sign * (scalable + settled if recorded is None else recorded)
        if sign > 0:
            output += scalable + settled if recorded is None else recorded
        if recorded is None:
            continue
        gross = sum(abs(amount) for by, amount in own if by == column)
        # Where purchases cancel sales, scaling both would turn a small gap into wild prices.
        if scalable > max(_PENNY, farm.values["fit.least_net_share"] * gross):
            factors[column] = _factor(farm, column, (recorded - settled) / scalable, notes)
        gap = recorded - settled - scalable * factors.get(column, 1.0)
        if column == "overheads_gbp":
            fixed["overheads"] = -gap
            if gap < -_PENNY:
                rule = "is below the modelled work, so the rest of overheads is a credit"
                notes.append(Note("warning", column, -gap, rule))
        elif abs(gap) > _PENNY:
            line = column.replace("_gbp", "_residual")
            fixed[line] = sign * gap
            notes.append(Note("residual", line, sign * gap, f"the rest of {column}; fixed"))
    return Fit(factors, fixed, tuple(notes))


_PENNY = 0.005


def _factor(farm: Farm, column: str, wanted: float, notes: list[Note]) -> float:
    values = farm.values
    # Overheads hold much that the model does not, so their modelled part is only ever cut.
    most = 1.0 if column == "overheads_gbp" else values["fit.most_factor"]
    factor = min(max(wanted, values["fit.least_factor"]), most)
    if column != "overheads_gbp" or factor != 1:
        notes.append(Note("factor", column, factor, "on default prices and costs"))
    if not values["fit.warn_below"] <= factor <= values["fit.warn_above"]:
        notes.append(Note("warning", column, factor, "needs an unusual factor on the defaults"))
    return factor


def price_multipliers(settings: Settings, paths: PricePaths) -> dict[str | None, Array]:
    """By item, what multiplies its postings in each year. Year 1 is always the record."""
    changed = np.arange(settings.years) > 0
    multipliers: dict[str | None, Array] = {None: np.ones(settings.years)}
    for item in PRICE_ITEMS:
        scale = np.where(changed, settings.prices.scale.get(item, 1.0), 1.0)
        multipliers[item] = paths.index[item] * scale
    for scheme in SCHEMES:
        scale = np.where(changed, settings.support.scale.get(scheme, 1.0), 1.0)
        multipliers[f"support.{scheme}"] = scale / paths.index["deflator"]  # Fixed in cash
    multipliers["carbon"] = np.where(changed, settings.carbon.price_gbp_t, 0.0)
    multipliers["carbon.livestock"] = multipliers["carbon"] * (
        settings.carbon.scope == "whole_farm"
    )
    return multipliers
