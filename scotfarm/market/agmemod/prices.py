"""Price linkage: key prices (24), members' prices (23 and 36), and those outside the EU (35)."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from scotfarm.arrays import Array, divide
from scotfarm.market.agmemod.year import AgmemodYear, BorderArrays

_TINY = 1e-12  # In place of nil, where a logarithm is taken


class Parities(NamedTuple):
    """What imports cost a country outside the EU, and what its exports fetch, by partner."""

    from_eu: Array
    from_world: Array
    to_eu: Array
    to_world: Array


def linked_prices(y: AgmemodYear) -> Array:
    """The prices that the year's quantities call for. The year is solved when they are its own.

    A key price = f(world price, EU self-sufficiency), and is at least the intervention price (24).
    A member's price = f(key price, its own and the key country's self-sufficiency, last year's
    price) (23 and 36). Any other price follows those abroad, after duties (35).
    """
    link, key = y.coefficients["price"], y.model.key
    y["ssr"] = divide(y["production"], y["use"], 1.0)
    ssr = y.index("ssr")
    in_key_market = {"price": y.index("price"), "ssr": ssr}
    key_price, key_ssr = ((v * key).sum(axis=-1, keepdims=True) for v in in_key_market.values())
    local = ssr ** link["ssr"] * y.indices["exchange_rate"]
    in_eu = y.base["price_in_eu"] * key_price * key_ssr ** link["key_ssr"] * local
    member = y.last["price"] ** link["last"] * in_eu ** (1 - link["last"])  # (23) and (36)

    world = y.with_residual("world_price", y.indices["world"])
    y["outside_price"], with_eu = _outside(y, in_eu, world * local)
    outside = y["outside_price"] * y.base["outside_constant"]  # (35)

    # A country outside counts in the EU's market so far as its last tonne is traded there.
    counted = np.where(y.given.member, 1.0, with_eu)
    made, used = ((y[name] * counted).sum(axis=-1, keepdims=True) for name in ("production", "use"))
    y["eu_ssr"] = made / used
    keyed = y.equation("key_price", world=y.indices["world"], eu_ssr=y.index("eu_ssr"))  # (24)
    keyed = y.with_residual("key_price", keyed)
    y["key_price"] = y["price"]  # Next year's (24) starts from the price, after any intervention.
    return np.where(
        key, np.maximum(keyed, y.given.intervention), np.where(y.given.member, member, outside)
    )


def _outside(y: AgmemodYear, in_eu: Array, world: Array) -> tuple[Array, Array]:
    """The price under border protection, and the share of marginal trade that is with the EU.

    A country that is well short pays the cheaper import parity, and one with a large surplus gets
    the better export parity. In between, the price slides from the one to the other.
    """
    border, duties = y.coefficients["border"], y.given.duties
    bought, sold = (y.base[name] * world for name in ("world_landed", "world_netted"))
    parity = Parities(
        landed(y, duties["imports_from_eu"], in_eu),
        landed(y, duties["imports_from_world"], bought),
        netted(y, duties["exports_to_eu"], in_eu),
        netted(y, duties["exports_to_world"], sold),
    )
    import_parity = np.minimum(parity.from_eu, parity.from_world)
    # No price can be above that of imports, or they would be sent straight out again.
    export_parity = np.minimum(np.maximum(parity.to_eu, parity.to_world), import_parity)
    y["openness"] = np.where(y.given.member, 1.0, export_parity / import_parity)
    surplus = np.clip(np.log(y["ssr"] + _TINY) / border["two_way"], -1, 1)
    importing = (1 - np.sin(surplus * np.pi / 2)) / 2

    steepness = border["partner_steepness"]
    buys = expit(steepness * (parity.from_world - parity.from_eu) / in_eu)
    sells = expit(steepness * (parity.to_eu - parity.to_world) / in_eu)
    return (
        importing * import_parity + (1 - importing) * export_parity,
        importing * buys + (1 - importing) * sells,
    )


def _outside_quota(y: AgmemodYear, duties: BorderArrays, flow: Array) -> Array:
    """The weight of the duty outside the quota, were the whole flow to go by this partner."""
    steepness = y.model.parameters["trade.quota_steepness"]
    step = expit(steepness * (divide(flow, duties.quota_kt) - 1))
    return np.where(duties.quota_kt > 0, step, 1.0)


def landed(y: AgmemodYear, duties: BorderArrays, price: Array) -> Array:
    """What the last tonne of imports costs at home."""
    price_with_cost = price * (1 + duties.cost)
    outside = price * duties.percent / 100 + duties.specific
    if not duties.quota_kt.any():
        return price_with_cost + outside
    inside = np.minimum(price * duties.in_quota_percent / 100 + duties.in_quota_specific, outside)
    return price_with_cost + inside + _outside_quota(y, duties, y["imports"]) * (outside - inside)


def netted(y: AgmemodYear, duties: BorderArrays, price: Array) -> Array:
    """The price at home at which the last tonne of exports just meets the price abroad."""
    outside: Array = (price - duties.specific).clip(0) / (1 + duties.cost + duties.percent / 100)
    if not duties.quota_kt.any():
        return outside
    inside: Array = (price - duties.in_quota_specific) / (
        1 + duties.cost + duties.in_quota_percent / 100
    )
    inside = np.maximum(inside, outside)
    return inside + _outside_quota(y, duties, y["exports"]) * (outside - inside)
