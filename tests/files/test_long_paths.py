"""A path that is too long for the system is a bad call, like any other that cannot be used."""

import pytest

CALLS = [
    "check {}",
    "check farms.csv -s {}",
    "check farms.csv --mapping {}",
    "check farms.csv --draft {}",
    "check farms.csv --set extends='{}'",
    "check farms.csv --set prices.source='{}'",
    "check farms.csv --set market.drivers='{}'",
    "check farms.csv --set risk.history='{}'",
    "check farms.csv --set spacsys.inputs='{}'",
    "market --set market.engine=agmemod --set market.agmemod.countries='{}' --out here",
    "run farms.csv --workers 1 --set prices.source=flat --out {}",
    "risk --out {}",
    "report {}",
    "predict {}",
    "init {}",
]


@pytest.mark.parametrize("path", ["x" * 5000, "new/" + "x" * 300], ids=["whole", "one name"])
@pytest.mark.parametrize("call", CALLS)
def test_it_is_refused_and_nothing_is_written(command, tmp_path, call, path):
    (tmp_path / "farms.csv").write_text("farm_id,oats_ha\na,10\n")
    code, _, error = command(*call.format(path).split())
    assert code == 2 and error.startswith("Error: ") and path in error
    assert [each.name for each in tmp_path.iterdir()] == ["farms.csv"]
