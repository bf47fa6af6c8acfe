"""Short ways to write a farm file and to read its records."""

from scotfarm.batch.job import plan_job
from tests.support import flat


def read(source, **settings):
    return plan_job(source, (), flat.SETTINGS | {f"farms.{k}": v for k, v in settings.items()})[1]


def written(tmp_path, text):
    (tmp_path / "farms.csv").write_text(text, encoding="utf-8")
    return tmp_path / "farms.csv"
