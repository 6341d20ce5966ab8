"""Run a planned study, and arrange its results as tables."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import Floats, capture_warnings, inference

from ..._api.study.area import compute_areas
from ..._api.study.curves import Curves
from ..._api.study.frames import subject_table
from ..._api.study.group_test import GroupTest, run_group_test
from ..._api.study.run import Results, run_subjects
from .plan import Plan, used_columns

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Findings:
    """Everything that a study has computed."""

    results: Results
    curves: Curves
    # For each coefficient, its mean over nodes: a row for each subject, a column for each density.
    networks: dict[str, Floats]
    subjects: pd.DataFrame
    test: GroupTest | None

    def subject_values(self, name: str) -> Floats:
        """Return each subject's mean over nodes or, with several densities, the area under it."""
        return self.curves.area_or_value(self.networks[name])

    def make_tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables to write, by file name."""
        import pandas as pd

        curves = self.curves
        tables = {"subjects.csv": self.subjects, "nodes.csv": curves.table}
        if self.results.study.densities is not None:
            keys = {
                "subject": curves.subjects.repeat(len(curves.densities)),
                "density": np.tile(curves.densities, len(curves.subjects)),
                "density_reached": self.results.reached.ravel(),
            }
            means = {name: values.ravel() for name, values in self.networks.items()}
            tables["curves.csv"] = pd.DataFrame(keys | means)
        if len(curves.densities) > 1:
            tables["areas.csv"] = compute_areas(curves)
        if self.test is not None:
            tables["test_network.csv"] = self.test.summary.reset_index()
            tables["test_nodes.csv"] = self.test.nodes
        return tables

    def compute_checks(self) -> dict[str, float]:
        """Return the mean of each result column. A rerun compares these with its record's."""
        columns = {name: self.curves.table[name] for name in self.curves.names}
        if self.test is not None:
            columns |= {name: self.test.nodes[name] for name in ("t", "p_value", "p_fwe")}
        return {
            f"mean {name}": float(inference.defined_mean(column.to_numpy(), axis=0))
            for name, column in columns.items()
        }


def compute_findings(plan: Plan) -> Findings:
    import pandas as pd

    if plan.study.null is not None:
        _check_all_subjects(plan)
    shared_scale = plan.options.get("max_weight") == "shared"
    results = run_subjects(plan.subjects, plan.study, shared_scale, same_nodes=True)
    curves = Curves(results.table())
    networks = {name: curves.network(name) for name in curves.names}
    design = test = None
    if plan.design is not None and plan.model is not None:
        design = plan.design[used_columns(plan.options)]
        test = run_group_test(curves, design, plan.model, plan.study.base_seed)
    columns: dict[str, Any] = dict(pd.DataFrame(results.summaries).items())
    columns |= {name: curves.area_or_value(networks[name]) for name in curves.measured}
    columns["warnings"] = np.array(_list_warning_kinds(results))
    subjects = subject_table(curves.subjects, design, columns)
    return Findings(results, curves, networks, subjects, test)


def _check_all_subjects(plan: Plan) -> None:
    """Run every subject without null graphs, so that a fault in the last file wastes no hours."""
    quick_study = replace(plan.study, null=None, densities=None)
    with capture_warnings():  # The full run raises them again.
        run_subjects(
            plan.subjects, quick_study, shared_scale=False, same_nodes=True, label="checking"
        )


def _list_warning_kinds(results: Results) -> list[str]:
    """Return the kinds of warning that each subject raised, joined by semicolons."""
    kinds: list[list[str]] = [[] for _ in results.names]
    for kind, subjects in results.warned_subjects.items():
        for subject in subjects:
            kinds[subject].append(kind)
    return ["; ".join(subject_kinds) for subject_kinds in kinds]
