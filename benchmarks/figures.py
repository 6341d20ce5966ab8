"""The ratios that docs/benchmarks.md promises, and the check that a run has kept them."""

from __future__ import annotations

import re
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
# A run fails if a ratio is worse than this share of its figure. Less is noise on a shared host.
MIN_SHARE = 0.65

measured: dict[str, float] = {}


def record(name: str, ratio: float) -> None:
    """Note a ratio under its name in the page's first table."""
    measured[name] = ratio


def read_table(heading: str) -> list[dict[str, str]]:
    """Return the first table under one of the page's headings, by its columns' names."""
    section = PAGE.read_text(encoding="utf-8").split(f"# {heading}\n")[1]
    table = re.search(r"(?m)(^\|.*\n)+", section)[0]
    header, _, *rows = ([cell.strip() for cell in row.split("|")] for row in table.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def parse_ratio(cell: str) -> float:
    return float(cell.split("x")[0].replace(",", ""))


def find_shortfalls(ratios: dict[str, float]) -> list[str]:
    rows = {row["work"]: row for row in read_table("Targets")}
    shortfalls = []
    for name, ratio in ratios.items():
        if name not in rows:
            shortfalls.append(f"{name}: {ratio:.3g}x has no figure in {PAGE.name}")
            continue
        figure = parse_ratio(rows[name]["measured"])
        less_is_better = rows[name]["target"].startswith("at most")
        share = figure / ratio if less_is_better else ratio / figure
        if share < MIN_SHARE:
            shortfalls.append(f"{name}: {ratio:.3g}x, against {figure:g}x in {PAGE.name}")
    return shortfalls
