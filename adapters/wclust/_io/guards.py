"""What keeps a damaged file from exhausting memory, or from ending in a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

from wclust_core._engine import InputError

# A file may declare this many nodes, or one for each of its bytes if that is more.
DECLARED_NODES = 10_000_000
# A compressed file may expand to this many bytes, or this many times its size if that is more.
EXPANDED_BYTES = 2 * 10**9
EXPANSION = 100


def check_declared(nodes: int, file_bytes: int) -> None:
    limit = max(DECLARED_NODES, file_bytes)
    if nodes > limit:
        raise InputError(
            f"The file declares {nodes:,} nodes, but one of its size may declare {limit:,}. "
            "Correct its header, or save it as an edge list, in which ids are only labels."
        )


def check_expansion(expanded: int, packed: int) -> None:
    limit = max(EXPANDED_BYTES, EXPANSION * packed)
    if expanded > limit:
        raise InputError(
            f"The file expands to more than {limit:,} bytes, the limit for one of its size. "
            "If it is real, unpack it or save it uncompressed."
        )


def refuse_entities(xml: bytes) -> None:
    if b"<!ENTITY" in xml:
        raise InputError(
            "The XML declares entities, which can expand without bound. Remove its DOCTYPE."
        )


@contextmanager
def reading(
    format_name: str, remedy: str = "Check that it is complete, or export it again."
) -> Iterator[None]:
    """Turn whatever a parser raises into our error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split()) or type(error).__name__
        raise InputError(f"This is not a valid {format_name} file ({detail}). {remedy}") from error
