"""Tables that come with their own columns and types: DataFrames, Parquet, SAS, Stata and SPSS."""

import hashlib
import io
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scotfarm.arrays import Mask
from scotfarm.errors import InputError
from scotfarm.tables.grid import check_headers
from scotfarm.tables.headings import under_header
from scotfarm.tables.limits import check_limit, check_size
from scotfarm.tables.table import Caption, Strings, Table, cell_text, mask, trimmed

STATISTICAL = {
    ".sas7bdat": "sas7bdat",
    ".xpt": "xport",
    ".dta": "dta",
    ".sav": "sav",
    ".zsav": "sav",
}


def read_frame(frame: pd.DataFrame, blank: Table) -> Table:
    """The table in a DataFrame. Rows are numbered as if under a header in row 1."""
    named = [level for level in frame.index.names if level is not None and level not in frame]
    frame = frame.reset_index(level=named) if named else frame
    headers = [cell_text(header).strip() for header in frame.columns]
    check_size(blank.name, *frame.shape)
    check_headers(blank.name, headers)
    columns, numbers = {}, {}
    filled = np.zeros(len(frame), dtype=bool)
    for index, header in enumerate(headers):
        if not header and "" in columns:
            header = headers[index] = f"column {index + 1}"
        columns[header], numbers[header] = _column(frame.iloc[:, index])
        filled |= mask(pc.not_equal(columns[header], ""))
    digest = blank.sha256 or _hash(columns)
    whole, body = under_header(
        blank.name, headers, list(columns.values()), np.flatnonzero(filled), first_row=2
    )
    if not len(body):
        raise InputError(f"{blank.name}: needs a header and at least one row.")
    check_headers(blank.name, whole)
    rows = np.arange(len(frame))
    return replace(
        blank,
        sha256=digest,
        columns=dict(zip(whole, columns.values(), strict=True)),
        rows=rows + 2,
        stored_as_number=dict(zip(whole, numbers.values(), strict=True)),
        usually_point=True,
    ).take(np.isin(rows, body))


def _column(values: "pd.Series[Any]") -> tuple[Strings, Mask]:
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        text = pa.array(values.to_numpy(), from_pandas=True).cast(pa.large_string())
        return text.fill_null(""), np.ones(len(values), dtype=bool)
    cells = values.astype(object).where(values.notna(), None).tolist()
    cells = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    numbers = np.array([type(cell) in (float, int) for cell in cells], dtype=bool)
    return trimmed(pa.array([cell_text(cell) for cell in cells], pa.large_string())), numbers


def _hash(columns: dict[str, Strings]) -> str:
    digest = hashlib.sha256()
    for header, cells in columns.items():
        digest.update("\0".join([header, *cells.to_pylist(), ""]).encode())
    return digest.hexdigest()


def read_parquet(content: bytes, blank: Table) -> Table:
    """The table in a Parquet file."""
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_size(blank.name, about.num_rows, about.num_columns)
        groups = (about.row_group(n).total_byte_size for n in range(about.num_row_groups))
        check_limit(blank.name, "bytes when unpacked", sum(groups))
        _check_repeated_text(content, about, blank.name)
        frame = file.read(use_threads=False).to_pandas(integer_object_nulls=True, use_threads=False)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{blank.name}: is a damaged Parquet file ({error}).") from error
    return read_frame(frame, blank)


def _check_repeated_text(content: bytes, about: Any, name: str) -> None:
    """Refuses a Parquet file whose text would be too large once it is loaded.

    Parquet stores a repeated text once, so the size that it states can be far too small.
    """
    import pyarrow.parquet as pq

    leaves = [about.schema.column(index) for index in range(about.num_columns)]
    size = about.num_rows * sum(leaf.length or 0 for leaf in leaves)
    groups = [about.row_group(index) for index in range(about.num_row_groups)]
    coded = [
        leaf.path
        for index, leaf in enumerate(leaves)
        if leaf.physical_type == "BYTE_ARRAY" and not leaf.max_repetition_level
        if all(group.column(index).has_dictionary_page for group in groups)
    ]
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=coded)
    for column in file.read(coded, use_threads=False).flatten().columns:
        for chunk in column.chunks if pa.types.is_dictionary(column.type) else ():
            size += pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
    check_limit(name, "bytes when unpacked", size)


def read_statistical(content: bytes, suffix: str, blank: Table) -> Table:
    """The table in a SAS, Stata or SPSS file.

    A value is read as its label if it has one, and a coded missing value as withheld.
    """
    try:
        import pyreadstat
    except ImportError:
        raise InputError(
            f'{blank.name}: SAS, Stata and SPSS files need an extra: pip install "scotfarm[stats]"'
        ) from None
    kind = STATISTICAL[suffix]
    read = getattr(pyreadstat, f"read_{kind}")
    options: dict[str, Any] = {"encoding": blank.reading.encoding}
    try:
        _, about = read(io.BytesIO(content), metadataonly=True, **options)
        check_size(blank.name, about.number_rows or 0, about.number_columns)
        frame, about = read(
            io.BytesIO(content), **options, **({} if kind == "xport" else {"user_missing": True})
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise InputError(f"{blank.name}: cannot be read as a {suffix} file ({error}).") from error
    for column in frame:
        values = frame[column]
        withheld = values.isin(about.missing_user_values.get(column, []))
        for span in about.missing_ranges.get(column, []):
            withheld |= values.between(span["lo"], span["hi"])
        labels = about.variable_value_labels.get(column, {})
        if labels or withheld.any():
            frame[column] = values.astype(object).replace(labels).mask(withheld, "[x]")
    labels_of_columns = tuple(
        Caption(f"the label of '{column}'", label, (column,), bounded=True)
        for column, label in about.column_names_to_labels.items()
        if label
    )
    title = (Caption("the file's label", about.file_label),) if about.file_label else ()
    return read_frame(frame, replace(blank, headings=(*title, *labels_of_columns)))
