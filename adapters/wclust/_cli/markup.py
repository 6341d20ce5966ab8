"""The page's HTML. Every piece of text is escaped here, and nowhere else."""

from __future__ import annotations

import base64
import io
import math
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.util import find_spec
from typing import Any

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
h1 { overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd2dc; }
p { max-width: 46rem; }
.table { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #e4e8ee; }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere; min-width: 8rem; }
th { background: #f1f4f8; vertical-align: bottom; }
img { width: 29rem; max-width: 100%; }
li { max-width: 46rem; margin: .3rem 0; overflow-wrap: anywhere; }
.warnings { background: #fff6e0; border-left: .3rem solid #c77700; padding: .6rem 1rem; }
.warnings ul { margin: .3rem 0; padding-left: 1.2rem; }
"""
_NOTHING_EXTERNAL = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def page(
    title: str, sections: dict[str, list[str]], style: str = "", warnings: Sequence[str] = ()
) -> str:
    body = "\n".join(
        f"<h2>{escape(name)}</h2>\n" + "\n".join(parts) for name, parts in sections.items()
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_EXTERNAL}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}{style}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n{warnings_box(warnings)}{body}\n</body></html>\n"
    )


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def items(texts: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(text)}</li>" for text in texts) + "</ul>"


def warnings_box(texts: Sequence[str]) -> str:
    if not texts:
        return ""
    heading = "Warning" if len(texts) == 1 else f"{len(texts)} warnings"
    return f'<div class="warnings" role="note"><strong>{heading}</strong>{items(texts)}</div>\n'


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    def line(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    lines = [line("th", header)] * bool(header) + [line("td", row) for row in rows]
    return '<div class="table"><table>' + "\n".join(lines) + "</table></div>"


def figure(
    description: str, draw: Callable[[Any, Any], object], size: tuple[float, float] = (5, 3.9)
) -> str:
    """Embed what `draw(wclust.plot, ax)` draws; nothing without matplotlib."""
    if not can_draw():
        return ""
    from matplotlib.figure import Figure

    from .. import plot

    canvas = Figure(figsize=size, layout="constrained")
    draw(plot, canvas.subplots())
    image = io.BytesIO()
    canvas.savefig(image, format="png", dpi=170, metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="{source}">'


def percent(share: float) -> str:
    return "n/a" if math.isnan(share) else f"{share:.0%}"


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return "n/a" if math.isnan(cell) else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
