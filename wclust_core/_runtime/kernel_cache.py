"""A disk cache for compiled kernels, keyed by a hash of everything that they were built from.

Numba's own cache watches only a kernel's file, so it misses a change to an inlined helper. It
also writes its index before the code, so after a failed write the index can point to old code.

This cache needs private parts of numba. Each is looked up only when it is used, and if that
fails for any reason, the kernel is simply compiled.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np

from .terminal import print_once

config: Any = numba.config
_CHECKSUM_BYTES = sha256().digest_size
_PACKAGE_FOLDER = Path(__file__).parent / "__pycache__"
# The settings in `numba.config` that change the machine code. OPT is NUMBA_OPT, and so on.
_CODE_SETTINGS = (
    "BOUNDSCHECK",
    "DEBUG_JIT",
    "DEBUG_NRT",
    "DEBUGINFO_DEFAULT",
    "ENABLE_AVX",
    "ENABLE_PROFILING",
    "EXTEND_VARIABLE_LIFETIMES",
    "LLVM_REFPRUNE_FLAGS",
    "LLVM_REFPRUNE_PASS",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
    "USING_SVML",
)

# Cleared once the cache has failed with the installed version of numba.
_numba_is_compatible = True


def enable_cache(dispatcher: Any) -> None:
    """Give a function from `numba.njit` our cache, if numba still has a place for one."""
    try:
        dispatcher._cache = _KernelCache(dispatcher, dispatcher._cache)
    except AttributeError:
        _report_incompatible_numba()


def cache_folder() -> Path | None:
    """Return the folder in which new machine code is cached, or None if it cannot be."""
    return _first_writable_folder() if _numba_is_compatible else None


class _KernelCache:
    """Answers numba's calls to load and save. Any other call goes to numba's do-nothing cache."""

    def __init__(self, dispatcher: Any, null_cache: Any) -> None:
        self._dispatcher = dispatcher
        self._null_cache = null_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._null_cache, name)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        """Return the stored kernel, or None to have numba compile it."""
        try:
            return self._load(*arguments, **keywords)
        except Exception:
            _report_incompatible_numba()
            return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        try:
            self._save(*arguments, **keywords)
        except Exception:
            _report_incompatible_numba()

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime.nrt import rtsys

        # Stored code needs numba's allocator, but not its library, which is slow to import.
        rtsys.initialize(context)
        name = self._file_name(signature, context)
        for folder in _candidate_folders():
            with suppress(OSError):
                stored = (folder / name).read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if sha256(code).digest() == checksum:
                    return CompileResult._rebuild(context, *pickle.loads(code))
        print_once("wclust is compiling for this machine. Later runs will reuse the result.")
        return None

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        code = dumps(compiled._reduce())
        name = self._file_name(signature, compiled.target_context)
        if folder := _first_writable_folder():
            with suppress(OSError):
                (folder / name).write_bytes(sha256(code).digest() + code)

    def _file_name(self, signature: Any, context: Any) -> str:
        versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(config, name, None) for name in _CODE_SETTINGS]
        processor = context.codegen().magic_tuple()
        built_from = self._dispatcher, signature, versions, settings, processor
        key = sha256("\n".join(_describe(built_from, (), set())).encode()).hexdigest()
        return f"{self._dispatcher.__name__}-{key[:32]}.nbc"


def _report_incompatible_numba() -> None:
    global _numba_is_compatible
    _numba_is_compatible = False
    print_once(
        f"wclust's cache does not work with numba {numba.__version__}, so every run compiles "
        "anew. Results are the same. An older numba or a newer wclust may restore the cache."
    )


def _candidate_folders() -> list[Path]:
    """List the folders to try, in order. Those that are read-only are still read."""
    if chosen := getattr(config, "CACHE_DIR", ""):
        return [Path(chosen)]
    folders = [_PACKAGE_FOLDER]
    with suppress(ImportError, AttributeError, TypeError):
        from numba.misc.appdirs import AppDirs

        folders.append(Path(AppDirs("wclust", appauthor=False).user_cache_dir))
    return folders


def _first_writable_folder() -> Path | None:
    for folder in _candidate_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # Not `tempfile`: on Windows it retries almost for ever in a read-only folder.
            probe = folder / f"probe-{uuid4().hex}"
            probe.touch(exist_ok=False)
            probe.unlink()
            return folder
    return None


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """Describe a value, and all of wclust that it refers to, in text that no process changes.

    `names` are those that the enclosing code uses: it can reach no other attribute of a module.
    """
    parts: Any = ()
    if isinstance(value, FunctionType | type | ModuleType):
        module = getattr(value, "__module__", value.__name__)
        yield f"{module}.{value.__name__}"
        if not module.startswith("wclust") or (value, names) in seen:
            return
        seen.add((value, names))
        if isinstance(value, FunctionType):
            names = _names_used_by(value.__code__)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            used_globals = [value.__globals__.get(name) for name in names]
            parts = value.__code__, value.__defaults__, cells, used_globals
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
    elif isinstance(value, dict):
        parts = sorted(value.items(), key=repr)
    elif isinstance(value, set | frozenset):
        parts = sorted(value, key=repr)
    else:
        yield f"{type(value).__name__} {value!r}"
    for part in parts:
        yield from _describe(part, names, seen)
    yield ";"


def _names_used_by(code: CodeType) -> tuple[str, ...]:
    """List the globals and attributes that some code names, in nested functions too."""
    names = code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _names_used_by(constant)
    return names
