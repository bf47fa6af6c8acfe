"""The report on risk groups, the land market and drift: by hand, and with few farms."""

from types import SimpleNamespace

import pytest
from pytest import approx

import scotfarm
from scotfarm.farm import calibrate
from tests.support import flat
from tests.support.examples import CROPS, MARKET, oats
from tests.support.farms import assume, frame
from tests.support.reports import MARKUP, Page, Workbook, everything, holds

SHORT = {"years": 3, "window": [2, 3], "shadow_prices": False} | assume({"crops.least_share": 0})
SHARES = {"risk.shares": {"risk_taking": 0.25, "risk_averse": 0.75}}
ONLY_OATS = {name: value for name, value in CROPS.items() if "wheat" not in name}
NO_BPS = {"cut": {"support.scale.bps": 0}}


@pytest.fixture
def report(tmp_path):
    def write(records, settings, scenarios=()):
        folder = tmp_path / "run"
        flat.run(frame(*records), scenarios, settings=SHORT | settings, out=folder, overwrite=True)
        return Workbook(folder), Page(folder).words

    return write


@pytest.fixture
def past(request):
    return request.getfixturevalue("two_crops")


def cropping(size, **more):
    """At size 1, all wheat makes 80,000 give or take 30,000, and the record a certain 72,500."""
    areas = {"winter_wheat_ha": 25 * size, "oats_ha": 75 * size, "overheads_gbp": 0}
    return CROPS | areas | more


def values(table):
    return {name: list(row.values()) for name, row in table.items()}


def test_risk_groups_by_hand(report, past):
    # The mean size is 12 / 6.
    farms = [cropping(1, weight=2), *(cropping(size, weight=1) for size in (1, 2, 3, 4))]
    dear = {"dear": {"prices.scale.oats": 1.5}}
    book, words = report(farms, past | SHARES, dear)
    assert values(book.table("Baseline: income and risk, by attitude")) == {
        "Risk taking": approx([0.25, 160_000, 60_000, 0], abs=1),
        "Risk averse": approx([0.75, 145_000, 0, 15_000], abs=1),
    }
    overall = values(book.table("Baseline: income and risk, by group"))["All farms"]
    assert overall == approx([148_750, 15_000, 11_250], abs=1)
    assert "The income given up for safety is £11,250 on average." in words
    # Oats now make 1,200 give or take 150, so the bold grow only them, and the hedge is a third.
    hedged = 200 * (1200 - 400 / 3)
    assert values(book.table("dear: income and risk, by attitude")) == {
        "Risk taking": approx([0.25, 160_000, 80_000, 60_000, -30_000, 0, 0], abs=1),
        "Risk averse": approx(
            [0.75, 145_000, hedged - 145_000, 0, 0, 15_000, 240_000 - hedged - 15_000], abs=1
        ),
    }


def test_a_scenario_that_moves_farmers_between_groups_has_levels_and_not_changes(report, past):
    book, _ = report([cropping(1)] * 5, past, {"wary": SHARES})
    averse = book.table("wary: income and risk, by attitude")["Risk averse"]
    assert list(averse.values())[:4] == [0, 0.75, "[z]", approx(72_500, abs=1)]


@pytest.mark.slow
def test_a_few_farms_with_a_group_of_their_own_are_not_given_away(report, past, tmp_path):
    farms = [*[cropping(1, risk_group="")] * 6, cropping(3.21, risk_group="moderate")]
    book, words = report(farms, past | SHARES)
    assert "Results by risk group are not shown" in words
    assert not holds(tmp_path / "run", book, 3.21 * 72_500)
    scotfarm.write_report(tmp_path / "run", least_farms=1)
    book = Workbook(tmp_path / "run")
    assert holds(tmp_path / "run", book, 3.21 * 72_500)
    assert "Split between risk groups" in book.table("Baseline: income and risk, by group")


def test_income_that_only_two_farms_give_up_is_suppressed(report, past):
    book, words = report([*[ONLY_OATS] * 5, cropping(1), cropping(2)], past | SHARES)
    for title in ("by attitude", "by group"):
        rows = book.table(f"Baseline: income and risk, {title}").values()
        assert {row["Given up for safety"] for row in rows} == {"[c]"}
    assert "given up for safety is" not in words


def test_the_farm_type_mixed_is_not_taken_for_a_mix_of_risk_groups(report, past):
    kinds = [("mixed", ""), ("mixed", "moderate"), ("cereals", ""), ("cereals", "moderate")]
    farms = [cropping(1, farm_type=a, risk_group=b, sample_farms=5) for a, b in kinds]
    book, _ = report(farms, past | SHARES)
    names = {"All farms", "Cereals", "Mixed", "Moderate", "Split between risk groups"}
    assert book.table("Farms and their incomes").keys() == names


def landholders(region="North"):
    """As in the land market's own test, the middle farms set the rent: 400 + 200 + 5."""
    kinds = {"best": (700, 2), "middle": (400, 3), "worst": (100, 1)}
    return [
        oats(margin, weight=weight, farm_type=name, region=region, sample_farms=5)
        for name, (margin, weight) in kinds.items()
    ]


@pytest.mark.slow
def test_rents_and_who_gains_land_by_hand(report):
    book, words = report(landholders(MARKUP), MARKET, NO_BPS)
    assert values(book.table("cut: rents")) == {"Arable land": [605, 405, -200]}
    gains = {name: own[0] for name, own in values(book.table("Baseline: land rented in")).items()}
    assert gains == approx({"All farms": 0, "best": 25, "middle": -25 / 3, "worst": -25}, abs=1e-3)
    assert "rent is \N{MINUS SIGN}£200 for arable land" in words and MARKUP in words
    assert "Farms rent in 50 hectares of crops and grass." in words


def test_a_market_that_only_the_scenario_has(report):
    costs = {name: value for name, value in MARKET.items() if name != "land.market"}
    fixed = {"land.market": "fixed_rent", "land.rent_gbp_ha.arable": 500}
    book, words = report(landholders(), costs, {"open": {"land.market": "regional"}, "set": fixed})
    assert book.table("open: rents") == {"Arable land": {"Scenario": 605}}
    assert book.table("set: rents")["Arable land"] == {"Scenario": 500}
    assert book.table("open: land rented in")["best"]["Crops and grass: Change"] == approx(25)
    assert "the yearly rent of a hectare is £605 for arable land" in words


@pytest.mark.slow
def test_the_rent_and_leases_of_a_few_farms_are_not_shown(report, tmp_path):
    few = [oats(n, region="Rockall", farm_type="best", sample_farms=1) for n in (871, 173, 173)]
    book, words = report(landholders() + few, MARKET)
    assert values(book.table("Baseline: rents")) == {"Arable land": [605]}
    assert "Rockall" not in everything(tmp_path / "run") and "are left out" in words
    assert not holds(tmp_path / "run", book, 173 + 205)
    scotfarm.write_report(tmp_path / "run", least_farms=1)
    assert "£378" in Page(tmp_path / "run").words
    # Only one farm rents in, so the area that changes hands is its own.
    _, words = report([oats(700), *[oats(400)] * 5], MARKET)
    assert "Farms rent in a confidential area" in words


def test_the_terminal_shows_clearing_rents(command):
    frame(*landholders()).to_csv("farms.csv", index=False)
    settings = flat.SETTINGS | MARKET | {"years": 2, "window": [2, 2], "shadow_prices": "false"}
    sets = (word for each in settings.items() for word in ("--set", "{}={}".format(*each)))
    code, out, _ = command("run", "farms.csv", "-s", "no-bps", "--no-report", *sets)
    assert code == 0 and "North arable land 605 405" in " ".join(out.split())
    _, out, _ = command("explain", "runs/farms", "f0")
    assert "rents in 25.0 hectares of arable land at £605 a hectare" in " ".join(out.split())


@pytest.mark.slow
def test_drift_by_hand(report, past):
    """Five farms turn 75 ha of oats to wheat. Five, with better oats, turn 25 ha the other way."""
    farms = [*[cropping(1, weight=2)] * 5, *[cropping(1, weight=1, oats_cost_gbp_ha=100)] * 5]
    book, words = report(farms, past)
    assert values(book.table("Drift")) == {
        "All crops, ha": approx([1500, 1500, 0, 1750 / 1500], abs=1e-6),
        "Winter wheat": approx([375, 1000, 625 / 375, 875 / 375]),
        "Oats": approx([1125, 500, -625 / 1125, 875 / 1125]),
    }
    assert "not calibrated" in words and "the baseline has about as much cropped land" in words
    assert "the drift is 117% for the areas of each crop" in words
    # One farm's fall would follow from the net change and that farm by farm.
    book, _ = report([*farms[:6], *[ONLY_OATS | {"weight": 1}] * 5], past)
    assert values(book.table("Drift"))["Oats"][2:] == [approx(-725 / 1200), "up to 100%"]
    book, words = report(farms[:5], past | {"calibration.method": "pmp"})
    assert abs(values(book.table("Drift"))["Oats"][2]) < 0.01 and "farms are calibrated" in words


def test_the_drift_of_one_farm_or_a_rare_crop_is_not_shown(report, tmp_path):
    farms = [*[oats(700)] * 5, oats(700, potatoes_ha=43.21)]
    book, _ = report(farms, {"hold_at_record": True})
    assert list(book.table("Drift")) == ["All crops, ha"]
    assert not any(holds(tmp_path / "run", book, area) for area in (43.21, 600))


def test_farms_that_cannot_be_calibrated_are_counted_with_the_cause(report, monkeypatch):
    """No record is known to fail, so each flock is asked to hold less than no ewes."""
    usual = calibrate.activities

    def impossible(farm, fit):
        found = usual(farm, fit)
        return found | {"ewes": SimpleNamespace(record=-1)} if "ewes" in found else found

    monkeypatch.setattr(calibrate, "activities", impossible)
    flock = {"grass_ha": 50, "ewes": 400, "weight": 3}
    book, _ = report([*[oats(700, weight=1)] * 5, *[flock] * 5], {"calibration.method": "pmp"})
    cause = "Not calibrated, as the record cannot be kept steady"
    assert values(book.table("Farms left out"))[cause] == [5, 15, 0.75]
