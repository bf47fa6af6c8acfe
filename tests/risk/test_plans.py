"""Cropping plans, against the ScotFarm report's tables, hand calculation and a plain search."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import scotfarm
from scotfarm import InputError
from tests.support import flat
from tests.support.farms import ROOT, frame
from tests.support.reports import MARKUP, Page, Workbook

# Shrestha (2020), "Crop risk modelling", Table 1
CROPS = ["winter_wheat", "winter_barley", "spring_barley", "oats", "oilseed_rape"]
MEANS = [8.30, 7.20, 5.63, 5.66, 3.51]
COVARIANCES = [
    [0.3522, 0.2276, 0.1209, 0.1529, 0.1013],
    [0.2276, 0.2310, 0.0863, 0.0866, 0.1142],
    [0.1209, 0.0863, 0.1196, 0.1144, 0.0728],
    [0.1529, 0.0866, 0.1144, 0.2191, 0.0768],
    [0.1013, 0.1142, 0.0728, 0.0768, 0.1277],
]
# Its Table 2: production and variance
PRINTED = {
    "All wheat": (824, 3522),
    "Wheat and rape": (596, 1706),
    "Thirds": (580, 1470),
    "Quarters with spring barley": (620, 1423),
    "Fifths": (612, 1343),
    "Quarters with oats": (623, 1531),
    "Low covariance": (506, 1105),
}
OATS = pd.DataFrame({"plan": ["oats"], "oats_ha": [10]})


def history(folder, **series):
    table = pd.DataFrame(series)
    table.assign(year=2001 + table.index).to_csv(folder / "history.csv", index=False)
    return {"risk.history": str(folder / "history.csv"), "risk.detrend": False}


def of(table, measure):
    rows = table[table["measure"] == measure]
    return rows.set_index("plan") if "plan" in rows else rows


def test_six_variances_of_the_published_table_are_reproduced(tmp_path):
    # Ten years that have exactly Table 1's means and covariances
    swings = np.sqrt(5) * np.linalg.cholesky(COVARIANCES).T
    yields = MEANS + np.vstack([swings, -swings])
    columns = {f"{crop}_yield_t_ha": own for crop, own in zip(CROPS, yields.T, strict=True)}
    plans = of(scotfarm.rank_plans(settings=history(tmp_path, **columns)).ranking, "production_t")
    manual = (ROOT / "docs/risk.md").read_text(encoding="utf-8")
    for name, (production, variance) in PRINTED.items():
        mean, own = plans.loc[name, ["mean", "variance"]]
        # The covariances are printed to 0.0001, which is 1 on 100 hectares.
        assert own == approx(1775 if name == "Thirds" else variance, abs=1)
        assert abs(mean - production) > 1  # More than rounding can explain
        (row,) = (line for line in manual.splitlines() if line.startswith(f"| {name} |"))
        stated = [float(cell.replace(",", "")) for cell in row.split("|")[2:-1]]
        assert stated == approx([variance, own, production, mean], abs=0.051)


def test_two_crops_by_hand(tmp_path):
    def crop(like):
        return {"like": like, "yield_t_ha": 1, "price_gbp_t": 100, "cost_gbp_ha": 200}

    settings = history(
        tmp_path,
        rye_yield_t_ha=[4, 8] * 3,
        flax_yield_t_ha=[5, 3] * 3,
        oilseed_rape_price=[1, 3] * 3,
    )
    settings["crops.define"] = {"rye": crop("oats"), "flax": crop("oilseed_rape")}
    areas = {"plan": ["rye", "flax", "both"], "rye_ha": [10, None, 10], "flax_ha": [0, 1, 20]}
    result = scotfarm.rank_plans(pd.DataFrame(areas), settings=settings)
    tonnes, pounds = (of(result.ranking, name) for name in ("production_t", "gross_margin_gbp"))
    figures = ["mean", "variance", "sd", "lower_bound", "worst"]
    assert list(tonnes.loc["rye", figures]) == approx([60, 400, 20, 20, 40])
    assert list(tonnes.loc["both", figures]) == approx([140, 0, 0, 140, 140], abs=1e-9)
    ranks = tonnes[["rank_by_sd", "rank_by_mean", "rank_by_lower_bound", "efficient"]]
    expected = {"both": [1, 2, 1, True], "flax": [2, 3, 2, False], "rye": [3, 1, 2, True]}
    assert {name: list(row) for name, row in ranks.iterrows()} == expected
    # Flax sells for 400 on average, in the ratio 5 x 1 to 3 x 3. So it now swings with the rye.
    swing = 400 * 2 / 7
    assert list(pounds.loc["flax", ["mean", "sd"]]) == approx([200, swing])
    assert list(pounds.loc["both", ["mean", "sd"]]) == approx([8000, 2000 + 20 * swing])
    # With a share s of rye, a hectare has a mean of 4 + 2s and a spread of 3s - 1.
    mixes, share = of(result.frontier, "production_t"), np.linspace(1 / 3, 1, 9)
    expected = np.column_stack([share, 4 + 2 * share, 3 * share - 1])
    assert mixes[["rye_share", "mean_per_ha", "sd_per_ha"]].to_numpy() == approx(expected, abs=1e-5)


def test_a_steady_trend_is_no_risk_and_the_mean_is_its_last_year(tmp_path):
    settings = history(tmp_path, oats_yield_t_ha=5 * 1.1 ** np.arange(5)) | {"risk.detrend": True}
    plan = of(scotfarm.rank_plans(OATS, settings=settings).ranking, "production_t").loc["oats"]
    assert list(plan[["mean", "sd"]]) == approx([73.205, 0], abs=1e-9)


def test_a_plan_has_the_margin_and_spread_of_a_farm_that_follows_it():
    areas = {"winter_wheat": 40, "oats": 25, "oilseed_rape": 35}
    plans = pd.DataFrame([{"plan": name, f"{name}_ha": 1} for name in areas])
    plans.loc[len(plans)] = ["farm", *areas.values()]
    ranking = scotfarm.rank_plans(plans, settings={"start_year": 2014}).ranking
    record = {f"{name}_ha": area for name, area in areas.items()} | {"bps_gbp": 0}
    record |= {f"{n}_yield_t_ha": of(ranking, "production_t").loc[n, "mean"] for n in areas}
    farm = flat.run(frame(record), settings={"years": 2, "window": [2, 2]}).annual.iloc[0]
    assert list(of(ranking, "gross_margin_gbp").loc["farm", ["mean", "sd"]]) == approx(
        list(farm[["gross_margin_gbp", "margin_sd_gbp"]])
    )


@pytest.mark.parametrize("seed", range(4))
def test_no_mix_beats_the_frontier(tmp_path, seed):
    random = np.random.default_rng(seed)
    yields = random.uniform(3, 9, 5) * random.uniform(0.7, 1.3, (5 + 3 * seed, 5))
    columns = {f"{crop}_yield_t_ha": own for crop, own in zip(CROPS, yields.T, strict=True)}
    result = scotfarm.rank_plans(settings=history(tmp_path, **columns))
    points = of(result.frontier, "production_t")
    totals = yields @ random.dirichlet([0.3] * 5, 20_000).T
    for mean, sd in points[["mean_per_ha", "sd_per_ha"]].to_numpy():
        assert not ((totals.mean(axis=0) >= mean) & (totals.std(axis=0) < sd - 1e-4)).any()
    shares = points[[f"{crop}_share" for crop in CROPS]].to_numpy()
    assert shares.min() >= 0 and shares.sum(axis=1) == approx(1, abs=1e-5)
    assert (yields @ shares.T).std(axis=0) == approx(points["sd_per_ha"].to_numpy(), abs=1e-4)
    assert points["mean_per_ha"].max() == approx(yields.mean(axis=0).max(), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("plan,oats_ha\na,-1", "row 2.*oats_ha"),
        ("plan,oats_ha\na,lots", "row 2.*oats_ha"),
        ("plan,oats_ha\na,1\na,2", "row 3.*given twice"),
        ("plan,oats_ha\na,0", "row 2.*no area"),
        ("plan,oats_ha\n,1", "row 2.*needs a name"),
        ("plan,potatoes_ha\na,1", "row 2.*potatoes_yield_t_ha"),
        ("plan,oats_ha,oilseed_rap_ha\na,1,1", "oilseed_rap_ha.*oilseed_rape_ha"),
        ("name,oats_ha\na,1", "plan"),
    ],
)
def test_a_bad_plan_is_named(tmp_path, text, words):
    (tmp_path / "plans.csv").write_text(text)
    with pytest.raises(InputError, match=f"plans.csv.*{words}"):
        scotfarm.rank_plans(tmp_path / "plans.csv", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_what_cannot_count_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"carbon\.price_gbp_t has no effect"):
        scotfarm.rank_plans(settings={"carbon.price_gbp_t": 50})
    with pytest.raises(InputError, match="the usual plans need winter_wheat_yield_t_ha"):
        scotfarm.rank_plans(settings=history(tmp_path, oats_yield_t_ha=[5] * 5))


def test_the_command_writes_its_tables_and_its_page(command, tmp_path):
    history(tmp_path, oats_yield_t_ha=[4, 6] * 3)
    pd.DataFrame({"plan": [MARKUP, "=1+1"], "Oats (ha)": [10, 20]}).to_csv("p.csv", index=False)
    arguments = ("risk", "p.csv", "--history", "history.csv", "--set", "risk.detrend=false")
    code, out, err = command(*arguments)
    assert code == 0 and "no price for oats" in err
    assert "=1+1 20 100.0 400.0 20.0 60.0 yes" in " ".join(out.split())
    folder = tmp_path / "runs/risk"
    row = Workbook(folder).table("Production of each whole plan")[f"A: {MARKUP}"]
    assert list(row.values())[:5] == approx([50, 100, 10, 30, 40])
    assert Page(folder).tags.count("script") == 3 and MARKUP in Page(folder).words
    assert ",=1+1" not in (folder / "ranking.csv").read_text()
    assert command(*arguments, "--out", folder)[0] == 2


def test_a_ranking_in_the_first_format_is_still_ours(tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/format-1/risk", tmp_path / "risk")
    old = {name: pd.read_csv(folder / name) for name in ("ranking.csv", "frontier.csv")}
    keys = json.loads((folder / "risk.json").read_text()).keys()
    settings = history(tmp_path, oats_yield_t_ha=[4, 6] * 3)
    scotfarm.rank_plans(OATS, settings=settings, out=folder, overwrite=True)
    assert keys <= json.loads((folder / "risk.json").read_text()).keys()
    for name, table in old.items():
        new = pd.read_csv(folder / name)[table.columns]
        pd.testing.assert_frame_equal(of(new, "production_t"), of(table, "production_t"))
