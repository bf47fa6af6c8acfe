"""The regional land market on the whole sample: prints the figures in docs/land.md."""

from time import process_time

import scotfarm
from benchmarks.markdown import markdown
from benchmarks.speed import SAMPLE


def timed(market: str, calibration: str) -> tuple[scotfarm.Run, float]:
    started = process_time()
    settings = {"land.market": market, "calibration.method": calibration}
    return scotfarm.run(SAMPLE, "no-bps", settings=settings), process_time() - started


def main() -> None:
    checks, rents = [], []
    for calibration in ("pmp", "none"):
        (plain, usual), (run, taken) = (timed(each, calibration) for each in ("off", "regional"))
        land = run.land_market
        unbalanced = abs(land["rented_in_ha"] - land["let_out_ha"]) / land["area_ha"]
        gains = run.summary["objective_gbp"] - plain.summary["objective_gbp"]
        figures = f"{unbalanced.max():.0e}", f"{gains.min():.2f}", f"{taken / usual:.0f}"
        checks.append([f"`{calibration}`", str(gains.count()), *figures])
        for name, rows in land.groupby("land", sort=False):
            cells = []
            for _, own in rows.groupby("scenario", sort=False):
                traded = own["rented_in_ha"].sum() / own["area_ha"].sum()
                rent = own["rent_gbp_ha"]
                cells += [f"{rent.min():.0f} to {rent.max():.0f}", f"{100 * traded:.1f}"]
            rents.append([f"`{calibration}`", f"`{name}`", *cells])
    head = [
        "Calibration",
        "Solves",
        "Widest gap, of the area",
        "Least gain, £",
        "Cost, times",
    ]
    print(markdown(head, checks), end="\n\n")
    head = ["Calibration", "Class", "Baseline, £/ha", "Traded, %", "`no-bps`, £/ha", "Traded, %"]
    print(markdown(head, rents))


if __name__ == "__main__":
    main()
