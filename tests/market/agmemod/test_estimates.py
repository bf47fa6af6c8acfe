"""The estimation of the AGMEMOD-style engine's equations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from scotfarm import data
from tests.support.agmemod_runs import paths

pytest.importorskip("statsmodels")
from benchmarks import agmemod_estimates as estimates

pytestmark = pytest.mark.lowest_versions


def made_up(price_elasticity):
    """Each term's value and verdict, for a herd with a lag of 0.6 and -0.3 on feed."""
    rng, years = np.random.default_rng(1), range(1818, 2018)
    price, feed, noise = rng.normal(0, [[0.2], [0.2], [0.002]], (3, len(years)))
    herd = [0.0]
    for wanted in price_elasticity * price - 0.3 * feed + noise:
        herd.append(0.6 * herd[-1] + 0.4 * wanted)
    explained, price, feed = (pd.Series(np.exp(each), years) for each in (herd[1:], price, feed))
    terms = {"price": price, "feed": feed}
    rows = estimates.estimate(estimates.Equation("uk", "breeding_herd.beef", explained, terms))
    return {row[1].rpartition(".")[2]: (float(row[2]), row[6]) for row in rows}


def test_known_elasticities_are_found_and_a_wrong_sign_is_refused():
    truth = {"price": 0.8, "feed": -0.3, "last": 0.6}
    assert made_up(0.8) == {term: (approx(v, abs=0.01), "accepted") for term, v in truth.items()}
    assert made_up(-0.8)["price"] == (approx(-0.8, abs=0.01), "wrong sign")


def test_the_uks_estimates_are_fresh():
    header, *rows = estimates.table(["uk"]).splitlines()
    stored = estimates.TABLE.read_text(encoding="utf-8").splitlines()
    assert [header, *rows] == stored[: len(rows) + 1] and len(rows) > 30


def test_only_accepted_estimates_are_used_and_none_has_seen_the_held_out_years():
    model = paths()[0][2017].model
    for row in data.table("agmemod/estimates"):
        equation, product, term = row["name"].split(".")
        place = 0 if product == "all" else estimates.products_of(equation).index(product)
        column = 0 if row["country"] == "all" else estimates.COUNTRIES.index(row["country"])
        expected = row["value" if row["verdict"] == "accepted" else "borrowed"]
        assert model.coefficients[equation][term][place, column] == approx(float(expected)), row
        assert int(row["years"][-4:]) <= 2017
