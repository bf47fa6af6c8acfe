"""Price files as publishers lay them out. All are made up, and their indices worked by hand."""

import random

import pandas as pd
import pytest
from pytest import approx

from scotfarm import InputError
from scotfarm.market.files.drivers import open_driver_file
from scotfarm.market.paths import PriceSources
from scotfarm.scenario.load import load_scenarios

pytestmark = pytest.mark.lowest_versions

RISE = [1, 1.1, 1.2]


def paths(path, scenario="baseline", basis="real"):
    settings = {"prices.source": path, "years": 3, "window": [1, 3]}
    settings |= {"prices.basis": basis} if basis else {}
    found = PriceSources().paths(scenario, load_scenarios((), settings)["baseline"])
    return {item: list(path) for item, path in found.index.items()}, " ".join(found.warnings)


@pytest.fixture
def read(tmp_path):
    """Gives the indices and the warnings of a file whose lines are parted by |."""

    def run(text, **options):
        (tmp_path / "p.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return paths(tmp_path / "p.csv", **options)

    return run


def long(header, *lines, values=(50, 55, 60)):
    rows = [line.format(y=2025 + n, v=v) for line in lines for n, v in enumerate(values)]
    return "|".join([header, *rows])


MARKED = [
    *("{}p", "{} P", "{}*", "{}**", "{} [p]", "{}f", "{}F", "{}e", "{} (est.)", "{} (provisional)"),
    *("{} forecast", "Forecast {}", "{}\u2020", "{}\u00b2", "{} (a)", "{} [note 3]", "{} 1/"),
    *("{} prov.", "{}(p)(r)", "Y{}", "{0} [YR{0}]", "{} (1)", "{}_proj", "{} - estimate", "FY{}"),
]


@pytest.mark.parametrize("mark", MARKED)
def test_a_marked_year_is_read_across_and_down(read, mark):
    a, b = mark.format(2026), mark.format(2027)
    assert read(f"item,2025,{a},{b}|Oats,50,55,60")[0]["oats"] == approx(RISE)
    assert read(f"year,Oats|2025,50|{a},55|{b},60")[0]["oats"] == approx(RISE)


@pytest.mark.parametrize(
    "text",
    [
        "item,2027,2026,2025|Oats,60,55,50",
        "item,2025/26,2026/27 (f),2027/28f|Oats,50,55 p,60*",
        ",Outturn,Forecast,|item,2025,2026,2027|Oats,50,55,60",
        "item,2025,2026,2027|Unit,£/t,£/t,£/t|Oats,50,55,60",
        "date,Oats|45658,50|46023,55|46388,60",
        "item,2024,2025,2026,2027|Oats,. .,50,55,60",
        ",Oats|2025,50|2026,55|2027,60",
        "Yearly prices||,Zinc,Oats,Tin|,($/mt),($/mt),($/mt)|2025,7,50,7|2026,7,55,7|2027,7,60,7",
        "Title,Oats|CDID,AB12|Unit,2020=100|Release date,03-02-2028|2025,50|2026,55|2027,60",
        ",Prices,Production|year,Oats,Oats|2025,50,9|2026,55,8|2027,60,7",
        "Oats prices|Year,Price (£/t)|2025,50|2026,55|2027,60",
        "Year,Month,Oats|2025,1,49|,2,51|2026,1,50|,2,60|2027,1,60",
        "Year,Quarter,Oats|2025,Q1,49|2025,Q2,51|2026,1,55|2027,Q4,60",
        ",Oats|Jan to Mar 25,49|Apr to Jun 25,51|Jan to Mar 26,55|Oct-Dec 2027,60",
        "item,2025M01,2025M02,Jan-26,Q1 2027|Oats,49,51,55,60",
        ",2025,,2026,,2027,|item,Q1,Q2,Q1,Q2,Q1,Q2|Oats,49,51,50,60,59,61",
        "Year,Item,Jan,Feb|2025,Oats,49,51|2026,Oats,50,60|2027,Oats,60,",
        "Period,Oats|2025,50|2026,55|2027,60|2025 Q1,1|2025 JAN,2|2026 FEB,3",
        "year,item,type,value|2025,Oats,actual,50|2026,Oats,forecast,55|2027,Oats,forecast,60",
        "Area,Item,Element,Y2025,Y2025F,Y2026,Y2026F,Y2027,Y2027F|UK,Oats,Price,50,A,55,A,60,E",
        long(
            "STATISTIC,Statistic,TLIST(A1),Year,C01V02,Type of Crop,UNIT,VALUE",
            "AB1,Price Index,{y},{y},015,Oats,Base 2020=100,{v}",
        ),
        long(
            "LOCATION,Country,COMMODITY,Commodity,VARIABLE,Variable,TIME,Time,Value",
            "EUN,Euro area,OT,Oats,PP,Producer price,{y},{y},{v}",
            "EUN,Euro area,OT,Oats,QP,Production,{y},{y},9",
        ),
        long(
            "freq,p_adj,unit,am_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            'Annual,Nominal index,"Index, 2020=100",Oats,Ireland,{y},7,',
            'Annual,Real index,"Index, 2020=100",Oats,Ireland,{y},{v},p',
        ),
        long(
            "Area Code,Area,Element,Item,Year Code,Year,Months,Unit,Value,Flag",
            "1,United Kingdom,Producer Price (USD/tonne),Oats,{y},{y},Annual value,USD,7,A",
            "1,United Kingdom,Producer Price (LCU/tonne),Oats,{y},{y},Annual value,LCU,{v},A",
            "1,United Kingdom,Producer Price (LCU/tonne),Oats,{y},{y},January,LCU,3,A",
            "2,France,Producer Price (LCU/tonne),Oats,{y},{y},Annual value,LCU,8,A",
        ),
    ],
)
def test_the_ordinary_layouts_are_read(read, text):
    assert read(text)[0]["oats"] == approx(RISE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,item,unit,value|2025,Oats,2010=100,9|2026,Oats,2020=100,8", "row 3.*its base"),
        ("year,item,base year,value|2025,Oats,2010,9|2026,Oats,2020,8", "row 3.*'2010' to '2020'"),
        ("year,item,value|2025,Oats (2010=100),9|2026,Oats (2020=100),8", "row 3.*its base"),
        ("year,item,value,note|2025,Oats,9,2010=100|2026,Oats,8,2020=100", "row 3.*its base"),
        ("year,Oats (2010=100),Oats (2020=100)|2025,9,|2026,,8", "row 3.*its base"),
        ("year,Oats|,2010=100|2025,9|,2020=100|2026,8", "row 5.*its base"),
        ("year,Oats|Base 2010=100,|2025,9|Base 2020=100,|2026,8", "row 5.*its base"),
        (",2010=100,2020=100|item,2025,2026|Oats,9,8", "column '2026'.*its base"),
        ("item,2025,2026|Base,2010,2020|Oats,9,8", "'2010' to '2020'"),
        ("item,2025 (£/t),2026 (€/t)|Oats,9,8", "its unit"),
        ("2010=100 then 2020=100|item,2025,2026|Oats,9,8", "bases 2010 and 2020"),
        ("year,item,unit,value|2025,Beef,p/kg lw,9|2026,Beef,p/kg dw,8", "its weight"),
        ("country,year,item,value|UK,2025,Oats,9|Spain,2026,Oats,8", "row 3.*'uk' to 'spain'"),
        ("year,Region,Oats|2025,North,9|2026,South,8", "row 3.*column 'Region'"),
        ("grade,item,2025,2026|A,Oats,9,|B,Oats,,8", "row 3.*column 'grade'"),
        (",Italy,Spain|item,2025,2026|Oats,9,8", "'italy' to 'spain'"),
        ("item,2025,2026|Italy,,|Oats,9,|Spain,,|Oats,,8", "'italy' to 'spain'"),
        ("geo,item,2025,2026|IT,Oats,9,8|ES,Oats,7,6", "a second 'Oats'.*column 'geo'"),
        ("Production (thousand tonnes)|item,2025,2026|Oats,9,8", "title.*is a quantity"),
        ("Farm prices|Thousand tonnes|item,2025,2026|Oats,9,8", "title.*is a quantity"),
        ("Output at current prices (£ million)|year,Oats|2025,9|2026,8", "is a quantity"),
        ("Prices: % change on a year earlier|year,Oats|2025,9|2026,8", "is a percentage"),
        ("Retail prices|year,Milk (p/l)|2025,9|2026,8", "title"),
        (",Yield|year,Oats|2025,9|2026,8", "the heading 'Yield'"),
        (",,% change|item,2025,2026|Oats,9,8", "column '2026'.*percentage"),
        ("year,Oats|,% change|2025,9|2026,8", "is a percentage"),
        ("year,Oats|,Mt|2025,9|2026,8", "is a quantity"),
        ("item,unit,2025,2027|Oats,previous year=100,101,102", "lacks 2026"),
        ("item,unit,2025,2026|Oats,previous month=100,101,102", "chained index"),
        ("Chained index|item,2025,2026|Oats,101,102", "chained index"),
        ("year,unit,Oats|2025,2020=100,101|2026,previous year=100,102", "row 3.*changes its"),
        ("item,unit,2025,2026|Oats,Index against the year before,101,102", "chained index"),
        ("year,unit,Oats|2025,Index 2010,9|2026,Index 2020,8", "its base"),
        ("year,unit,Oats|2025,Jan 2020=100,9|2026,Dec 2020=100,8", "its base"),
        ("year,unit,Oats|2025,DKK/kg,9|2026,SEK/kg,8", "its currency"),
        ("Oats and rye production|year,Oats|2025,9|2026,8", "is a quantity"),
        ("year,Oats|2025,9|2026,8||Figures are in thousand tonnes", "is a quantity"),
        ("year,Oats,note|2025,9,% change|2026,8,% change", "is a percentage"),
        ("item,part,2025,2026|Oats,Straw,9,8", "another product"),
        ("item,2025,2026|Oats,9,8|,2027,2028|Beef,9,8", "row 3: is a second header"),
        ("year,product,value|2025,015000,9", "015000.*codes"),
    ],
)
def test_what_says_that_figures_are_not_one_price_stops_the_run(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "title",
    [
        *("Outlook under a 20% tariff", "Export ban scenario", "Production and prices"),
        *("Farm prices, Scotland, yearly", "Output"),
        *("For internal use", "Source: census of production", "Prices deflated by consumer prices"),
        *("Index of prices of the means of agricultural production", "Climate change projections"),
        *(
            "Chain-linked index (2020=100)",
            "Pounds per thousand litres",
            "Agricultural output prices",
        ),
    ],
)
def test_a_title_that_only_mentions_a_quantity_changes_nothing(read, title):
    assert read(f"{title}|item,2025,2026,2027|Oats,50,55,60")[0]["oats"] == approx(RISE)


def test_a_sheets_name_says_what_its_figures_are(tmp_path):
    table = pd.DataFrame({"year": [2025, 2026, 2027], "Oats": [50, 55, 60]})
    table.to_excel(tmp_path / "a.xlsx", sheet_name="Production", index=False)
    with pytest.raises(InputError, match="'Production' is a quantity"):
        paths(tmp_path / "a.xlsx")
    table.to_excel(tmp_path / "b.xlsx", sheet_name="Prices (nominal)", index=False)
    with pytest.raises(InputError, match="marked as nominal"):
        paths(tmp_path / "b.xlsx", basis=None)


def test_monthly_prices_that_are_said_to_be_real_are_not_deflated(read):
    text = "Real terms|date,Oats|2025-01,49|2025-02,51|2026-01,55|2027-01,60"
    assert read(text, basis=None)[0]["oats"] == approx(RISE)


@pytest.mark.parametrize(
    "text",
    [
        "item,unit,2025,2026,2027|Oats,Previous year = 100,103,110,90",
        "Index (preceding year=100)|year,Oats|2026,110|2027,90",
        "year,Oats (t-1=1)|2025,1.03|2026,1.1|2027,0.9",
        "year,Oats|2025,103|2026,110|2027,90||Note: the previous year = 100",
    ],
)
def test_a_chained_index_is_multiplied_out(read, text):
    assert read(text)[0]["oats"] == approx([1, 1.1, 0.99])


def test_a_scenario_must_be_of_its_baselines_country_and_base(read):
    text = "scenario,country,item,unit,2025,2026|baseline,UK,Oats,2020=100,9,9|s,{},Oats,{},9,8"
    for country, unit in (("Spain", "2020=100"), ("UK", "2015=100")):
        with pytest.raises(InputError, match="not on the baseline's base"):
            read(text.format(country, unit), scenario="s")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("item,2025,2026,Next year|Oats,5,6,7", "'Next year'"),
        ("item,2025,2026,2027-2030|Oats,5,6,7", "'2027-2030'"),
        ("year,item,price,index|2025,Oats,5,6", "'index'"),
        ("item,2025,2026|Oats,5,6|,7,8", "row 3"),
        ('item,2025,2026|"Oats (Italy, €/t)",5,6|"Oats (Spain, €/t)",,9', "not 'Oats (Spain"),
        ("country,item,2025,2026|UK,Oats,5,6|Peru,Milk,5,6", "milk from 'peru'"),
        ("year,Oats,|2025,5,7|2026,6,8", "column 3"),
        ("date,Oats,Hops|2025-01,5,7|2025-02,6,8", "Hops"),
    ],
)
def test_figures_that_are_not_read_are_named(read, text, named):
    assert named in read(text)[1]


@pytest.mark.parametrize(
    ("label", "item"),
    [
        *(("Meat, sheep", "sheep"), ("Compound feeding stuffs", "concentrate")),
        *(("Oil seed rape", "oilseed_rape"), ("Rape, oilseed", "oilseed_rape")),
        *(("Wheat, US HRW", "wheat"), ("Barley (malting)", "barley"), ("milk_all", "milk")),
        *(("Potatoes (including seed)", "potatoes"), ("Ware potatoes", "potatoes")),
        *(("Meat of cattle with the bone, fresh or chilled", "beef"), ("Lamb **", "sheep")),
        *(("Raw milk of cattle", "milk"), ("Cattle feed", "concentrate"), ("Oats - Fife", "oats")),
        *(("Soil improvers and fertilisers", "fertiliser"), ("Milk (p/l, 4% fat)", "milk")),
        *(("Potatoes for consumption", "potatoes"), ("Cattle excluding calves", "beef")),
    ],
)
def test_a_product_is_known_under_another_name(read, label, item):
    assert read(f'item,2025,2026,2027|"{label}",50,55,60')[0][item] == approx(RISE)


@pytest.mark.parametrize(
    "label",
    [
        *("Milk powder", "Milk (powder, £/t)", "Wheat straw", "Wheat, straw", "Seed potatoes"),
        *("Potatoes (seed)", "Rapeseed meal", "Rapeseed oil", "Raw milk of sheep", "Milk cows"),
        *("Cattle (store)", "Sheep, wool", "Feed for pigs", "Beef burgers", "Dairy, butter"),
    ],
)
def test_another_product_is_not_taken_for_ours(read, label):
    index, warnings = read(f'item,2025,2026,2027|Labour,1,1,1|"{label}",50,55,60')
    assert {tuple(path) for item, path in index.items() if item != "deflator"} == {(1, 1, 1)}
    assert label in warnings


def test_the_series_that_is_taken_is_named_in_any_order_of_rows(read):
    rows = ["Wheat,50,55,60", "Feed wheat,9,9,9", "Wheat (milling),0,x,7"]
    rows += ["Oats,3,,", "Oats (all),50,55,60"]
    for seed in range(5):
        random.Random(seed).shuffle(rows)
        index, warnings = read("|".join(["item,2025,2026,2027", *rows]))
        assert index["wheat"] == index["oats"] == approx(RISE)
        assert "'Wheat' is taken, and not 'Feed wheat', 'Wheat (milling)'" in warnings
        assert "'Oats (all)' is taken, and not 'Oats'" in warnings


@pytest.mark.parametrize("seed", range(10))
def test_any_path_is_the_same_as_a_level_a_chain_or_months(read, seed):
    draw = random.Random(seed)
    levels = [draw.uniform(80, 110) for _ in range(4)]
    years = [draw.choice(MARKED).format(year) for year in (2025, 2026, 2027)]
    chain = [f"{year},{100 * levels[n + 1] / levels[n]}" for n, year in enumerate(years)]
    months = [
        f"{2025 + n}-{month:02},{level + month - 6.5}"
        for n, level in enumerate(levels[1:])
        for month in range(1, 13)
    ]
    draw.shuffle(months)
    for lines in (["year,Oats (previous year=100)", *chain], ["month,Oats", *months]):
        assert read("|".join(lines))[0]["oats"] == approx([v / levels[1] for v in levels[1:]])


def test_a_driver_file_follows_the_same_rules(tmp_path):
    def drivers(text):
        (tmp_path / "d.csv").write_text(text.replace("|", "\n"))
        return open_driver_file(str(tmp_path / "d.csv")).by_scenario[""]

    found = drivers('driver,2026,2027 (forecast)|"Wheat, world",5,6')
    assert found["world_wheat"].values == {2026: 5, 2027: 6}
    for text, message in (
        ("Annual growth|year,gdp|2026,2|2027,2", "is a percentage"),
        ("year,unit,oil|2026,2010=100,9|2027,2020=100,8", "its base"),
        ("year,eur_per_gbp|2026,1.1", "not a driver"),
    ):
        with pytest.raises(InputError, match=message):
            drivers(text)


@pytest.mark.parametrize(
    "text",
    [
        "item,year,price|Oats,2025,50|,2026,55|,2027,60|Wheat,2025,10|,2026,20|,2027,25",
        "year,item,price|2025,Oats,50|,Wheat,10|2026,Oats,55|,Wheat,20|2027,Oats,60|,Wheat,25",
        "item,variable,2025,2026,2027|Oats,Area,9,8,7|,Price,50,55,60|Wheat,Area,1,1,1|,Price,10,20,25",
        "country,item,year,price|UK,Oats,2025,50|UK,,2026,55|UK,,2027,60"
        "|UK,Wheat,2025,10|UK,,2026,20|UK,,2027,25",
        "country,item,year,price|France,Wheat,2025,9|,,2026,9|,,2027,9|UK,Oats,2025,50|,,2026,55"
        "|,,2027,60|,Wheat,2025,10|,,2026,20|,,2027,25",
        "item,year,month,price|Oats,2025,Jan,49|,,Feb,51|,2026,Jan,55|,2027,Jan,60"
        "|Wheat,2025,Jan,10|,2026,Jan,20|,2027,Jan,25",
    ],
)
def test_a_label_written_once_holds_for_its_group(read, text):
    index, warnings = read(text)
    assert index["oats"] == approx(RISE)
    assert index["wheat"] == approx([1, 2, 2.5])
    assert "take the text above them, in rows 3, " in warnings


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("item,2025,2026,2027|Oats,50,55,60|,500,900,700", 3),
        ("year,item,price|2025,Oats,50|2025,,500|2026,Oats,55|2027,Oats,60", 3),
        ("year,item,price|2025,Oats,50|2025,,500|2026,Oats,55|2026,,9|2027,Oats,60", 3),
        ("item,year,price|Oats,2025,50|Oats,2026,55|Oats,2027,60|,2028,70", 5),
    ],
)
def test_a_total_or_a_stray_row_with_no_name_is_not_joined_to_the_series_above(read, text, row):
    index, warnings = read(text)
    assert index["oats"] == approx(RISE)
    assert f"are ignored: row {row}" in warnings


def test_per_tonne_is_a_price_unless_another_unit_comes_first(read):
    assert read(long("year,item,value,unit", "{y},Oats,{v},per tonne"))[0]["oats"] == approx(RISE)
    assert read(long("year,Oats (per tonne)", "{y},{v}"))[0]["oats"] == approx(RISE)
    with pytest.raises(InputError, match="is a quantity"):
        read(long("year,Milk (grams per litre)", "{y},{v}"))
