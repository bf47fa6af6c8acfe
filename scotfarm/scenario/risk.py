"""Attitudes to risk, and which of them a farm has."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scotfarm import data
from scotfarm.errors import RecordError, suggest
from scotfarm.section import Multiplier, Section, Share
from scotfarm.tables.text import plain_name

NEUTRAL = "risk_taking"
MIXED = "mixed"  # In results, a farm that is solved under several groups

_ROUNDING = 1e-9


class Risk(Section):
    """The settings for farmers' attitudes to risk."""

    group: str = NEUTRAL
    """The group of farms that have no `risk_group` of their own."""
    shares: dict[str, Share] = {}
    """Instead, the share of such farms in each group. The shares sum to 1."""
    shares_by_type: dict[str, dict[str, Share]] = {}
    """The same for one farm type, in place of `risk.group` or `risk.shares`."""
    aversion: dict[Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")], Multiplier] = {}
    """Pounds of margin given up to lose a pound of spread. A new name adds a group."""
    method: Literal["motad", "ranking"] = "motad"
    """Weigh the whole farm's bad years, or only put a penalty on the less steady crops."""
    history: str | None = None
    """A file of yields and prices by year, in place of the Scottish series."""
    detrend: bool = True
    """Whether each series is measured from its trend, or from its mean."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if MIXED in self.aversion:
            raise ValueError(f"a group cannot be named '{MIXED}'")
        if self.shares and self.group != NEUTRAL:
            raise ValueError("give group or shares, and not both")
        named = {"shares": self.shares, "group": {self.group: 1.0}}
        named |= {f"shares_by_type.{name}": each for name, each in self.shares_by_type.items()}
        for key, shares in named.items():
            for group in shares.keys() - self.groups.keys():
                raise ValueError(f"{key}: '{group}' {self._unknown(group)}")
            if shares and abs(sum(shares.values()) - 1) > _ROUNDING:
                raise ValueError(f"{key} sum to {sum(shares.values()):.10g}, and must sum to 1")
        return self

    @property
    def groups(self) -> dict[str, float]:
        """Each group's aversion."""
        usual = {row["group"]: float(row["aversion"]) for row in data.table("risk_groups")}
        return usual | self.aversion

    def shares_for(self, own_group: str, farm_type: str) -> dict[str, float]:
        """The risk groups that a record with these labels may be in, each with its chance."""
        if group := plain_name(own_group):
            if group not in self.groups:
                raise RecordError("risk_group", self._unknown(group))
            return {group: 1.0}
        by_type = {type_key(name): shares for name, shares in self.shares_by_type.items()}
        shares = (by_type and by_type.get(type_key(farm_type))) or self.shares or {self.group: 1.0}
        return {group: shares[group] for group in self.groups if shares.get(group)}

    def _unknown(self, group: str) -> str:
        known = ", ".join(self.groups)
        return f"is not one of the risk groups, {known}.{suggest(group, self.groups)}".rstrip(".")


def type_key(label: str) -> str:
    """A farm type's name in one spelling, so that two labels for it compare equal."""
    return data.published_type(label) or plain_name(label)
