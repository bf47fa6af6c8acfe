"""A kind of lever is one new module, and nothing else."""

import os
import shutil
import subprocess
import sys
from typing import Literal

import pytest
from pytest import approx

import scotfarm
from scotfarm.levers.base import KINDS, Lever
from tests.support.docs import save_files
from tests.support.farms import ROOT, frame
from tests.support.reports import Page

SCENARIO = """
[levers.levy]
kind = "nitrogen_tax"
gbp_kg = 2
free_kg_ha = 60
from_year = 2016
phase_years = 2
"""


@pytest.mark.slow
def test_the_guides_lever_is_solved_and_reported_with_no_other_change(tmp_path):
    shutil.copytree(ROOT / "scotfarm", tmp_path / "scotfarm")
    save_files("new-lever.md", tmp_path)
    (tmp_path / "tax.toml").write_text(SCENARIO)
    oats = {"oats_ha": 10, "oats_price_gbp_t": 400, "oats_cost_gbp_ha": 300}
    frame(*[oats] * 5).to_csv(tmp_path / "farms.csv", index=False)
    settings = ("prices.source=flat", "start_year=2014", "assumptions.oats.nitrogen=100")
    flags = [word for each in settings for word in ("--set", each)]
    subprocess.run(
        [
            sys.executable,
            "-m",
            "scotfarm",
            "run",
            "farms.csv",
            "-s",
            "tax.toml",
            "--out",
            "out",
            *flags,
        ],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        check=True,
    )
    run = scotfarm.read_run(tmp_path / "out")
    # 10 ha use 100 - 60 kg too much, at 2 a kg. Half of the tax is in force in 2016.
    taxed = run.select("annual", scenario="tax", farm_id="f0")["account_nitrogen_tax_gbp"]
    assert list(taxed[:5]) == approx([0, 0, -400, -800, -800])
    assert scotfarm.compare(run, by=None)["change"].iloc[-1] == approx(-800)
    assert run.select("old_plan", scenario="tax")["account_nitrogen_tax_gbp"][0] == approx(-800)
    sentence = (
        "Nitrogen above 60 kg a hectare is taxed at £2 a kg, from 2016, phased in over 2 years."
    )
    assert sentence in Page(tmp_path / "out").words
    # A copy of the program that lacks the module can still tell the run's story.
    assert "A lever of the kind 'nitrogen tax'" in scotfarm.explain(run, "f0").story["tax"][0]


def test_a_kind_whose_effect_is_misnamed_is_refused_and_not_ignored():
    with pytest.raises(TypeError, match="must define clause and one of add_rows"):

        class Misnamed(Lever):
            kind: Literal["misnamed"]

            def add_row(self, name, share, model, farm, recorded):
                model.variable(name)

            def clause(self, carbon_scope):
                return "nothing happens"

    assert "misnamed" not in KINDS
