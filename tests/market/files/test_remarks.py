"""Remarks in a price file are told from words that change what its figures are."""

import pytest
from pytest import approx

from scotfarm import InputError
from scotfarm.market.paths import PriceSources
from scotfarm.scenario.load import load_scenarios

RISE = [1, 1.25, 1.5]


@pytest.fixture
def read(tmp_path):
    """Gives barley's index and the warnings, by code, of a file whose lines are parted by |."""

    def run(text):
        (tmp_path / "p.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        settings = {"prices.source": tmp_path / "p.csv", "years": 3, "window": [1, 3]}
        found = PriceSources().paths("baseline", load_scenarios((), settings)["baseline"])
        return list(found.index["barley"]), {each.code: each for each in found.warnings}

    return run


def with_column(header, *cells):
    rows = (f"{2025 + n},barley,{160 + 40 * n},{cell}" for n, cell in enumerate(cells))
    return "|".join([f"year,item,price,{header}", *rows])


@pytest.mark.parametrize(
    "cells",
    [
        ("AB", "CD", "AB"),
        ("", "poor harvest", ""),
        ("as observed", "strong demand", "exports recover"),
        ("steady", "up 25% on the year", "weak dollar"),
    ],
)
def test_free_text_under_any_header_is_read_with_a_warning(read, cells):
    index, warnings = read(with_column("Reasoning", *cells))
    assert index == approx(RISE)
    assert cells[1] in warnings["series.column_is_remark"]
    assert "prices.foreign_currency" not in warnings


@pytest.mark.parametrize(
    ("header", "before", "after"),
    [
        ("x", "Scotland", "Denmark"),
        ("x", "France", "Poland"),
        ("x", "malting", "feeding"),
        ("x", "GBP", "EUR"),
        ("x", "£ per tonne", "£ per bushel"),
        ("x", "excl. VAT", "incl. VAT"),
        ("x", "2015=100", "2020=100"),
        ("Country", "Peru", "Chile"),
        ("Variety", "Laureate", "Diablo"),
        ("note", "£/t", "€/t"),
        ("note", "2015=100", "rebased to 2020=100"),
    ],
)
def test_words_that_could_mark_another_series_stop_the_run(read, header, before, after):
    with pytest.raises(InputError, match=r"row 3.*changes its"):
        read(with_column(header, before, after, after))


def test_free_text_that_tells_two_figures_apart_is_no_remark(read):
    with pytest.raises(InputError, match="a second 'barley' for 2025"):
        read(with_column("x", "high", "high", "high") + "|2025,barley,100,low")


def test_free_text_does_not_hide_a_choice_of_country(read):
    rows = (
        f"{2025 + n},{country},barley,{160 + step * n},view {country[0]}{n}"
        for country, step in (("Spain", -10), ("Scotland", 40))
        for n in range(3)
    )
    index, warnings = read("|".join(["year,country,item,price,why", *rows]))
    assert index == approx(RISE)
    assert "scotland" in warnings["series.several"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (with_column("OBS_FLAG", "", "b", "p"), "series.break"),
        (with_column("note", "", "Break in time series", ""), "series.break"),
        (
            "item,2025,2026,2027|barley,160,200,240||Note: 2026 is not comparable with 2025.",
            "series.break_in_footnote",
        ),
    ],
)
def test_a_break_brings_a_warning(read, text, code):
    index, warnings = read(text)
    assert index == approx(RISE)
    assert code in warnings


def test_other_flags_and_a_base_shared_by_all_rows_bring_no_warning(read):
    assert "series.break" not in read(with_column("flag", "", "e", "p"))[1]
    assert "series.break" not in read(with_column("note", *["rebased to 2020=100"] * 3))[1]


def test_a_rebasing_between_rows_stops_the_run(read):
    with pytest.raises(InputError, match=r"row 4.*Rebased"):
        read("year,barley|2025,140|Rebased to 2020=100,|2026,110|2027,112")


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Prices not adjusted for inflation", "nominal"),
        ("In money of the day", "nominal"),
        ("Link relatives", "chained"),
        ("Value of production at basic prices", "quantity"),
        ("Self-sufficiency", "quantity"),
    ],
)
def test_a_title_that_rules_out_real_prices(read, title, cause):
    with pytest.raises(InputError, match=cause):
        read(f"{title}||item,2025,2026,2027|barley,160,200,240")


def test_ratios_to_the_year_before_are_multiplied_out(read):
    index, _ = read("Price ratios to the year before||item,2025,2026,2027|barley,99,125,120")
    assert index == approx(RISE)


def test_quarters_in_roman_numerals(read):
    quarters = {"I": -3, "II": 1, "III": -2, "IV": 4}
    rows = (f"{2025 + n},{q},{160 + 40 * n + d}" for n in range(3) for q, d in quarters.items())
    assert read("|".join(["Real prices||year,quarter,barley", *rows]))[0] == approx(RISE)
