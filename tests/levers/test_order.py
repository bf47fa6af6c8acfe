"""Dates decide between levers, and their order in a file never does."""

import random

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from tests.support import flat
from tests.support.farms import assume, frame, years
from tests.support.random_farms import random_farms

QUICK = {"shadow_prices": False, "years": 7, "window": [2, 6]}
# 10 ha at 200 are the recorded Basic Payment, and each hectare yields 5 tonnes at 100.
FARM = {"oats_ha": 10, "oats_price_gbp_t": 100, "oats_cost_gbp_ha": 10, "bps_gbp": 2000}
FARM |= {"rough_grazing_ha": 20, "lfass_gbp": 500, "bps_region_1_ha": 10, "region": "North"}
VALUES = assume({"support.bps_region_1": 200, "oats.yield": 5})
YIELD = {"kind": "shock", "parameters": "oats.yield"}
CUT = {"kind": "degression"}


def in_both_orders(first, second):
    one, other = (
        years(FARM, QUICK | VALUES | {"levers": dict(pairs)})
        for pairs in ([("z", first), ("a", second)], [("a", second), ("z", first)])
    )
    assert_frame_equal(one, other)
    return one


@pytest.mark.parametrize(
    ("earlier", "later", "line", "by_year"),
    [
        (
            {"kind": "area_rates", "gbp_ha": 150},
            {"kind": "area_rates", "gbp_ha": 100, "phase_years": 2},
            "bps_support",
            [2000, 1500, 1250, 1000],
        ),
        (
            {"kind": "lfass", "gbp_ha": 40},
            {"kind": "lfass", "gbp_ha": 10},
            "lfass_support",
            [500, 800, 200, 200],
        ),
        (YIELD | {"scale": 0.5}, YIELD | {"value": 4}, "oats_output", [5000, 2500, 4000, 4000]),
        (YIELD | {"value": 4}, YIELD | {"scale": 0.5}, "oats_output", [5000, 4000, 2000, 2000]),
        (
            CUT | {"cap_gbp": 1600},
            CUT | {"cuts": [[1000, 0.5]]},
            "bps_support",
            [2000, 1600, 1300, 1300],
        ),
    ],
)
def test_the_later_date_applies_last(earlier, later, line, by_year):
    plan = in_both_orders(earlier | {"from_year": 2016}, later | {"from_year": 2017})
    assert list(plan.loc[2:5, f"account_{line}_gbp"]) == approx(by_year)


@pytest.mark.parametrize(
    ("general", "special", "line", "amount"),
    [
        (
            {"kind": "area_rates", "gbp_ha": 150},
            {"kind": "area_rates", "region_1_gbp_ha": 50},
            "bps_support",
            500,
        ),
        (
            {"kind": "lfass", "gbp_ha": 40},
            {"kind": "lfass", "gbp_ha": 10, "target": {"region": "North"}},
            "lfass_support",
            200,
        ),
        (YIELD | {"value": 4}, YIELD | {"scale": 0.5}, "oats_output", 2000),
        (CUT | {"cuts": [[1000, 0.5]]}, CUT | {"cap_gbp": 1400}, "bps_support", 1400),
    ],
)
def test_on_one_date_the_more_particular_lever_applies_last(general, special, line, amount):
    assert in_both_orders(general, special).loc[3, f"account_{line}_gbp"] == approx(amount)


@pytest.mark.parametrize(
    ("levers", "warning"),
    [
        (
            {"b": {"kind": "lfass", "gbp_ha": 10}, "a": {"kind": "lfass", "gbp_ha": 40}},
            "levers 'a' and 'b' both set the LFASS rate from 2015, and 'b' is applied last",
        ),
        (
            {"a": CUT | {"cap_gbp": 900}, "b": CUT | {"cap_gbp": 1500, "from_year": 2017}},
            "lever 'b' cannot raise the cap of 'a'",
        ),
    ],
)
def test_levers_that_dates_do_not_settle_bring_a_warning(levers, warning):
    (said,) = flat.check(frame(FARM), {"s": {"levers": levers}}).warnings
    assert warning in said


def test_levers_on_different_farms_are_not_rivals():
    levers = {
        name: {"kind": "lfass", "gbp_ha": 10, "target": {"farm_id": name}} for name in ("f0", "f1")
    }
    assert flat.check(frame(FARM, FARM), {"s": {"levers": levers}}).warnings == []


def _random_levers(rng):
    def kinds():
        rate, scale = rng.uniform(20, 200), rng.uniform(0.7, 1.2)
        return [
            {"kind": "area_rates", rng.choice(["gbp_ha", "region_1_gbp_ha"]): rate},
            {"kind": "front_loading", "gbp_ha": rate, "first_ha": 30},
            CUT | rng.choice([{"cap_gbp": 100 * rate}, {"cuts": [[50 * rate, 0.3]]}]),
            {"kind": "area_payment", "gbp_ha": rate},
            {"kind": "lfass", "gbp_ha": rate},
            {"kind": "coupled", "per": "suckler_cows", "gbp": rate, "most": 20},
            {"kind": "land_scheme", "gbp_ha": 3 * rate, "most_share": 0.1},
            {"kind": "condition", "nitrogen_kg_ha": rate},
            {"kind": "support", "schemes": "bps", "scale": scale},
            {"kind": "price", "items": "beef", "scale": scale},
            {"kind": "carbon", "price_gbp_t": rate},
            {"kind": "shock", "parameters": "grass.yield"}
            | rng.choice([{"scale": scale}, {"value": 7 * scale}]),
        ]

    return [
        (f"lever_{n}", lever | {"from_year": rng.randint(2015, 2017)})
        for n, lever in enumerate(kinds() + kinds())
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_shuffling_levers_of_every_kind_changes_nothing(seed):
    rng = random.Random(seed)
    levers, farms = _random_levers(rng), random_farms(5, seed).iloc[[2, 4]]
    one, other = (
        flat.run(farms, settings=QUICK | {"levers": dict(rng.sample(levers, len(levers)))}).annual
        for _ in range(2)
    )
    assert one["net_margin_gbp"].notna().all()
    assert_frame_equal(one, other, check_exact=True)


@pytest.mark.parametrize(
    ("lever", "figure", "amount"),
    [
        ({"kind": "support", "schemes": ["bps", "bps"]}, "account_bps_support_gbp", 1000),
        ({"kind": "price", "items": ["oats", "oats"]}, "account_oats_output_gbp", 2500),
        ({"kind": "shock", "parameters": ["oats.yield"] * 2}, "account_oats_output_gbp", 2500),
    ],
)
def test_a_name_listed_twice_counts_once(lever, figure, amount):
    plan = years(FARM, QUICK | VALUES | {"levers.half": lever | {"scale": 0.5}})
    assert plan.loc[2, figure] == approx(amount)
