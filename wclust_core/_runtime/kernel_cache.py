"""Machine code on disk, filed under a hash of all that it was built from.

Numba's own cache watches only a kernel's file, so it outlives a change to an inlined helper. It
also writes its index before the code, so after a failed write the index can lead to old code.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.runtime.nrt import rtsys
from numba.misc.appdirs import AppDirs

from .terminal import print_once

config: Any = numba.config
_CHECKSUM_BYTES = sha256().digest_size
_IN_INSTALL = Path(__file__).parent / "__pycache__"


class KernelCache(caching.NullCache):
    """Takes the place of a dispatcher's cache. What it cannot read or write is compiled."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stored code needs numba's allocator, but not its library, which is slow to import.
        rtsys.initialize(target_context)
        name = self._file_name(sig, target_context)
        for folder in _folders():
            with suppress(OSError):
                stored = (folder / name).read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if sha256(code).digest() == checksum:
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))
        print_once("wclust is compiling for this machine. Later runs will reuse the result.")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        code = serialize.dumps(cres._reduce())
        if folder := cache_folder():
            with suppress(OSError):
                path = folder / self._file_name(sig, cres.target_context)
                path.write_bytes(sha256(code).digest() + code)

    def _file_name(self, signature: Any, context: Any) -> str:
        tools = sys.version_info[:2], numba.__version__, np.__version__, bool(config.BOUNDSCHECK)
        built_from = self._dispatcher, signature, tools, context.codegen().magic_tuple()
        key = sha256("\n".join(_describe(built_from, (), set())).encode()).hexdigest()
        return f"{self._dispatcher.__name__}-{key[:32]}.nbc"


def cache_folder() -> Path | None:
    """Return where new machine code goes, if anywhere."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            return folder
    return None


def _folders() -> list[Path]:
    """List the places to try, in order. A read-only install is still read."""
    chosen = [Path(config.CACHE_DIR)] if config.CACHE_DIR else []
    return chosen or [_IN_INSTALL, Path(AppDirs("wclust", appauthor=False).user_cache_dir)]


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """Spell out a value, and all that it reaches of wclust, alike in every process.

    `names` are those that the enclosing code uses: it can reach no other attribute of a module.
    """
    parts: Any = ()
    if isinstance(value, FunctionType | type | ModuleType):
        home = getattr(value, "__module__", value.__name__)
        yield f"{home}.{value.__name__}"
        if not home.startswith("wclust") or (value, names) in seen:
            return
        seen.add((value, names))
        if isinstance(value, FunctionType):
            names = _names_in(value.__code__)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            reached = [value.__globals__.get(name) for name in names]
            parts = value.__code__, value.__defaults__, cells, reached
        else:
            parts = [getattr(value, name, None) for name in (*names, "_fields", "_field_defaults")]
    elif isinstance(value, numba.core.dispatcher.Dispatcher | numba.core.extending._Intrinsic):
        parts = getattr(value, "targetoptions", None), vars(value)["__wrapped__"]
    elif isinstance(value, CodeType):
        parts = value.co_code, value.co_consts, value.co_names, value.co_argcount
    elif isinstance(value, numba.types.Type):
        parts = type(value), value.key
    elif isinstance(value, np.ndarray):
        parts = value.dtype, value.shape, value.tobytes()
    elif isinstance(value, tuple | list):
        parts = type(value), *value
    elif isinstance(value, dict | set | frozenset):
        parts = sorted(value.items() if isinstance(value, dict) else value, key=repr)
    else:
        yield f"{type(value).__name__} {value!r}"
    for part in parts:
        yield from _describe(part, names, seen)
    yield ";"


def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return sum(map(_names_in, inner), code.co_names)
