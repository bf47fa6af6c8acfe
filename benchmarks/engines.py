"""Prints the table of the three engines in docs/market-checks.md."""

import scotfarm
from benchmarks.markdown import markdown
from benchmarks.market import PUBLISHED
from scotfarm.report.run.engine_prices import price_changes
from scotfarm.scenario.market import ENGINES

ITEMS = {"milk": "milk", "beef": "beef", "sheepmeat": "sheep", "barley": "barley"}


def against_published() -> str:
    ours = {}
    for engine in ENGINES:
        result = scotfarm.project(["wto", "single-market"], settings={"market.engine": engine})
        ours[engine] = 100 * price_changes(result.indices, result.info, "single-market")["wto"]
    rows = []
    for commodity, item in ITEMS.items():
        published, _ = PUBLISHED["wto"][commodity]
        changes = [own[item] for own in ours.values()]
        shown = [f"{n:+.1f}" if n * published > 0 else f"**{n:+.1f}**" for n in changes]
        rows.append([commodity, f"{published:+}", *shown])
    return markdown(["Price", "FAPRI-UK", *(f"`{engine}`" for engine in ENGINES)], rows)


def tables() -> list[str]:
    return [against_published()]


if __name__ == "__main__":
    print(against_published())
