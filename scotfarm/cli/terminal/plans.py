"""What `scotfarm risk` prints."""

from scotfarm.cli.terminal.console import number, say, table
from scotfarm.report.plans.contents import MEASURES, basis_in_words, rows_of
from scotfarm.risk.ranking import PlanRanking

_MOST_LINES = 20  # In the terminal


def show_ranking(result: PlanRanking) -> None:
    """Print the plans, steadiest first, for gross margin and for production."""
    for name, measure in MEASURES.items():
        own = rows_of(result.ranking, name)
        rows = [
            [
                row["plan"],
                number(row["area_ha"]),
                *(number(row[n], measure.decimals) for n in ("mean", "variance", "sd")),
                number(row["lower_bound"], measure.decimals),
                "yes" * row["efficient"],
            ]
            for row in own.head(_MOST_LINES).to_dict("records")
        ]
        header = ["Plan", "ha", "Mean", "Variance", "SD", "Lower bound", "Efficient"]
        table(f"{measure.title}, {measure.unit} a year, steadiest first", header, rows)
        if more := len(own) - len(rows):
            say(f"... and {more:,} more in ranking.csv")
    say(f"\n{basis_in_words(result)}")
    for warning in result.info["warnings"]:
        say(f"Warning: {warning}", "yellow", stderr=True)
    if result.folder:
        say(f"The frontier is drawn in {result.folder / 'report.html'}")
