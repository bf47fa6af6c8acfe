"""Farmed deer, added by the guide's table rows alone."""

import shutil

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import scotfarm
from scotfarm import InputError
from tests.support.docs import save_files
from tests.support.farms import frame
from tests.support.reports import Page, Workbook

GLEN = {"year": 2025, "grass_ha": 60, "hinds": 200}
SHORT = {"prices.source": "flat", "years": 6, "window": [2, 5]}


@pytest.fixture
def deer(tmp_path):
    save_files("new-enterprise.md", tmp_path)
    return SHORT | {"data.folder": tmp_path / "deer"}


def edit(settings, table, old, new):
    path = settings["data.folder"] / f"{table}.csv"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_deer_are_read_fed_and_solved_as_worked_by_hand(deer):
    header = {"Hinds (head)": 200, "year": 2025, "grass_ha": 60}
    run = scotfarm.run(frame(header), settings=deer)
    first, later = run.annual.iloc[0], run.annual.iloc[3]
    assert run.info["warnings"] == []
    assert (first["hinds"], first["deer_calves"]) == approx((200, 180))
    assert first["livestock_units"] == approx(200 * 0.3 + 180 * 0.1)
    assert first["labour_hours"] == approx(200 * 4 + 180)
    lines = {"sales": 180 * 300, "culls": 20 * 200, "purchases": -20 * 400, "costs": -5800}
    assert {line: first[f"account_deer_{line}_gbp"] for line in lines} == approx(lines)
    assert first["concentrate_hinds_t"] == approx(6)
    assert first["deer_margin_gbp"] == approx(
        sum(lines.values()) + first["account_deer_concentrate_gbp"]
    )
    fed = {"grazing": 11.2, "silage": 10.6, "hay": 8.6, "maize_silage": 11.3, "concentrate": 12.5}
    energy = sum(1000 * first[f"feed_{feed}_t_dm"] * mj for feed, mj in fed.items())
    assert energy == approx(200 * 25 * 365 + 180 * 12 * 365 / 2)
    assert later["deer_calves"] == approx(0.9 * later["hinds"])
    assert later["hinds"] == approx(200)  # The stocking limit holds them at the record.
    needs = scotfarm.feed("deer_calves", settings=deer)
    assert set(needs["month"]) == {
        "september",
        "october",
        "november",
        "december",
        "january",
        "february",
    }


def test_deer_have_their_own_emissions(deer):
    first = scotfarm.run(frame(GLEN), settings=deer).annual.iloc[0]
    eaten = first.filter(regex="^feed_.*_t_dm").sum()
    enteric = eaten * 1000 * 18.45 * 0.05 / 55.65
    assert first["ghg_enteric_ch4_t_co2e"] == approx(enteric * 28 / 1000)
    assert first["ghg_manure_ch4_t_co2e"] == approx((200 + 180 / 2) * 0.2 * 28 / 1000)
    at_pasture = 0.6 * 365 * (200 * 0.110 + 90 * 0.040) * 0.8  # kg of nitrogen
    n2o = at_pasture * (0.003 + 0.2 * 0.01 + 0.3 * 0.0075) * 44 / 28
    assert first["ghg_grazing_n2o_t_co2e"] == approx(n2o * 265 / 1000)


@pytest.mark.slow
def test_deer_are_reported_even_after_their_tables_are_gone(deer, tmp_path, command):
    farms = frame(*(GLEN | {"hinds": 200 + n} for n in range(6)))
    scenarios = {"dear": {"prices.scale.venison": 1.1}}
    out = scotfarm.run(farms, scenarios, settings=deer, out=tmp_path / "out", report=False).folder
    shutil.rmtree(deer["data.folder"])
    scotfarm.write_report(out)
    assert Workbook(out).table("dear: herds, land use")["Hinds, head"][
        "Per farm: Baseline"
    ] == approx(202.5)
    words = Page(out).words
    assert "The price of venison rises by 10%" in words
    assert "Deer sales" in words
    assert "0 replaced and 31 added in parameters.csv" in words
    code, printed, _ = command("explain", out, "f0")
    assert code == 0 and "Hinds" in printed and "deer sales" in printed


@pytest.mark.slow
def test_deer_work_with_calibration_risk_levers_and_workers(deer):
    farms = frame(GLEN, GLEN | {"ewes": 200, "oats_ha": 10})
    settings = deer | {"calibration.method": "pmp", "risk.group": "moderate"}
    scenarios = {"paid": {"levers.hind": {"kind": "coupled", "per": "hinds", "gbp": 50}}}
    one, two = (scotfarm.run(farms, scenarios, settings=settings, workers=n) for n in (1, 2))
    assert_frame_equal(one.summary, two.summary)
    hinds = one.summary.set_index(["scenario", "farm_id"])["hinds"]
    assert list(hinds["baseline"]) == approx([200, 200], rel=0.01)
    assert (hinds["paid"] > hinds["baseline"] + 1).all()
    assert one.summary["margin_sd_gbp"].min() > 1000


def test_home_bred_replacements_by_rows_alone(deer):
    edit(deer, "stock", "stage,mother,", "stage,younger,mother,")
    edit(deer, "stock", "breeding,,always", "breeding,young_hinds,,if_needed")
    edit(deer, "stock", "born,hinds", "born,,hinds")
    with (deer["data.folder"] / "stock.csv").open("a") as file:
        file.write("young_hinds,Young hinds,deer,deer,growing,deer_calves,,never,")
        file.write("venison,sheep_costs,stated,0,12\n")
    path = deer["data.folder"] / "parameters.csv"
    rows = [row for row in path.read_text().splitlines() if "hinds.replacement_price" not in row]
    like = [row for row in rows if row.startswith("deer_calves.") and "young_price" not in row]
    path.write_text("\n".join(rows + [row.replace("deer_calves", "young_hinds") for row in like]))
    plan = scotfarm.run(
        frame(GLEN | {"young_hinds": 20}), settings=deer | {"hold_at_record": True}
    ).annual
    # Of 180 calves, 20 are kept on to replace the culls, and nothing is bought.
    assert list(plan["account_deer_sales_gbp"][:3]) == approx([160 * 300] * 3)
    assert not plan["account_deer_purchases_gbp"].any()


def test_farms_with_no_deer_are_unchanged_and_the_next_run_has_none(deer):
    farms = frame({"grass_ha": 60, "ewes": 300, "suckler_cows": 20})
    with_deer, plain = (scotfarm.run(farms, settings=each).summary for each in (deer, SHORT))
    assert "hinds" not in plain
    assert_frame_equal(with_deer[plain.columns], plain)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        (
            "stock",
            "Hinds,deer,deer",
            "Hinds,deer,elk",
            "row 2, column 'species': 'elk' is not a known",
        ),
        ("stock", "born,hinds", "born,ewes", "row 3, column 'mother': 'ewes' must be hinds"),
        (
            "stock",
            "always,venison",
            "always,venson",
            "'venson' is not known. Did you mean 'venison'",
        ),
        ("stock", "stated,0,12", "suckler,0,12", "'suckler' is for cattle"),
        ("stock", "stated,0,6", "stated,0,16", "'16' must be after from_month, and at most 12"),
        ("stock", "breeding", "mature", "'mature' is not one of breeding, born"),
        (
            "stock",
            "deer,deer",
            "crop,deer",
            "column 'enterprise': 'crop' must be a name of its own",
        ),
        (
            "parameters",
            "hinds.labour,4,hours/head,,,assumption,Made up\n",
            "",
            "needs .*: hinds.labour",
        ),
        ("parameters", "hinds.labour,", "hinds.labuor,", "needs .*: hinds.labour"),
        ("parameters", "hinds.labour,4,hours/head", "hinds.labour,4,", "a new row needs a unit"),
        ("parameters", "hinds.labour,4,", "hinds.labour,-4,", "'-4' must be at least 0"),
        ("parameters", "0.1,share/year", "10,share/year", "'10' must be from 0.01 to 1"),
        ("parameters", "30,kg/head", "0.03,t/head", "not the model's unit, which is 'kg/head'"),
        ("parameters", "110,kg", "240,lb", "not the model's unit, which is 'kg'"),
        ("parameters", "200,GBP/head,2025,sheep", "200,EUR/head,2025,", "which is 'GBP/head'"),
        ("parameters", "ch4.deer_share,0.05", "ch4.deer_share,5", "'5' must be from"),
        ("stock", "stated,0,6", "stated,6,0", "'0' must be after from_month"),
        ("items", "venison,sheep", "venison,stags", "'stags' is not"),
    ],
)
def test_a_bad_row_is_refused_with_its_place_and_cause(deer, table, old, new, message):
    edit(deer, table, old, new)
    with pytest.raises(InputError, match=message):
        scotfarm.check(frame(GLEN), settings=deer)
