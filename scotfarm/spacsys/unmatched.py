"""Names the sites and soils that are in one table but not in another."""

from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches

from scotfarm.notices import Notice
from scotfarm.spacsys.tables import Folder, Place, named


def nearest(place: Place, others: Iterable[Place]) -> str:
    """A sentence that gives the nearest of the other names, or nothing if there are none."""
    found = get_close_matches(named(place), [named(other) for other in others], n=1, cutoff=0)
    return f" The nearest name is '{found[0]}'." if found else ""


def unmatched(folder: Folder, used: Collection[Place]) -> Iterator[Notice]:
    """Warnings of rows that no farm can take, and of farms' sites that a table leaves out.

    Neither is an error, as a folder may cover more sites than a sample does, and a hill site may
    have no crops.
    """
    listed = folder.first_rows.get("sites")
    known = sorted(used) if listed is None else list(listed)
    lacking = "no farm has" if listed is None else "the sites table does not have"
    for name, first_rows in folder.first_rows.items():
        if name == "sites":
            continue
        for place, where in first_rows.items():
            if place not in known:
                yield Notice(
                    "sites.rows_not_used",
                    f"{where}: {lacking} '{named(place)}', so its rows are not used."
                    f"{nearest(place, known)}",
                )
        spare = [place for place in first_rows if place not in known]
        for place in sorted(set(used) - set(first_rows)):
            yield Notice(
                "sites.table_lacks_site",
                f"{folder.files[name]}: has no rows for '{named(place)}', so the model's "
                f"defaults stand there.{nearest(place, spare)}",
            )
