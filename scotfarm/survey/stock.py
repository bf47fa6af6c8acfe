"""Completes a record's stock, and finds the trade that keeps it steady."""

from math import inf

from scotfarm.animals import ANIMALS, BREEDING, MOTHER, SOLD, YOUNGER
from scotfarm.data import Values
from scotfarm.survey.draft import Draft
from scotfarm.survey.farm import Land, Note, Stock

TRACE = 1e-4  # Head or hectares. Calibration's steps on less would be below the solver's tolerance.

_FLOCK_FIGURES = ("young_reared", "weight", "livestock_units", "concentrate_least")
_NOISE = 1e-9  # Head; what arithmetic leaves of nothing.
_NO_LIMIT = 100  # A stocking limit of this many times the record could never bind.


def reared_per_mother(animal: str, values: Values) -> float:
    """Young that could enter the class. Dairy bull calves never do."""
    reared = values[f"{MOTHER[animal]}.young_reared"]
    return reared * values["herd.female_share"] if animal == "dairy_calves" else reared


def complete_stock(draft: Draft, land: Land) -> Stock:
    given, values = draft.given, draft.values
    head = {animal: given.get(animal, 0.0) for animal in ANIMALS}
    if head["ewes"] or head["lambs"]:
        _set_flock(draft, land)
    born = {
        young: head[mother] * reared_per_mother(young, values) for young, mother in MOTHER.items()
    }
    if head["ewes"] and "lambs" not in given:
        head["lambs"] = draft.default("lambs", born["lambs"], "all that the ewes rear")
    head |= _young_cattle(draft, born)
    ewe_lambs = min(head["lambs"], born["lambs"]) * values["herd.female_share"]
    head["ewe_hoggs"] = min(head["ewes"] * values["ewes.replacement_rate"], ewe_lambs)

    sold = {animal: head[animal] for animal in SOLD}
    sold["lambs"] -= head["ewe_hoggs"]
    bought = {young: head[young] - born[young] for young in MOTHER}
    for animal, younger in YOUNGER.items():
        rate = values[f"{animal}.replacement_rate"] if animal in BREEDING else 1.0
        moved = min(head[animal] * rate, head[younger]) if younger else 0.0
        bought[animal] = head[animal] * rate - moved
        if younger in sold:
            sold[younger] -= moved
    if head["beef_calves"]:
        values["beef_calves.bought_share"] = max(bought["beef_calves"], 0) / head["beef_calves"]
    kept = {young: min(head[young] / born[young], 1.0) for young in MOTHER if born[young]}
    return Stock(_present(head), _present(sold), _present(bought), kept)


def stocking_rates(draft: Draft, land: Land, stock: Stock) -> tuple[float, float] | None:
    """Livestock units a hectare on grass and on rough grazing, or None if land sets no limit.

    The two rates together carry exactly the record, unless the record says little about the land.
    A few animals on a lot of grass do not need it all, and a herd with almost no land is housed.
    """
    values, units = draft.values, stock.livestock_units(draft.values)
    area = land.grass_equivalent(values)
    crowding = units / (area * values["record.most_stocking"]) if area else inf
    if crowding > _NO_LIMIT:
        return None
    rate, rule = units / area, "carries exactly the record"
    if crowding > 1:
        rate, rule = rate * crowding, "eased, as the stock must be mostly housed"
    spare = max(values["record.least_stocking"] - units / land.grass, 0.0) if land.grass else 0.0
    if spare:
        rule = "raised to record.least_stocking, as the grass is lightly stocked"
    if units:
        draft.default("grass_stocking_lu_ha", rate + spare, rule)
    on_rough = max(rate * values["grass.rough_share"], values["record.least_rough_stocking"])
    return rate + spare, on_rough


def hill_share(land: Land, values: Values, least_area: float = 0.0) -> float:
    """The share of the farm's grass that grows on rough grazing."""
    area = land.grass_equivalent(values)
    return (area - land.grass) / max(area, least_area) if area else 0.0


def _present(counts: dict[str, float]) -> dict[str, float]:
    return {animal: count for animal, count in counts.items() if count > _NOISE}


def _set_flock(draft: Draft, land: Land) -> None:
    """The ewe parameters are an upland flock's; hill and lowland flocks have their own."""
    given, values = draft.given, draft.values
    # A corner of rough grazing that could not carry the sheep does not make them a hill flock.
    units = sum(given.get(a, 0.0) * values[f"{a}.livestock_units"] for a in ("ewes", "lambs"))
    share = hill_share(land, values, units / values["record.most_stocking"])
    kind = "upland"
    if not values["record.upland_share"] <= share < values["record.hill_share"]:
        kind = "hill" if share >= values["record.hill_share"] else "lowland"
        for figure in _FLOCK_FIGURES:
            if f"ewes.{figure}" not in draft.own_values:
                values[f"ewes.{figure}"] = values[f"{kind}_flock.{figure}"]
    draft.default("ewe_weight_kg", values["ewes.weight"], f"{kind} flock, by its rough grazing")
    if not given.get("ewes"):
        return  # Bought lambs need only the weight to which they grow.
    if "lambs_per_ewe" not in given:
        rate, rule = values["ewes.young_reared"], f"{kind} flock"
        if "lambs" in given:
            rate = min(given["lambs"] / given["ewes"], values["record.most_lambs"])
            rule = "lambs over ewes"
        values["ewes.young_reared"] = draft.default("lambs_per_ewe", rate, rule)
    if (rate := values["ewes.young_reared"]) < values["record.fewest_lambs"]:
        draft.warn("lambs", "should be those reared, not a mean count; lambs a ewe", rate)


def _young_cattle(draft: Draft, born: dict[str, float]) -> dict[str, float]:
    """What the cows rear comes first out of other_cattle; the rest are older beef cattle."""
    given = draft.given
    cows = given.get("dairy_cows", 0.0)
    reared = {
        "dairy_calves": born["dairy_calves"],
        "dairy_heifers": min(given.get("dairy_calves", born["dairy_calves"]), cows),
        "beef_calves": born["beef_calves"],
    }
    if not born["dairy_calves"]:
        reared["dairy_heifers"] = 0.0
    share = draft.values["record.two_year_old_share"]
    older = {"beef_yearlings": 1 - share, "beef_two_year_olds": share}
    young = {animal: count for animal, count in reared.items() if count and animal not in given}
    if "other_cattle" not in given:
        return {a: draft.default(a, n, "all that the cows rear") for a, n in young.items()}

    left = draft.remainder("other_cattle", (*reared, *older))
    older = {animal: weight for animal, weight in older.items() if animal not in given}
    if not older:
        older = {"beef_calves": 1.0} if "beef_calves" not in given else _dairy_young(given)
    if young and (left < sum(young.values()) or not older):
        young = {animal: left * count / sum(young.values()) for animal, count in young.items()}
    left -= sum(young.values())
    total = sum(older.values()) or 1.0
    older = {animal: left * weight / total for animal, weight in older.items()}
    for counts, rule in ((young, "by what the cows rear"), (older, "the rest, by census ages")):
        for animal, count in _present(counts).items():
            draft.notes.append(Note("split", animal, count, f"from other_cattle, {rule}"))
    return {animal: young.get(animal, 0.0) + older.get(animal, 0.0) for animal in young | older}


def _dairy_young(given: Values) -> dict[str, float]:
    return {animal: 1.0 for animal in ("dairy_calves", "dairy_heifers") if animal not in given}
