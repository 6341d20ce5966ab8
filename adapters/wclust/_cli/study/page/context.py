"""What the page's sections share: the study, its groups, and ways to show values by group."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from wclust_core._engine import Array, Floats

from ...markup import figure
from ..findings import Findings
from ..plan import Plan
from .words import spread_text

ALPHA = 0.05
MOST_DRAWN = 8  # Coefficients, of which `all` methods and modes make a hundred.


@dataclass(frozen=True)
class ReportContext:
    plan: Plan
    findings: Findings
    groups: dict[str, Array]  # A mask of subjects for each.

    @property
    def has_areas(self) -> bool:
        return len(self.findings.curves.densities) > 1

    @property
    def values(self) -> str:
        """Say what a table holds. A ratio's area is easily misread as a ratio."""
        if not self.has_areas:
            return "The values are means over nodes, as mean ± SD over subjects."
        text = "The values are areas under each subject's curve, as mean ± SD over subjects"
        if self.plan.study.null is not None:
            span = np.ptp(self.findings.curves.densities)
            text += f"; a ratio of 1 at every density has the area {span:.3g}"
        return f"{text}."

    def spreads(self, values: Floats) -> Iterator[str]:
        return (spread_text(values[own]) for own in self.groups.values())

    def figure(self, name: str, values: Floats) -> str:
        """Draw a value for each subject, or one for each subject and density."""
        is_curve = values.ndim == 2 and self.has_areas
        densities = self.findings.curves.densities if is_curve else np.zeros(1)

        def draw(_: Any, ax: Any) -> None:
            from ....plot import draw_groups  # It needs matplotlib.

            draw_groups(densities, values.reshape(len(values), -1), self.groups, name, ax=ax)

        return figure(f"{name}, by group", draw, (5, 3.6 if is_curve else 3))


def heading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def side_by_side(*parts: str) -> str:
    return f'<div class="row">{"".join(parts)}</div>'
