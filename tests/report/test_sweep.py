"""A sweep's report: its figures by hand, what it suppresses, and its charts in a browser."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from pytest import approx

from scotfarm import InputError
from tests.support import flat
from tests.support.examples import HELD, OATS, SHORT, farms
from tests.support.farms import frame
from tests.support.reports import CHARTS, MARKUP, Page, everything

_SCRATCH = TemporaryDirectory()


def table(sweep, caption):
    """By the first cell of each row. A mark stays as text."""

    def value(cell):
        text = cell.replace("\N{MINUS SIGN}", "-").replace(",", "").rstrip("%")
        return float(text) if text[-1:].isdigit() else text

    (rows,) = (rows for title, rows in Page(sweep.folder).tables.items() if caption in title)
    return {row[0]: [value(cell) for cell in row[1:]] for row in rows if row[1:]}


def test_the_interval_the_chance_of_losing_and_the_drivers_by_hand(tmp_path):
    # The farm gives up half of its £10,000 of oats for £5,000.
    swap = {"prices.scale.oats": 0.5, "support.scale.bps": 2}
    vary = {"prices.oats": (0.5, 1.5), "yields.oats": (0.95, 1.05), "prices.milk": (0.1, 3)}
    record = OATS | {"bps_gbp": 5000, "sample_farms": 5}
    options = {"draws": 21, "vary": vary, "hold": ["prices", "yields"], "settings": HELD}
    sweep = flat.sweep(frame(record), {"swap": swap}, out=tmp_path, **options)
    drawn = sweep.trials.query("kind == 'draw' and scenario == 'swap'")
    price, harvest = drawn["drawn.prices.oats"], drawn["drawn.yields.oats"]
    effects = np.sort(5000 - 5000 * price * harvest)
    *pounds, chance = table(sweep, "swap: net margin")["All farms"][1:]
    error = effects.std(ddof=1) / 21**0.5
    assert pounds == approx([0, effects.mean(), effects[1], effects[19], error], abs=0.51)
    assert 0 < chance == round(100 * (effects <= -1).mean()) < 100
    drivers = table(sweep, "swap: what moves")
    assert list(drivers) == ["prices.oats", "yields.oats", "prices.milk"]
    swings = [5000 * (sorted(each)[19] - sorted(each)[1]) for each in (price, harvest)]
    assert [row[4] for row in drivers.values()] == approx([*swings, 0], abs=0.51)
    assert "only 21 draws" in Page(tmp_path).words


@cache
def carbon_sweep():
    """Two crop farms that stand for ten, at carbon prices that make them give up."""
    records = (OATS | {"farm_type": name, "sample_farms": 5} for name in (MARKUP, "=1+1"))
    return flat.sweep(
        frame(*records),
        grid={"carbon.price_gbp_t": [0, 100, 5000]},
        draws=3,
        vary={"prices.oats": (0.8, 1.2)},
        hold=["prices", "yields"],
        settings=SHORT | {"carbon.scope": "whole_farm"},
        out=Path(_SCRATCH.name, "sweep"),
    )


def test_the_cost_of_abating_leaves_out_the_charge():
    sweep = carbon_sweep()
    free, *_, dear = (row for _, row in sweep.trials[1:4].iterrows())
    abated = free["ghg_t_co2e"] - dear["ghg_t_co2e"]
    cost = free["net_margin_gbp"] - free["support_gbp"]
    cost -= dear["net_margin_gbp"] - dear["support_gbp"] + dear["carbon_cost_gbp"]
    rows = table(sweep, "The cost of abating")
    # Oats earn about £700 on under two tonnes a hectare, so £100 a tonne changes nothing.
    assert rows["100"][0] == 0 and rows["100"][3:] == [100, 0, "[z]", "[z]"]
    assert abated > 1 and 100 < cost / abated < 5000
    (last,) = (row for price, row in rows.items() if price.startswith("5"))
    assert last[0] == approx(abated, abs=0.051)
    assert last[3:] == approx([5000, cost, cost / abated, cost / abated], abs=0.51)
    assert "The carbon price falls on all of a farm's emissions." in Page(sweep.folder).words


def test_a_price_on_some_emissions_is_not_called_the_marginal_cost_of_all(tmp_path):
    grid = {"carbon.price_gbp_t": [0, 5000]}
    flat.sweep(frame(OATS | {"sample_farms": 5}), grid=grid, settings=SHORT, out=tmp_path)
    words = Page(tmp_path).words
    assert "The carbon price falls on N2O from soils alone." in words
    assert "Money cost of this step" in words and "Marginal cost to farmers" not in words


def test_the_cost_of_abating_by_a_cut_is_measured_from_the_largest_payment(tmp_path):
    # These oats lose £100 a hectare, so they are grown only for a payment.
    record = OATS | {"oats_cost_gbp_ha": 1100, "sample_farms": 5}
    scenario = {"s": {"levers.pay": {"kind": "coupled", "per": "oats_ha", "gbp": 1}}}
    grid = {"levers.pay.gbp": [0, 900]}
    sweep = flat.sweep(frame(record), scenario, grid=grid, settings=SHORT, out=tmp_path)
    _, none, paid = sweep.trials["ghg_t_co2e"]
    rows = table(sweep, "The cost of abating")
    assert list(rows)[-2:] == ["900", "0"] and paid - none > 1
    assert rows["0"][0] == approx(paid - none, abs=0.051)


def test_a_scenarios_effect_is_not_put_down_to_the_grid(tmp_path):
    record, grid = OATS | {"bps_gbp": 5000, "sample_farms": 5}, {"prices.oats": [0.8, 1]}
    flat.sweep(frame(record), "no-bps", grid=grid, settings=HELD, out=tmp_path)
    lead = "With no-bps and prices.oats = 1, net margin changes by \N{MINUS SIGN}£5,000 a farm."
    assert lead in Page(tmp_path).words


def milk_history(folder, last=32):
    path = folder / "history.csv"
    path.write_text(f"year,milk_price\n2018,30\n2019,28\n2020,31\n2021,35\n2022,{last}\n")
    return {"risk.history": str(path)}


def test_the_report_names_the_series_that_were_drawn(tmp_path):
    farm, settings = frame(OATS | {"sample_farms": 5}), HELD | milk_history(tmp_path)
    sweep = flat.sweep(farm, draws=2, settings=settings, out=tmp_path / "sweep")
    assert "These are drawn together: prices of milk. They" in Page(sweep.folder).words


def test_a_file_that_changes_during_a_sweep_stops_it(tmp_path, monkeypatch):
    monkeypatch.setattr("scotfarm.trials.solve._BLOCK", 2)
    options = {"settings": HELD | milk_history(tmp_path), "draws": 3}
    with pytest.raises(InputError, match=r"history\.csv was changed during the run"):
        flat.sweep(frame(OATS), progress=lambda *_: milk_history(tmp_path, 33), **options)


def cut(records, folder, **settings):
    grid = {"support.scale.bps": [0, 1]}
    return flat.sweep(records, grid=grid, settings=HELD | settings, out=folder)


def test_a_small_group_is_merged_with_another_so_that_no_subtraction_finds_it(tmp_path):
    records = farms(large=7, middling=5, secret=2)
    sweep = cut(records, tmp_path)

    def loss(*types):
        own = records[records["farm_type"].isin(types)]
        return -np.average(own["bps_gbp"], weights=own["weight"])

    expected = [loss("large", "middling", "secret"), loss("large"), loss("middling", "secret")]
    assert table(sweep, "Change in net margin")["0"] == approx(expected, abs=0.51)
    assert "secret" not in everything(tmp_path) and "holding-" not in everything(tmp_path)
    shown = cut(records, tmp_path / "all", **{"report.least_farms": 1})
    assert table(shown, "Change in net margin")["0"][-1] == approx(loss("secret"), abs=0.51)


def test_a_change_to_a_few_farms_has_no_figures(tmp_path):
    records = farms(a=6)
    records.loc[2:, "bps_gbp"] = 0
    sweep = cut(records, tmp_path)
    for caption in ("Change in net margin", ". Net margin", ". Support"):
        assert set(table(sweep, caption)["0"]) == {"[c]"}
    assert "changes fewer than 5 sample farms" in Page(tmp_path).words
    assert Page(cut(records[:4], tmp_path / "four").folder).tables == {}


def test_an_enterprise_or_a_driver_of_a_few_farms_is_suppressed(tmp_path):
    records = frame(*[OATS] * 5, {"ewes": 100, "grass_ha": 40})
    vary = {"prices.sheep": (0.1, 9), "prices.oats": (0.9, 1.1)}
    options = {"draws": 2, "vary": vary, "hold": ["prices", "yields"], "settings": HELD}
    sweep = flat.sweep(records, out=tmp_path, **options)
    assert table(sweep, "Baseline: all farms")["Ewes"][1:] == ["[c]"] * 4
    drivers = table(sweep, "what moves")
    assert list(drivers) == ["prices.oats", "prices.sheep"]
    assert drivers["prices.sheep"][2:] == ["[c]"] * 4 and drivers["prices.oats"][4] > 0


def test_a_warning_is_shown_without_the_input_that_it_quotes(tmp_path):
    lever = {"kind": "area_payment", "gbp_ha": 10, "target": {"farm_type": "a"}}
    scenario, grid = {"s": {"levers.pay": lever}}, {"levers.pay.gbp_ha": [1, 2]}
    records = frame(OATS | {"farm_type": "secret", "sample_farms": 5})
    sweep = flat.sweep(records, scenario, grid=grid, settings=HELD | {"years": 3}, out=tmp_path)
    no_effect, of_type, of_lever = sweep.info["warnings"]  # Each once, and not for each trial
    assert "equal the baseline's" in no_effect and "finds no farm" in of_lever
    assert "secret" in of_type and "secret" not in everything(tmp_path)
    assert "Scenario 's': lever 'pay' finds no farm." in Page(tmp_path).words


@pytest.mark.slow
@pytest.mark.parametrize("width", [360, 1280])
def test_every_chart_is_drawn_in_a_browser(browser, width):
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get((carbon_sweep().folder / "report.html").as_uri())
    script = browser.execute_script
    kinds = "[...document.querySelectorAll('figure')].map((f) => JSON.parse(f.dataset.chart).kind)"
    assert set(script(f"return {kinds}")) == {"band", "points", "ranges", "bars"}
    assert not any(script(CHARTS)) and browser.get_log("browser") == []
    assert script("return document.documentElement.scrollWidth") <= width
    assert script("return document.scripts.length") == 3  # A farm type's name is only text.
