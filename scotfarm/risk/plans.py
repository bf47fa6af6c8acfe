"""Cropping plans: a name, and the hectares of each crop."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from scotfarm import data
from scotfarm.arrays import Array
from scotfarm.errors import InputError
from scotfarm.risk.history import Records
from scotfarm.tables.columns import Columns
from scotfarm.tables.read import TableSource
from scotfarm.tables.text import plain_name

_MOST_PLANS = 1000
_MOST_HA = 1e8  # More than any country's crops


@dataclass(frozen=True, eq=False)
class Plans:
    """The cropping plans to be ranked, with each one's hectares of each crop."""

    names: list[str]
    crops: list[str]
    areas: Array  # By plan and crop
    hashes: Mapping[str, str] = field(default_factory=dict)


def read_plans(source: TableSource | None, records: Records, own_crops: Iterable[str]) -> Plans:
    """Read a user's cropping plans, or take the usual ones if there is no source.

    The table has a row a plan, with columns plan and <crop>_ha. Every crop needs a history of
    yields.
    """
    if source is None:
        return _usual_plans(records)
    known = {f"{crop}_ha": crop for crop in (*data.standard_crops(), *own_crops)}

    def column(header: str) -> str:
        name = plain_name(header.replace("(", " ").replace(")", " "))
        return f"{name}_ha" if f"{name}_ha" in known else name

    table = Columns(source, ["plan", *known], required=["plan"], name=column)
    columns = [name for name in known if name in table]
    if not columns:
        raise InputError(f"{table.file}: needs a column of hectares, such as oats_ha.")
    if table.size > _MOST_PLANS:
        raise InputError(f"{table.file}: has {table.size:,} plans. The limit is {_MOST_PLANS:,}.")
    areas = table.numbers(*columns, gaps=True)
    for name, own in zip(columns, areas, strict=True):
        for index, cell in enumerate(table.text(name)):
            if np.isnan(own[index]) and cell:
                raise table.error(name, index, "is not an area")
            if own[index] > _MOST_HA:
                raise table.error(name, index, "is too large an area")
            if own[index] > 0 and known[name] not in records.yields:
                raise table.error(name, index, _no_yields(known[name], records))
    areas, names = np.nan_to_num(areas), table.text("plan")
    for index, name in enumerate(names):
        if not name or name in names[:index]:
            raise table.error("plan", index, "is given twice" if name else "needs a name")
        if not areas[:, index].any():
            raise table.error("plan", index, "has no area of any crop")
    grown = areas.sum(axis=1) > 0
    crops = [known[name] for name, used in zip(columns, grown, strict=True) if used]
    hashes = {table.file: table.table.sha256} if table.table.sha256 else {}
    return Plans(names, crops, areas[grown].T, hashes)


def _no_yields(crop: str, records: Records) -> str:
    return (
        f"cannot be ranked, as there are no yields of {crop} in {records.name}. "
        f"Give a history with a column {crop}_yield_t_ha"
    )


def _usual_plans(records: Records) -> Plans:
    """The cropping plans of the ScotFarm report."""
    rows = data.table("cropping_plans")
    mixes = [row["crops"].split() for row in rows]
    crops = [crop for crop in data.standard_crops() if any(crop in mix for mix in mixes)]
    if lacking := [f"{crop}_yield_t_ha" for crop in crops if crop not in records.yields]:
        raise InputError(
            f"{records.name}: the usual plans need {', '.join(lacking)}. "
            "Add those columns, or give plans of your own."
        )
    areas = [
        [float(row["area"]) / len(mix) * (crop in mix) for crop in crops]
        for row, mix in zip(rows, mixes, strict=True)
    ]
    return Plans([row["plan"] for row in rows], crops, np.array(areas))
