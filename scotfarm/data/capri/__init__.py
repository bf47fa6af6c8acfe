"""The tables of the CAPRI-style market engine, and the names in them."""

from scotfarm import data
from scotfarm.data import table
from scotfarm.errors import suggest


@data.cached
def products() -> tuple[str, ...]:
    return tuple(row["product"] for row in table("capri/products"))


@data.cached
def places() -> tuple[str, ...]:
    """Regions, and the blocs that they belong to."""
    rows = table("capri/regions")
    return tuple(dict.fromkeys(row[column] for column in ("region", "bloc") for row in rows))


@data.cached
def capri_parameters() -> dict[str, float]:
    return {row["name"]: float(row["value"]) for row in table("capri/parameters")}


def parameter_fault(name: str, value: float) -> str | None:
    """Why it is not allowed, if it is not. Some may be set for one product, kind or place."""
    kinds = tuple(row["kind"] for row in table("capri/products"))
    parts = {"product": (*products(), *kinds), "region": places(), "": ()}
    rows = {row["name"]: row for row in table("capri/parameters")}
    rows |= {f"{each}.{part}": row for each, row in rows.items() for part in parts[row["by"]]}
    if name not in rows:
        return f"there is no parameter '{name}'.{suggest(name, rows)}"
    least, most = float(rows[name]["least"]), float(rows[name]["most"])
    if not least <= value <= most:
        return f"{name} must be from {least:g} to {most:g}, not {value:g}"
    return None
