"""Small farms and settings that several test modules work by hand."""

from tests.support.farms import assume, frame

# It sells £10,000 of oats.
OATS = {"oats_ha": 10, "oats_yield_t_ha": 5, "oats_price_gbp_t": 200, "oats_cost_gbp_ha": 300}
HELD = {"hold_at_record": True, "years": 2, "window": [2, 2]}
SHORT = {"years": 3, "window": [2, 3], "shadow_prices": False}
# A hectare of wheat makes 800, give or take 300. Oats make 700, and swing 100 the other way.
CROPS = {"winter_wheat_ha": 25, "winter_wheat_yield_t_ha": 8, "winter_wheat_price_gbp_t": 150}
CROPS |= {"oats_ha": 75, "oats_yield_t_ha": 5, "oats_price_gbp_t": 200}
CROPS |= {"winter_wheat_cost_gbp_ha": 400, "oats_cost_gbp_ha": 300, "bps_gbp": 0}
COSTS = assume({"land.lease_cost": 5, "support.bps_region_1": 200, "oats.nitrogen": 100})
MARKET = COSTS | {"land.market": "regional", "shadow_prices": False}


def oats(margin, hectares=100, **more):
    costs = {"oats_yield_t_ha": 5, "oats_price_gbp_t": 200, "oats_cost_gbp_ha": 1000 - margin}
    return {"oats_ha": hectares, "bps_gbp": 200 * hectares} | costs | more


def farms(**counts):
    """So many of each type. Each has its own payment, which it loses if the Basic Payment ends."""
    types = [name for name, count in counts.items() for _ in range(count)]
    return frame(
        *(
            {"farm_id": f"holding-{n}", "farm_type": name, "oats_ha": 10 + n / 7}
            | {"bps_gbp": 1234.5 + 731.3 * n, "weight": 11.37 + n}
            for n, name in enumerate(types)
        )
    )
