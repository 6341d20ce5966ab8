"""Compressed files and zip archives."""

from __future__ import annotations

import io
import re
import zipfile
from importlib import import_module
from typing import IO

from wclust_core._engine import InputError

from .guards import check_expansion, reading
from .options import ReadOptions, choose_dataset

# A compression's name, its module, and the bytes that it starts with.
_COMPRESSIONS = (
    ("gzip", "gzip", rb"\x1f\x8b"),
    ("bzip2", "bz2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    ("xz", "lzma", rb"\xfd7zXZ\0"),
)
SUFFIX = r"\.(gz|bz2|xz)$"
ZIP = rb"PK(\x03\x04|\x05\x06)"
# What operating systems and publishers put beside the data.
_NOT_DATA = re.compile(r"(?i)/$|(^|/)(__MACOSX/|\.[^/]*$|(read_?me|licen[cs]e)[^/]*$)")
_CHUNK = 1 << 24


def decompressed(data: bytes, file_bytes: int) -> bytes | None:
    """Return None if the bytes are not compressed."""
    for compression, module, pattern in _COMPRESSIONS:
        if re.match(pattern, data):
            with reading(compression), import_module(module).open(io.BytesIO(data)) as file:
                return _read_all(file, file_bytes)
    return None


def zip_listing(data: bytes) -> bytes:
    """Return "PK" and a line for each member, by which formats built on zip are known."""
    with reading("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_expansion(sum(member.file_size for member in archive.infolist()), len(data))
        return "\n".join(["PK", *archive.namelist(), ""]).encode(errors="replace")


def zip_member(data: bytes, file_bytes: int, options: ReadOptions) -> tuple[str, bytes]:
    """Return the name and the bytes of the member to read.

    `dataset` is MEMBER, or MEMBER:NAME for something within it. What it says of the member is
    taken out of `options`.
    """
    with reading("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names, asked = archive.namelist(), options.get("dataset")
        member, _, within = (asked, "", "") if asked in names else (asked or "").partition(":")
        alike = [name for name in names if name == member or name.endswith(f"/{member}")]
        usual = [name for name in names if not _NOT_DATA.search(name)]
        if member and (member in names or len(alike) == 1):
            name, options["dataset"] = member if member in names else alike[0], within or None
        else:
            name = choose_dataset(usual, asked if len(usual) > 1 else None, "member")
        if archive.getinfo(name).flag_bits & 1:
            raise InputError("This zip archive has a password. Unpack it first.")
        with archive.open(name) as file:
            return name, _read_all(file, file_bytes)


def _read_all(file: IO[bytes], file_bytes: int) -> bytes:
    unpacked = io.BytesIO()
    while chunk := file.read(_CHUNK):
        unpacked.write(chunk)
        check_expansion(unpacked.tell(), file_bytes)
    return unpacked.getvalue()
