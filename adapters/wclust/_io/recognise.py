"""From a path or an open file, through any packing, to the reader of its format."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from wclust_core._engine import InputError

from . import formats, packed
from .content import Content, Stack
from .formats import Format
from .options import ReadOptions
from .source import as_utf8, load_bytes

_LAYERS = 3  # Of packing. An archive can be made to hold itself.


def read_content(source: Any, options: ReadOptions) -> Content | Stack:
    if _is_npy_path(source):
        return _read(formats.NPY, source, options)
    name, data = load_bytes(source, options)
    file_bytes = len(data)
    notes: list[str] = []
    for _ in range(_LAYERS + 1):
        if (inner := packed.decompressed(data, file_bytes)) is not None:
            data = inner
            del inner  # Or it would keep the bytes alive beside their UTF-8 copy.
            continue
        head = packed.zip_listing(data) if re.match(packed.ZIP, data) else data[: formats.HEAD]
        found = next((each for each in formats.BINARY if each.recognises(name, head)), None)
        if found is not formats.ZIP:
            break
        name, data = packed.zip_member(data, file_bytes, options)
        notes.append(f"member {name!r}")
    else:
        raise InputError(f"The file is packed more than {_LAYERS} times over. Unpack it first.")
    if found is None:
        data = as_utf8(data, options.get("encoding"), notes)
        found = _text_format(re.sub(packed.SUFFIX, "", name.lower()), data, options)
    content = _read(found, data, options)
    content.notes += notes
    return content


def _is_npy_path(source: Any) -> bool:
    """Such a file is mapped, not loaded. A pipe is left alone: it can be read only once."""
    if not isinstance(source, str) or source == "-" or not Path(source).is_file():
        return False
    with open(source, "rb") as file:
        return formats.NPY.recognises(source, file.read(16))


def _text_format(name: str, data: bytes, options: ReadOptions) -> Format:
    found = next(each for each in formats.TEXT if each.recognises(name, data))
    # A table can happen to look like a format that has no firm signature.
    doubtful = not found.reader or not isinstance(found.mark, bytes)
    return formats.TABLE if doubtful and options.get("layout") else found


def _read(found: Format, data: str | bytes, options: ReadOptions) -> Content | Stack:
    if not found.reader:
        raise InputError(f"This is {found.name}, which wclust does not read. {found.remedy}")
    module, _, function = found.reader.rpartition(".")
    reader = getattr(import_module(f".{module}", __package__), function)
    content: Content | Stack = reader(data, options)
    return content
