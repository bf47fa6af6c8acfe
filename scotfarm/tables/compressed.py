"""Unpacks a table that was compressed with gzip, bzip2, xz, Zstandard or zip."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import pyarrow as pa

from scotfarm.errors import InputError
from scotfarm.tables.limits import check_limit
from scotfarm.words import first_few

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {  # By how the file begins
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
}
_NOT_READ = {b"7z\xbc\xaf\x27\x1c": "7-Zip", b"Rar!\x1a\x07": "RAR", b"\x04\x22\x4d\x18": "LZ4"}
_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_DAMAGED = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, pa.ArrowInvalid)
_CHUNK = 1 << 22  # Bytes


def unpack(content: bytes, name: str) -> tuple[bytes, str]:
    """The table's own bytes and file name. A file that is not compressed is returned as it is."""
    for start, kind in _NOT_READ.items():
        if content.startswith(start):
            raise InputError(f"{name}: is compressed with {kind}. Unpack it first.")
    own = PurePath(name).name
    try:
        for start, opener in _STREAMS.items():
            if re.match(start, content):
                content = _within_limit(name, opener, content)
                own = re.sub(r"\.(gz|gzip|bz2|xz|zstd?)$", "", own, flags=re.I)
                break
        if content[257:263] in (b"ustar\0", b"ustar "):
            return _from_tar(content, name)
        if content.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(content)):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if _OF_A_WORKBOOK.isdisjoint(archive.namelist()):
                    own = _only_file(name, [p for p in archive.namelist() if p[-1:] != "/"])
                    content = _within_limit(name, lambda _: archive.open(own), content)
    except (*_DAMAGED, zipfile.BadZipFile, tarfile.TarError) as error:
        raise InputError(f"{name}: is compressed, and is damaged or locked ({error}).") from error
    return content, own


def _within_limit(name: str, opener: Callable[[io.BytesIO], Any], content: bytes) -> bytes:
    """The unpacked bytes, which are measured first so that too large a file takes no memory."""
    size = 0
    with opener(io.BytesIO(content)) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            check_limit(name, "bytes when unpacked", size)
    with opener(io.BytesIO(content)) as stream:
        return bytes(stream.read(size))


def _from_tar(content: bytes, name: str) -> tuple[bytes, str]:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        files = {member.name: member for member in archive if member.isfile()}
    member = files[_only_file(name, list(files))]
    return content[member.offset_data : member.offset_data + member.size], member.name


def _only_file(name: str, files: list[str]) -> str:
    files = [file for file in files if not PurePath(file).name.startswith(".")]  # macOS adds these.
    if len(files) != 1:
        some = ": " * bool(files) + first_few(files)
        raise InputError(
            f"{name}: is an archive of {len(files)} files{some}. Unpack it, and give one table."
        )
    return files[0]
