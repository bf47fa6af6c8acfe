"""The results of each part of a survey, kept as they come so that a run can resume."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from scotfarm.files import flush, staging_in
from scotfarm.store.tables import Arrow

Packed = dict[str, bytes]  # By table


def pack(tables: Mapping[str, tuple[Arrow, Sequence[int]]], compress: bool) -> Packed:
    """Turns tables into bytes that can be sent or stored.

    Each table is given with the lengths of its runs of rows, such as one for each scenario.
    """
    options = pa.ipc.IpcWriteOptions(compression="lz4" if compress else None, use_threads=False)
    packed = {}
    for name, (table, lengths) in tables.items():
        whole = pa.record_batch([c.combine_chunks() for c in table.columns], schema=table.schema)
        sink, start = pa.BufferOutputStream(), 0
        with pa.ipc.new_file(sink, table.schema, options=options) as writer:
            for length in lengths:
                writer.write_batch(whole.slice(start, length))
                start += length
        packed[name] = sink.getvalue().to_pybytes()
    return packed


class Parts:
    """The finished parts of a job, kept in a folder if there is one and otherwise in memory."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._held: dict[int, Packed] = {}

    def __contains__(self, part: int) -> bool:
        return part in self._held or (self.folder is not None and self._path(part).is_dir())

    def _path(self, part: int) -> Path:
        assert self.folder is not None
        return self.folder / str(part)

    def add(self, part: int, packed: Packed) -> None:
        """Keeps one part. It is there whole or not at all, even after a power cut."""
        if self.folder is None:
            self._held[part] = packed
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        with staging_in(self.folder) as staging:
            for name, content in packed.items():
                (staging / name).write_bytes(content)
                flush(staging / name)
            staging.rename(self._path(part))

    def pieces(self, table: str, parts: int, runs: int = 1) -> Iterator[Arrow]:
        """The first run of rows from every part, then the second, and so on."""
        options = pa.ipc.IpcReadOptions(use_threads=False)
        for run in range(runs):
            for part in range(parts):
                with self._open(part, table) as source:
                    batch = pa.ipc.open_file(source, options=options).get_batch(run)
                yield pa.Table.from_batches([batch])

    def _open(self, part: int, table: str) -> "pa.NativeFile":
        if self.folder is None:
            return pa.BufferReader(self._held[part][table])
        return pa.OSFile(str(self._path(part) / table))
