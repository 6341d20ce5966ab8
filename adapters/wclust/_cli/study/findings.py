"""The long work, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import Floats, capture_warnings, inference

from ..._api.study.area import compute_areas
from ..._api.study.curves import Curves, subject_table
from ..._api.study.group_test import GroupTest, run_group_test
from ..._api.study.run import Results, run_subjects
from .plan import Plan, used_columns

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Findings:
    results: Results
    curves: Curves
    networks: dict[str, Floats]  # Each column's curve over density, for each subject.
    subjects: pd.DataFrame
    test: GroupTest | None

    def value(self, name: str) -> Floats:
        """Return one number for each subject."""
        return self.curves.summarised(self.networks[name])

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return each table by the name of its file."""
        import pandas as pd

        tables, curves = (
            {"subjects.csv": self.subjects, "nodes.csv": self.curves.table},
            self.curves,
        )
        if self.results.study.densities is not None:
            places = {
                "subject": curves.subjects.repeat(len(curves.densities)),
                "density": np.tile(curves.densities, len(curves.subjects)),
                "density_reached": self.results.reached.ravel(),
            }
            means = {name: values.ravel() for name, values in self.networks.items()}
            tables["curves.csv"] = pd.DataFrame(places | means)
        if len(curves.densities) > 1:
            tables["areas.csv"] = compute_areas(curves)
        if self.test is not None:
            tables["test_network.csv"] = self.test.summary.reset_index()
            tables["test_nodes.csv"] = self.test.nodes
        return tables

    def checks(self) -> dict[str, float]:
        """Return a few numbers on which all others bear, for a rerun to compare."""
        columns = {name: self.curves.table[name] for name in self.curves.names}
        if self.test is not None:
            columns |= {name: self.test.nodes[name] for name in ("t", "p_value", "p_fwe")}
        return {
            f"mean {name}": float(inference.defined_mean(column.to_numpy(), axis=0))
            for name, column in columns.items()
        }


def compute_findings(plan: Plan) -> Findings:
    import pandas as pd

    shared = plan.options.get("max_weight") == "shared"
    if plan.study.null is not None:
        # Beside the nulls this costs little, and a fault in the last file wastes none of them.
        with capture_warnings():
            plain = replace(plan.study, null=None, densities=None)
            run_subjects(
                plan.subjects, plain, shared_scale=False, same_nodes=True, label="checking"
            )
    results = run_subjects(plan.subjects, plan.study, shared, same_nodes=True)
    curves = Curves(results.table())
    networks = {name: curves.network(name) for name in curves.names}
    kinds: list[list[str]] = [[] for _ in results.names]
    for kind, warned_subjects in results.warned_subjects.items():
        for at in warned_subjects:
            kinds[at].append(kind)
    design, test = None, None
    if plan.design is not None and plan.model is not None:
        design = plan.design[used_columns(plan.options)]
        test = run_group_test(curves, design, plan.model, plan.study.base_seed)
    values: dict[str, Any] = dict(pd.DataFrame(results.summaries).items())
    values |= {name: curves.summarised(networks[name]) for name in curves.measured}
    values["warnings"] = np.array(list(map("; ".join, kinds)))
    return Findings(results, curves, networks, subject_table(curves.subjects, design, values), test)
