"""What the name of a column says about it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto

# Names that say which way an edge runs, and then those that undirected lists use as well.
_ONE_WAY = (
    "pre post", "presyn postsyn", "presynaptic postsynaptic", "sender receiver",
    "sender recipient", "citing cited", "caller callee", "follower followee", "follower followed",
    "upstream downstream", "predator prey", "consumer resource", "winner loser",
)  # fmt: skip
_EITHER_WAY = (
    "source target", "from to", "src dst", "src dest", "src tgt", "src trg", "source dest",
    "source destination", "origin destination", "origin dest", "orig dest", "regulator target",
    "tf target", "exporter importer", "reporter partner", "donor recipient", "ego alter",
    "bait prey", "start end",
)  # fmt: skip
_PAIRS = [tuple(pair.split()) for pair in (*_EITHER_WAY[:2], *_ONE_WAY, *_EITHER_WAY[2:])]
# Food webs are drawn either way, so the order of their columns decides.
_IN_COLUMN_ORDER = {"prey", "resource"}
_NODE_WORDS = (
    "(?:node|vertex|neuron|cell|body|root|pt|gene|symbol|protein|region|roi|user|station|airport"
    "|country|id|name|label|code)*"
)
_END_WORDS = sorted({word for pair in _PAIRS for word in pair}, key=len, reverse=True)
_END_NAME = re.compile(f"({_NODE_WORDS})({'|'.join(_END_WORDS)})({_NODE_WORDS})")


class Role(Enum):
    IDENTIFIER = auto()
    P_VALUE = auto()
    DISTANCE = auto()
    WEIGHT = auto()
    TIME = auto()
    CATEGORY = auto()


# Matched against a name's words. The first that fits wins: p_value is no value, travel_time no
# moment, and jaccard_index no index.
_ROLES = {
    Role.IDENTIFIER: r"(^| )(id|ids|[gsu]?uid|pmid|key|label|idx|rownames?)( \d+)?$"
    r"|^(edge|link|row|user|item|node|body|gene|tax|tweet|bike|object|osm|[efgo])id$"
    r"|^((edge|link|row|line|record) )?(index|no|nr)$|^(edge|row|line|record) ?(num|number)?$"
    r"|^(pk|serial|pubmed)$|\bid interactor [ab]$"
    r"|^(unnamed|level|index level) \d+( \d+)?$",
    Role.P_VALUE: r"^(?!.*log).*\b([pqe] ?val(ue)?s?|p ?adj\w*|adj p|fdr|significance|bonf\w*)\b"
    r"|^(p|sig)$|^p (corr|corrected|unc\w*|perm\w*|holm|fwer?|raw)$",
    Role.DISTANCE: r"^(?!.*\b(inv|inverse|corr?|correlation|count|flow)\b).*\b(dist(km)?|distan\w+"
    r"|dissim\w*|costs?|km|miles|(kilo)?met(er|re)s|delay|latency|rtt|travel|rank|len|\w*lengths?"
    r"|euclidean|geodesic|haversine|hops|shortest|divergence|resistance|rmsd|fst)\b",
    Role.WEIGHT: r"\b(w|wt|n|num|weights?|strength|scores?|counts?|values?|freq|frequency|total"
    r"|amount|volume|flow|share|similarity|cor|corr|correlation|intensity|confidence|probability"
    r"|percent|percentage|duration|rating|synapses|capacity|amt|per|stat|statistic)\b",
    Role.TIME: r"\b(t|ts|\w*time|time(step|point|slot|bin)|\w*stamps?|(?!candi|man)\w*dates?|unix"
    r"|year|yr|yyyy|fy|decade|quarter|month|week|day|hour|minute|epoch|start|end|begin|onset"
    r"|terminus|when|since|until|created|updated|modified|(first|last) seen|frame|step|tick|round"
    r"|period|season|wave|snapshot|slice|window|episode|jahr|datum|zeit|ann[ée]e|anno|año|fecha)\b",
    Role.CATEGORY: r"\b(type|kind|class|category|code|group|layer|cluster|community|replicate"
    r"|trial|session|subject|lat|lon|latitude|longitude)\b",
}


def words(name: str) -> list[str]:
    """Split a name such as bodyId_pre or gene1."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower())


def role_of(name: str) -> Role | None:
    spaced = " ".join(words(name))
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, spaced)), None)


def is_measure(name: str) -> bool:
    """Tell whether a name rules out that its column holds nodes."""
    return role_of(name) in (Role.P_VALUE, Role.DISTANCE, Role.WEIGHT, Role.TIME)


def is_edge_id(name: str) -> bool:
    """Tell an id or index of the edge from one of a node, such as user_id."""
    of_a_node = name.lower().endswith(("id", "label", "key")) and len(name) > 2
    return role_of(name) is Role.IDENTIFIER and ("edge" in name.lower() or not of_a_node)


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the source and the target, if a row names both."""
    places: dict[str, dict[str, int]] = {}  # By the end's word, then by the rest of the name.
    for at, cell in enumerate(cells):
        word, rest = _as_end(cell)
        places.setdefault(word, {}).setdefault(rest, at)
    fits = [
        (rest != other, bool(rest or other), rank, source, target)
        for rank, (first, second) in enumerate(_PAIRS)
        for rest, source in places.get(first, {}).items()
        for other, target in places.get(second, {}).items()
        if rest or first != "start"
    ]
    if not fits:
        return None
    *_, rank, source, target = min(fits)
    swap = _PAIRS[rank][1] in _IN_COLUMN_ORDER and target < source
    return (target, source) if swap else (source, target)


def _as_end(name: str) -> tuple[str, str]:
    found = _END_NAME.fullmatch(re.sub(r"[\W_]", "", name[:60].lower()))
    return (found[2], found[1] + found[3]) if found else ("", "")


def paired_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Find columns named like gene1 and gene2. Labels can look the same, so this proves little."""
    return next(paired_columns(cells), None)


def paired_columns(cells: Sequence[str]) -> Iterator[tuple[int, int]]:
    places = {tuple(words(cell)): at for at, cell in reversed(list(enumerate(cells)))}
    for name, at in sorted(places.items(), key=lambda item: item[1]):
        for partner in _partners(name, places):
            if partner in places and not is_measure(cells[at]):
                yield at, places[partner]


def _partners(name: tuple[str, ...], known: dict[tuple[str, ...], int]) -> list[tuple[str, ...]]:
    """Spell the names that the other end could have."""
    if all(map(str.isdigit, name)):
        return []
    partners = [
        (*name[:at], second, *name[at + 1 :])
        for at, word in enumerate(name)
        for first, second in (*_PAIRS, "12", ("row", "col"), ("row", "column"))
        if word == first and (*name[:at], "3", *name[at + 1 :]) not in known  # Not of a series.
    ]
    *front, last = name
    return partners + [
        (*front, last[:-1] + second) for first, second in ("ab", "uv", "ij") if last[-1] == first
    ]


def state_direction(source: str, target: str) -> bool:
    """Tell whether the names of the two ends say that the edges are arcs."""
    ours, theirs = ({_as_end(name)[0], *words(name)} for name in (source, target))
    return any(
        (first in ours and second in theirs) or (first in theirs and second in ours)
        for first, second in map(str.split, _ONE_WAY)
    )
